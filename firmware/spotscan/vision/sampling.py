"""Reads the frame along straight lines, by bilinear sampling.

A sampler is turned to suit one candidate: u runs across its bars and v along them, both in 256ths of a pixel
times the candidate's scale. The anchor is at u = v = ORIGIN, so neither is ever negative. Samples are in
16ths of a gray level, turned over if need be so that ink is high.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16, ptr32
from .arithmetic import zeros

if TYPE_CHECKING:
    from ..viper import object

ORIGIN = const(1 << 20)

_WHITE = const(4095)
_UNIT = const(4096)  # the length of the u axis's vector, whose parts are stored with this added
_LINE_LENGTH = const(112)

# The slots of a sampler.
_WIDTH = const(0)
_LAST_X = const(1)
_LAST_Y = const(2)
_ANCHOR_X = const(3)
_ANCHOR_Y = const(4)
_ACROSS_X = const(5)
_ACROSS_Y = const(6)
_SHIFT = const(7)
_FLIP = const(8)
_WORK_LEFT = const(9)

RUN = const(3)  # samples in a row under the floor that end a line
_CALL_WORK = const(14)  # a call, with its callers' arithmetic, costs as much as this many samples


@micropython.viper
def sample(
    x: int, y: int, step_u: int, step_v: int, sampler: object, index: int, stop: int, floor: int
) -> int:
    """Fills sampler.line[index:stop] by bilinear sampling. `x` and `y` arrive as u and v, each under 2**21.

    Ends early after RUN samples under `floor`, and returns the index after the last. A point outside the
    frame takes the nearest pixel. Once the sampler's work is spent, every line is flat, which ends any walk.
    """
    slots = ptr32(sampler.slots)
    frame = ptr8(sampler.frame)
    line = ptr16(sampler.line)
    across_x = slots[_ACROSS_X] - _UNIT
    across_y = slots[_ACROSS_Y] - _UNIT
    shift = slots[_SHIFT]
    u = (x - ORIGIN) >> 2
    y = (y - ORIGIN) >> 2
    x = slots[_ANCHOR_X] + ((u * across_x - y * across_y) >> shift)
    y = slots[_ANCHOR_Y] + ((u * across_y + y * across_x) >> shift)
    step_x = (((step_u * across_x - step_v * across_y) >> (shift + 1)) + 1) >> 1
    step_y = (((step_u * across_y + step_v * across_x) >> (shift + 1)) + 1) >> 1
    work = slots[_WORK_LEFT] - _CALL_WORK + index
    if work <= stop:
        step_x = step_y = 0
    width = slots[_WIDTH]
    last_x = slots[_LAST_X]
    last_y = slots[_LAST_Y]
    flip = slots[_FLIP]
    end = index + RUN + 2  # a line may start in the open, two steps short of its bar
    while index < stop:
        if (x | y | (last_x - x) | (last_y - y)) >= 0:
            pixel = (y >> 8) * width + (x >> 8)
            upper = frame[pixel]
            upper = (upper << 8) + (frame[pixel + 1] - upper) * (x & 255)
            pixel += width
            lower = frame[pixel]
            lower = (lower << 8) + (frame[pixel + 1] - lower) * (x & 255)
            value = (((upper << 8) + (lower - upper) * (y & 255)) >> 12) ^ flip
        else:
            pixel = (0 if y < 0 else y if y < last_y else last_y) >> 8
            pixel = pixel * width + ((0 if x < 0 else x if x < last_x else last_x) >> 8)
            value = (frame[pixel] << 4) ^ flip
        line[index] = value
        index += 1
        if value >= floor:
            end = index + RUN
        elif index == end:
            break
        x += step_x
        y += step_y
    slots[_WORK_LEFT] = work - index if work > stop else 0
    return index


class Sampler:
    """Where one candidate is seen from, and how much work the frame has left, counted in samples."""

    def __init__(self, width: int, height: int) -> None:
        self.frame: object = None
        self.line = zeros("H", _LINE_LENGTH)
        self.slots = slots = zeros("i", _WORK_LEFT + 1)
        slots[_WIDTH] = width
        slots[_LAST_X] = ((width - 1) << 8) - 1
        slots[_LAST_Y] = ((height - 1) << 8) - 1

    def aim(self, x: int, y: int, across_x: int, across_y: int, octave: int) -> None:
        """Puts the origin at a pixel, u along a vector of length 4096, and the scale at 2**octave."""
        slots = self.slots
        slots[_ANCHOR_X] = x << 8
        slots[_ANCHOR_Y] = y << 8
        slots[_ACROSS_X] = across_x + _UNIT
        slots[_ACROSS_Y] = across_y + _UNIT
        slots[_SHIFT] = 10 - octave
        slots[_FLIP] = 0

    def set_ink(self, is_dark: bool) -> None:
        self.slots[_FLIP] = _WHITE if is_dark else 0

    def x(self, u: int, v: int) -> int:
        """In 256ths of a pixel."""
        return self.slots[_ANCHOR_X] + self._turn(u - ORIGIN, ORIGIN - v, _ACROSS_X, _ACROSS_Y)

    def y(self, u: int, v: int) -> int:
        return self.slots[_ANCHOR_Y] + self._turn(u - ORIGIN, v - ORIGIN, _ACROSS_Y, _ACROSS_X)

    def _turn(self, u: int, v: int, with_u: int, with_v: int) -> int:
        slots = self.slots
        return ((u >> 2) * (slots[with_u] - _UNIT) + (v >> 2) * (slots[with_v] - _UNIT)) >> slots[_SHIFT]

    def allow(self, work: int) -> None:
        self.slots[_WORK_LEFT] = work

    def spend(self, work: int) -> int:
        """Charges for work that takes no samples, and returns what is left."""
        work = self.slots[_WORK_LEFT] - work
        self.slots[_WORK_LEFT] = work = work if work > 0 else 0
        return work
