"""Cuts a whole picture into the gray frames that the firmware's Scanner is shown.

The Scanner reads bars about 3 to 14 pixels apart, so the picture is shown at every halving of its size.
Colours of equal brightness vanish in gray, so the parts that have such edges are shown by colour too.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageChops, ImageOps

from spotscan import Scanner

from .loading import centre_on_ground

_Box = tuple[int, int, int, int]  # left, top, right, bottom

_LEAST_FRAME = 160, 120  # that a Scanner takes
_MARGIN = 12  # pixels of ground round a view, for a code that is cropped tight
_LONGEST_CODE = 512  # pixels; a longer one is read at the next halving
_LONGEST_TILE = 4608
_LAST_SIDE = 240  # a code that fills a picture this long still reads without another halving

# Where time allows, a view gets more effort, and a picture is also shown enlarged and between halvings.
_PIXELS_FOR_EFFORT = 800_000
_MOST_EFFORT = 4
_MOST_SHARE = 32 * 16  # the work of 32 camera frames; the likeliest places come first, so more finds little
_MOST_IN_BETWEEN_PIXELS = 1_200_000
_MOST_ENLARGED_PIXELS = 1_200_000
_MOST_COLOUR_PIXELS = 4_000_000  # a camera keeps colour at half size only, so little is lost

_BLOCK = 16  # pixels a side, over which edges are averaged
_LEAST_COLOUR_EDGES = 3  # levels from pixel to pixel


class View(NamedTuple):
    image: Image.Image  # gray, and of a size that a Scanner takes
    channel: str  # gray, blue or red; the last two are differences from gray
    scale: float  # of the picture's size
    left: int  # where the view starts, in the scaled picture
    top: int

    @property
    def pixels(self) -> int:
        return self.image.width * self.image.height

    def scanner(self) -> Scanner:
        scanner = Scanner(*self.image.size, max(1, min(_MOST_EFFORT, _PIXELS_FOR_EFFORT // self.pixels)))
        scanner.search.is_thorough = True  # a picture may hold a faint code beside a clear one
        scanner.search.share = min(scanner.search.share, _MOST_SHARE)
        return scanner

    def to_picture(self, x: int, y: int) -> tuple[int, int]:
        """The picture's pixel under one of the view's."""
        return int((x + self.left + 0.5) / self.scale), int((y + self.top + 0.5) / self.scale)

    def from_picture(self, x: int, y: int) -> complex:
        return complex(x + 0.5, y + 0.5) * self.scale - complex(self.left, self.top)


def views(image: Image.Image) -> Iterator[View]:
    """Every view of an RGB or gray picture, the gray one at full size first."""
    gray, *colours = (image,) if image.mode == "L" else image.convert("YCbCr").split()
    gray = ImageOps.autocontrast(gray)
    for scale, (shades, *tints) in _sizes([gray, *colours]):
        yield from _tiles(shades, (0, 0, *shades.size), "gray", scale)
        if not tints:
            continue
        shade_edges = _edges(shades)
        for channel, tint in zip(("blue", "red"), tints, strict=True):
            if box := _where_colour_tells_more(tint, shade_edges):
                yield from _tiles(tint, box, channel, scale)


def _sizes(channels: list[Image.Image]) -> Iterator[tuple[float, list[Image.Image]]]:
    scale = 1.0
    while True:
        yield scale, channels
        gray = channels[0]
        pixels = gray.width * gray.height
        if scale == 1 and 4 * pixels <= _MOST_ENLARGED_PIXELS:
            yield 2, [_resized(gray, 2)]
        if max(gray.size) <= _LAST_SIDE:
            return
        if pixels / 2 <= _MOST_IN_BETWEEN_PIXELS:
            yield scale * math.sqrt(0.5), [_resized(gray, math.sqrt(0.5))]
        scale, channels = scale / 2, [channel.reduce(2) for channel in channels]


def _resized(gray: Image.Image, factor: float) -> Image.Image:
    size = math.ceil(gray.width * factor), math.ceil(gray.height * factor)
    return gray.resize(size, Image.Resampling.BICUBIC)


def _tiles(channel: Image.Image, box: _Box, name: str, scale: float) -> Iterator[View]:
    for (top, bottom), (left, right) in itertools.product(_spans(box[1], box[3]), _spans(box[0], box[2])):
        tile = channel.crop((left, top, right, bottom))
        width, height = (
            max(side + 2 * _MARGIN, least) for side, least in zip(tile.size, _LEAST_FRAME, strict=True)
        )
        corner = left - (width - tile.width) // 2, top - (height - tile.height) // 2
        yield View(centre_on_ground(tile, width, height), name, scale, *corner)


def _spans(start: int, end: int) -> list[tuple[int, int]]:
    """As few equal spans as will do, overlapping so that any code lies whole in one of them."""
    reach = end - start - _LONGEST_CODE
    count = max(1, math.ceil(reach / (_LONGEST_TILE - _LONGEST_CODE)))
    cuts = [start + reach * n // count for n in range(count + 1)]
    return [(first, last + _LONGEST_CODE) for first, last in itertools.pairwise(cuts)]


def _edges(channel: Image.Image) -> Image.Image:
    """For each block, the mean step between neighbouring pixels."""
    across, down = (
        ImageChops.difference(channel, ImageChops.offset(channel, *step)) for step in ((1, 0), (0, 1))
    )
    return ImageChops.lighter(across, down).reduce(_BLOCK)


def _where_colour_tells_more(tint: Image.Image, shade_edges: Image.Image) -> _Box | None:
    edges = np.asarray(_edges(tint))
    blocks = Image.fromarray((edges >= _LEAST_COLOUR_EDGES) & (edges > np.asarray(shade_edges))).getbbox()
    if not blocks:
        return None
    # With room for the logo, and for a part of the code where the light differs.
    left, top = (max(0, _BLOCK * block - _LONGEST_CODE // 4) for block in blocks[:2])
    right, bottom = (
        min(side, _BLOCK * block + _LONGEST_CODE // 4)
        for block, side in zip(blocks[2:], tint.size, strict=True)
    )
    return (left, top, right, bottom) if (right - left) * (bottom - top) <= _MOST_COLOUR_PIXELS else None
