"""Reads the frame along straight lines. Nothing after the locator touches a pixel in any other way.

Positions and steps are in 256ths of a pixel. Samples are in 16ths of a gray level, and are turned over if
need be so that ink is always high.
"""

from ..viper import const, micropython, ptr8, ptr16, ptr32
from .numbers import zeros

WHITE = const(4095)

# The slots of a view.
_WIDTH = const(0)
_LAST_X = const(1)
_LAST_Y = const(2)
FLIP = const(3)  # 0 for light ink, WHITE for dark
SAMPLES_TAKEN = const(4)

_RUN = const(3)  # samples under the floor that end a line


def new_view(width: int, height: int) -> "array[int]":
    view = zeros("i", 5)
    view[_WIDTH] = width
    view[_LAST_X] = (width - 1 << 8) - 1
    view[_LAST_Y] = (height - 1 << 8) - 1
    return view


@micropython.viper
def sample(x: int, y: int, step_x: int, step_y: int, frame: ptr8, view: ptr32, line: ptr16, start: int, stop: int, floor: int) -> int:
    """Fills line[start:stop] by bilinear sampling. A point outside the frame takes the nearest pixel.

    Stops early once _RUN samples in a row are under `floor`, and returns the index after the last one taken.
    """
    width = view[_WIDTH]
    last_x = view[_LAST_X]
    last_y = view[_LAST_Y]
    flip = view[FLIP]
    run = _RUN
    index = start
    while index < stop:
        if x | y | last_x - x | last_y - y >= 0:
            pixel = (y >> 8) * width + (x >> 8)
            part = x & 255
            upper = frame[pixel]
            upper = (upper << 8) + (frame[pixel + 1] - upper) * part
            pixel += width
            lower = frame[pixel]
            lower = (lower << 8) + (frame[pixel + 1] - lower) * part
            value = (upper << 8) + (lower - upper) * (y & 255) >> 12 ^ flip
        else:
            pixel = (0 if y < 0 else y if y < last_y else last_y) >> 8
            pixel = pixel * width + ((0 if x < 0 else x if x < last_x else last_x) >> 8)
            value = frame[pixel] << 4 ^ flip
        line[index] = value
        index += 1
        if value < floor:
            run -= 1
            if run == 0:
                break
        else:
            run = _RUN
        x += step_x
        y += step_y
    view[SAMPLES_TAKEN] += index - start
    return index
