"""Finds the rows of bars on a page: the codes that `scan` reads, and those that the reader gave up on."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...cards.geometry import BAR_COUNT
from ..finding import Ends, paint_over, row_by_row, search
from ..page import Page
from ..tracing import Bar, trace
from ..views import View, views
from .comb import GAPS, MIDLINE, Comb, ink_plane, wrapped
from .measuring import ALONG, Bars, fit_comb, measure
from .patch import Patch

_LAST = BAR_COUNT - 1
_MIDDLE = _LAST // 2
_REACH = 22  # pitches from the middle bar: the card and a little more

_LEAST_TRACED = 8  # bars in a row, from which the rest are looked for
_MOST_IN_VAIN = 60  # traced rows on a page that turn out to be no code
_LEAST_PRESENT = 16  # of the 23 bars
_LEAST_OVERLAP = 0.75
_MOST_BEYOND = 3  # further bars in step with them; more make it a pattern or a waveform


class Row(NamedTuple):
    """In the picture's pixels."""

    x: int  # of the middle bar
    y: int
    ends: Ends
    ref: int | None = None  # if `scan` reads it; then the first end is the logo's
    corrected: int = 0

    @property
    def step(self) -> complex:
        return (complex(*self.ends[1]) - complex(*self.ends[0])) / _LAST

    def turned(self) -> "Row":
        return self._replace(ends=(self.ends[1], self.ends[0]))

    def covers(self, point: complex) -> bool:
        offset = (point - complex(self.x, self.y)) / self.step
        return abs(offset.real) < _MIDDLE + 1 and abs(offset.imag) < 2.5


def find_rows(page: Page) -> list[Row]:
    """Row by row, as `scan` lists them."""
    rows = [Row(code.x, code.y, code.ends, code.ref, code.corrected) for code in search(page)]
    in_vain = 0
    for view in views(page):
        count = None
        while count != len(rows) and in_vain < _MOST_IN_VAIN:  # the reader's work is bounded, so look again
            count = len(rows)
            paint_over(view, [row.ends for row in rows])
            for centres in _traced_rows(view):
                if in_vain < _MOST_IN_VAIN and not any(row.covers(centres.mean()) for row in rows):
                    row = _whole_row(page, centres)
                    if row and not any(other.covers(complex(row.x, row.y)) for other in rows):
                        rows.append(row)
                    else:
                        in_vain += 1
    return row_by_row(rows)


def measure_row(page: Page, row: Row) -> Bars:
    middle = complex(row.x, row.y)
    patch = Patch(page, middle, row.step, _REACH)
    points = patch.from_picture(np.array([complex(*row.ends[0]), middle, complex(*row.ends[1])]))
    comb = wrapped(Comb.through(np.array([0.0, _MIDDLE, _LAST]), points, BAR_COUNT), patch)
    ink = ink_plane(patch, comb)
    return measure(fit_comb(comb, patch, ink), patch, ink)


def _traced_rows(view: View) -> Iterator[np.ndarray]:
    """The centres of the bars of each candidate that has bars of several heights."""
    for candidate in trace(view.image, view.scanner()).candidates:
        bars = _trimmed(candidate.bars)
        heights = [abs(bar.tips[0] - bar.tips[1]) for bar in bars if bar.state != "missing"]
        if len(heights) >= _LEAST_TRACED and np.percentile(heights, 90) > 1.5 * np.percentile(heights, 10):
            yield np.array([view.place_in_picture(bar.centre) for bar in bars])


def _trimmed(bars: Sequence[Bar]) -> Sequence[Bar]:
    sure = [index for index, bar in enumerate(bars) if bar.state in ("measured", "corrected")]
    return bars[sure[0] : sure[-1] + 1] if sure else []


def _whole_row(page: Page, centres: np.ndarray) -> Row | None:
    """The 23 bars that some traced bars are a part of, if they have the shape of a code."""
    count = len(centres)
    step = complex(centres[-1] - centres[0]) / (count - 1)
    middle = complex(centres[count // 2])
    if not (0 <= middle.real < page.image.width and 0 <= middle.imag < page.image.height and abs(step) > 1):
        return None
    added = max(BAR_COUNT - count, 0) + _MOST_BEYOND + 2
    patch = Patch(page, middle, step, count // 2 + added + 2)
    comb = Comb.through(np.arange(count, dtype=float), patch.from_picture(centres), count)
    ink = ink_plane(patch, comb)
    bars = measure(fit_comb(comb, patch, ink).extended(added, added), patch, ink, slice(added, -added))
    start = _likeliest_start(bars)
    if start is None:
        return None
    first, centre, last = (patch.to_picture(bars.comb.centres[start + bar]) for bar in (0, _MIDDLE, _LAST))
    if not (0 <= centre.real < page.image.width and 0 <= centre.imag < page.image.height):
        return None
    row = Row(*_pixel(centre), (_pixel(first), _pixel(last)))
    return row if _looks_like_a_code(measure_row(page, row)) else None


def _is_bar(bars: Bars) -> np.ndarray:
    """Unlike the logo, a bar has a gap on each side."""
    profiles = bars.profiles
    return np.asarray(bars.is_present & (profiles[:, MIDLINE].mean(1) - profiles[:, GAPS].max(1) > 0.15))


def _likeliest_start(bars: Bars) -> int | None:
    is_bar = _is_bar(bars)
    if is_bar.sum() < _LEAST_PRESENT:
        return None
    low, high = np.percentile(bars.heights[is_bar], [5, 95])
    shares = ((bars.heights - low) / max(high - low, 1e-3)).clip(0, 1)
    tall, short = is_bar * shares, is_bar * (1 - shares)

    def score(start: int) -> float:
        shape = short[start] + 2 * tall[start + _MIDDLE] + short[start + _LAST]
        return float(is_bar[start : start + BAR_COUNT].sum() + 0.45 * shape)

    start = max(range(len(is_bar) - _LAST), key=score)
    before, after = is_bar[:start][::-1], is_bar[start + BAR_COUNT :]
    return start if np.cumprod(before).sum() + np.cumprod(after).sum() <= _MOST_BEYOND else None


def _looks_like_a_code(bars: Bars) -> bool:
    """Text, bar codes and stripes fail here: a code has plain bars on one axis and of many heights."""
    is_bar = _is_bar(bars)
    if is_bar.sum() < _LEAST_PRESENT:
        return False
    low, high = np.percentile(bars.heights[is_bar], [5, 95])
    is_on_axis = is_bar & (abs(bars.offsets) < 0.03 * high)
    if not (2 < high < 9 and high > 1.8 * low and is_on_axis.sum() >= _LEAST_PRESENT // 2):
        return False
    return _overlap_with_plain_bars(bars, high) >= _LEAST_OVERLAP


def _overlap_with_plain_bars(bars: Bars, tallest: float) -> float:
    """Intersection over union, between the ink in the row and bars of one width with the measured tips."""
    is_ink = (bars.cover > 0.5) & (abs(ALONG) < tallest / 2 + 0.3)
    is_in_width = np.median(bars.profiles, axis=0) > 0.5
    is_in_length = (-bars.reaches[:, :1] <= ALONG) & (bars.reaches[:, 1:] >= ALONG)
    is_plain = is_in_width[:, None] & is_in_length[:, None]
    return float((is_ink & is_plain).sum() / max((is_ink | is_plain).sum(), 1))


def _pixel(point: complex) -> tuple[int, int]:
    return round(point.real), round(point.imag)
