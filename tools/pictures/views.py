"""Cuts a whole picture into the gray frames that the firmware's Scanner is shown.

The Scanner reads bars about 3 to 14 pixels apart, so the picture is shown at every halving of its size.
Colours of equal brightness vanish in gray, so the parts that have such edges are shown by colour too.
Last come close-ups of the places that may hold a faint code.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageChops, ImageOps

from spotscan import Scanner
from spotscan.vision.work import CAMERA_SHARE, work_share

from .budgets import PrintBudgets
from .faint_spots import Spot, brought_out, faint_spots, likeliest_first
from .loading import centre_on_background
from .page import Page

_Box = tuple[int, int, int, int]  # left, top, right, bottom

_LEAST_FRAME = 160, 120  # that a Scanner takes
_MARGIN = 12  # pixels of background round a view, for a code that is cropped tight
_LONGEST_CODE = 512  # pixels; a longer one is read at the next halving
_LONGEST_TILE = 4608
_THINNEST_CODE = 6  # pixels; eight heights of bar cannot be told apart in fewer
_LAST_SIDE = 240  # a code that fills a picture this long still reads without another halving

# Where time allows, a view gets more effort, and a picture is also shown enlarged and between halvings.
_PIXELS_FOR_EFFORT = 800_000
_MOST_EFFORT = 4
_MOST_SHARE = 32 * CAMERA_SHARE  # the likeliest places come first, so more work finds little
_MOST_IN_BETWEEN_PIXELS = 1_200_000
_MOST_ENLARGED_PIXELS = 1_200_000
_MOST_COLOUR_PIXELS = 4_000_000  # a camera keeps colour at half size only, so little is lost

_BLOCK = 16  # pixels a side, over which edges are averaged
_LEAST_COLOUR_EDGES = 3  # levels from pixel to pixel

_MOST_CLOSE_UPS = 8
_MOST_PIXELS_FOR_SPOTS = 4_000_000
_CLOSE_UP_PITCH = 6.5  # pixels
_CLOSE_UP_REACH = 24, 5  # pitches from a spot, along its row and across it


class View(NamedTuple):
    image: Image.Image  # gray, and of a size that a Scanner takes
    channel: str  # "gray"; "blue" or "red", which are differences from gray; or a close-up's "mix"
    scale: float  # of the picture's size
    left: int  # where the view starts, in the scaled picture
    top: int
    effort: int = 1
    filled: float = 1  # of a long view, the share that is picture and not added background
    scanner_type: type[Scanner] = Scanner

    @property
    def pixels(self) -> int:
        return self.image.width * self.image.height

    def scanner(self, budgets: PrintBudgets | None = None) -> Scanner:
        """Views whose reads are reported together must share their `budgets`."""
        share = min(work_share(*self.image.size, self.effort), _MOST_SHARE)
        return self.scanner_type(
            *self.image.size,
            share=share if self.filled > 0.25 else max(CAMERA_SHARE, round(4 * self.filled * share)),
            is_thorough=True,  # a picture may hold a faint code beside a clear one
            budget_for=partial((budgets or PrintBudgets()).of, self.place_in_picture),
        )

    def to_picture(self, x: int, y: int) -> tuple[int, int]:
        """The picture's pixel under one of the view's."""
        return int((x + self.left + 0.5) / self.scale), int((y + self.top + 0.5) / self.scale)

    def place_in_picture(self, point: complex) -> complex:
        """As `to_picture`, to a fraction of a pixel."""
        return (point + complex(self.left + 0.5, self.top + 0.5)) / self.scale - (0.5 + 0.5j)

    def from_picture(self, x: int, y: int) -> complex:
        return complex(x + 0.5, y + 0.5) * self.scale - complex(self.left, self.top)


def views(picture: Image.Image | Page) -> Iterator[View]:
    """Every view of an RGB or gray picture, the gray one at full size first."""
    page = picture if isinstance(picture, Page) else Page(picture)
    spots: list[tuple[Spot, float, list[Image.Image]]] = []
    for scale, planes in _halvings(page):
        gray, *tints = planes
        yield from _tiles(gray, (0, 0, *gray.size), "gray", scale)
        if tints:
            shade_edges = _edges(gray)
            for channel, tint in zip(("blue", "red"), tints, strict=True):
                if box := _where_colour_tells_more(tint, shade_edges):
                    yield from _tiles(tint, box, channel, scale)
        for factor in _further_factors(gray, scale):
            resized = _resized(gray, factor)
            yield from _tiles(resized, (0, 0, *resized.size), "gray", scale * factor)
        if gray.width * gray.height <= _MOST_PIXELS_FOR_SPOTS:
            spots += [(spot, scale, planes) for spot in faint_spots(planes)]
    yield from _close_ups(spots)


def _halvings(page: Page) -> Iterator[tuple[float, list[Image.Image]]]:
    """Each scale with its Y, Cb and Cr, or with Y alone where there is no colour of that size."""
    gray, *tints = (page.image,) if page.image.mode == "L" else page.image.convert("YCbCr").split()
    if not any(np.ptp(tint.getextrema()) > 1 for tint in tints):
        tints = []
    if gray.getextrema() != (0, 255):
        gray = ImageOps.autocontrast(gray)
    scale = 1.0
    while min(gray.size) >= _THINNEST_CODE:
        yield scale, [gray, *tints]
        if max(gray.size) <= _LAST_SIDE:
            return
        tints = [tint.reduce(2) for tint in tints] or list(page.tints)
        scale, gray = scale / 2, gray.reduce(2)


def _further_factors(gray: Image.Image, scale: float) -> Iterator[float]:
    if max(gray.size) > _LONGEST_TILE:  # a thin strip has few pixels, but many tiles
        return
    pixels = gray.width * gray.height
    if scale == 1 and 4 * pixels <= _MOST_ENLARGED_PIXELS:
        yield 2
    if max(gray.size) > _LAST_SIDE and pixels / 2 <= _MOST_IN_BETWEEN_PIXELS:
        yield math.sqrt(0.5)


def _close_ups(spots: list[tuple[Spot, float, list[Image.Image]]]) -> Iterator[View]:
    shown: list[Spot] = []
    in_picture = [Spot(spot.score, spot.centre / scale, spot.step / scale) for spot, scale, _ in spots]
    for index in likeliest_first(in_picture):
        if not any(other.covers(in_picture[index]) for other in shown):
            shown.append(in_picture[index])
            spot, scale, planes = spots[index]
            yield _close_up(planes, spot, scale)
            if len(shown) == _MOST_CLOSE_UPS:
                return


def _close_up(planes: Sequence[Image.Image], spot: Spot, scale: float) -> View:
    zoom = _CLOSE_UP_PITCH / abs(spot.step)
    centre, step = spot.centre * zoom, spot.step * zoom
    along, across = _CLOSE_UP_REACH
    reach_x = along * abs(step.real) + across * abs(step.imag) + _BLOCK
    reach_y = along * abs(step.imag) + across * abs(step.real) + _BLOCK
    left, top = max(0, int(centre.real - reach_x)), max(0, int(centre.imag - reach_y))
    right = int(min(centre.real + reach_x, planes[0].width * zoom - 0.01))
    bottom = int(min(centre.imag + reach_y, planes[0].height * zoom - 0.01))
    box = left / zoom, top / zoom, right / zoom, bottom / zoom
    parts = [plane.resize((right - left, bottom - top), Image.Resampling.BICUBIC, box) for plane in planes]
    shown = brought_out(parts, Spot(spot.score, centre - complex(left, top), step))
    return framed(shown, "mix", scale * zoom, left, top)._replace(effort=_MOST_EFFORT)


def _resized(gray: Image.Image, factor: float) -> Image.Image:
    size = math.ceil(gray.width * factor), math.ceil(gray.height * factor)
    return gray.resize(size, Image.Resampling.BICUBIC)


def _tiles(channel: Image.Image, box: _Box, name: str, scale: float) -> Iterator[View]:
    for (top, bottom), (left, right) in itertools.product(_spans(box[1], box[3]), _spans(box[0], box[2])):
        tile = channel.crop((left, top, right, bottom))
        if np.ptp(tile.getextrema()):
            view = framed(tile, name, scale, left, top)
            del tile  # it may be 20 MB
            yield view._replace(effort=max(1, min(_MOST_EFFORT, _PIXELS_FOR_EFFORT // view.pixels)))


def framed(tile: Image.Image, channel: str, scale: float, left: int, top: int) -> View:
    width, height = (
        max(side + 2 * _MARGIN, least) for side, least in zip(tile.size, _LEAST_FRAME, strict=True)
    )
    corner = left - (width - tile.width) // 2, top - (height - tile.height) // 2
    filled = tile.width * tile.height / (width * height) if max(tile.size) > _LONGEST_CODE else 1
    return View(centre_on_background(tile, width, height), channel, scale, *corner, filled=filled)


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
