"""Shows the reader once more the rows of bars that it nearly got, with their own shades stretched.

Raised bars have three shades: their tops, their sides and the plate. A stretch that makes two of these alike
leaves plain bars on a plain background.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from PIL import Image

from ..cards.geometry import BAR_COUNT
from .budgets import NoGuesses
from .page import Page
from .tracing import trace
from .views import View, framed

MOST_TRACED_PIXELS = 500_000  # of all the views that are searched for such rows

_LEAST_BARS = 15
_MOST_ROWS = 2
_PITCHES = 7, 10  # pixels, at which a row is shown
_REACH = 6  # pitches round the bars that were found
_LEAST_RANGE = 6  # gray levels that may be stretched from black to white


class _Row(NamedTuple):
    """Points are the picture's pixels, as x + y * 1j."""

    first: complex
    last: complex
    bars: int
    is_clear: bool  # every bar was measured, so another look would show nothing new

    @property
    def pitch(self) -> float:
        return abs(self.last - self.first) / (self.bars - 1)

    def is_near(self, other: "_Row") -> bool:
        return abs((self.first + self.last) - (other.first + other.last)) / 2 < _REACH * self.pitch


def second_looks(page: Page, shown: Iterable[View]) -> Iterator[View]:
    """`shown` are views of the page in which nothing was read."""
    smallest_first = sorted(shown, key=lambda view: view.pixels)
    totals = itertools.accumulate(view.pixels for view in smallest_first)
    traced = [view for view, total in zip(smallest_first, totals, strict=True) if total <= MOST_TRACED_PIXELS]
    rows = sorted((row for view in traced for row in _long_rows(view._replace(effort=1))), key=_promise)
    done = [row for row in rows if row.is_clear]
    count = 0
    for row in rows:
        if count < _MOST_ROWS and not any(other.is_near(row) for other in done):
            done.append(row)
            count += 1
            yield from _stretched(page, row)


def _long_rows(view: View) -> Iterator[_Row]:
    for candidate in trace(view.image, view.scanner(NoGuesses())).candidates:
        bars = candidate.bars
        heights = [abs(bar.tips[0] - bar.tips[1]) for bar in bars if bar.state != "missing"]
        if len(heights) >= _LEAST_BARS and max(heights) > 2 * min(heights):
            is_clear = len(bars) == BAR_COUNT and all(bar.state == "measured" for bar in bars)
            first, last = (view.place_in_picture(bar.centre) for bar in (bars[0], bars[-1]))
            yield _Row(first, last, len(bars), is_clear)


def _promise(row: _Row) -> int:
    return abs(row.bars - BAR_COUNT)


def _stretched(page: Page, row: _Row) -> Iterator[View]:
    reach = (_REACH + max(0, BAR_COUNT - row.bars)) * row.pitch
    xs, ys = (row.first.real, row.last.real), (row.first.imag, row.last.imag)
    for pitch in _PITCHES:
        scale = pitch / row.pitch
        left, top = (max(0, int((min(ends) - reach) * scale)) for ends in (xs, ys))
        right = math.floor(min(max(xs) + reach, page.image.width - 0.01) * scale)
        bottom = math.floor(min(max(ys) + reach, page.image.height - 0.01) * scale)
        if right <= left or bottom <= top:
            return
        box = left / scale, top / scale, right / scale, bottom / scale
        gray = page.image.resize((right - left, bottom - top), Image.Resampling.BICUBIC, box).convert("L")
        shades = np.asarray(gray, np.float32)
        axis = np.linspace(row.first, row.last, 8 * row.bars) * scale - complex(left, top)
        on_axis = shades[
            axis.imag.astype(int).clip(0, gray.height - 1), axis.real.astype(int).clip(0, gray.width - 1)
        ]
        darkest, middle, lightest = np.percentile(on_axis, [15, 50, 90]).tolist()
        spare = (lightest - darkest) / 4
        for low, high in ((darkest - spare, lightest + spare), (middle, lightest), (darkest, middle)):
            stretched = np.rint((shades - low) * (255 / max(high - low, _LEAST_RANGE))).clip(0, 255)
            yield framed(Image.fromarray(stretched.astype(np.uint8)), "gray", scale, left, top)
