"""Measures what makes a print easy or hard to scan: contrast, the bars' width, and what lies near them."""

import math
from typing import NamedTuple

import numpy as np

from ...cards.geometry import BAR_COUNT, PITCH, TOP_LEVEL, bar_height
from .comb import ACROSS
from .measuring import ALONG, BEYOND_TIP, Bars

_LAST = BAR_COUNT - 1

_CLEAR_SPACE = 1.0  # pitches; marks further from the bars than this do not disturb the reader
_FRINGE = 0.25  # pitches round a bar that blur and square corners may fill
_LEAST_MARK = 0.05  # square pitches; less is grain

_RIM = np.exp(1j * np.linspace(0, math.tau, 32, endpoint=False))
_LOGO_RADII = np.geomspace(1.3, 3.8, 13)[:, None, None]  # pitches; the official one is 2.4
_LOGO_GAPS = np.linspace(0.6, 4, 15)[:, None]  # pitches from the end bar; the official one is 1.9
_LEAST_LOGO_SCORE = 0.6


class Artwork(NamedTuple):
    bar_gray: int
    background_gray: int
    bar_width: float  # as a share of the pitch
    crowded_bars: list[int]  # those with another mark close by
    has_logo: bool  # before bar 0
    has_logo_at_far_end: bool

    @property
    def contrast(self) -> int:
        return abs(self.bar_gray - self.background_gray)


def describe(bars: Bars) -> Artwork:
    present = np.flatnonzero(bars.is_present) if bars.is_present.any() else np.arange(BAR_COUNT)
    gray = np.asarray(bars.patch.image.convert("L"), np.float32)
    centres, ups = bars.comb.centres[present], bars.comb.ups[present]
    beyond = centres[:, None] + ups[:, None] * (bars.reaches[present] + BEYOND_TIP) * [-1, 1]
    insides = bars.insides
    bar_gray, background_gray = (
        round(np.median(bars.patch.sample(gray, at))) for at in (insides[present], beyond)
    )
    across = (
        bars.cover_at(insides[bar, :, None] + bars.comb.steps[bar] * ACROSS, bar) for bar in present.tolist()
    )
    width = float(np.median([cover.clip(0, 1).mean(axis=1) for cover in across]))
    logos = _has_logo(bars, 0, -1), _has_logo(bars, _LAST, 1)
    return Artwork(bar_gray, background_gray, width, _crowded_bars(bars, width), *logos)


def _crowded_bars(bars: Bars, width: float) -> list[int]:
    past_tips = np.maximum(-ALONG - bars.reaches[:, :1], ALONG - bars.reaches[:, 1:])
    is_near = (past_tips > _FRINGE) & (past_tips < _CLEAR_SPACE) & bars.is_present[:, None]
    # A taller neighbour may reach into the sides of a bar's strip.
    is_own_lane = abs(ACROSS) < min(0.5, 1 - width / 2 - _FRINGE)
    marked = (bars.cover[:, is_own_lane] > 0.5) & is_near[:, None]
    areas = marked.sum(axis=(1, 2)) * (ACROSS[1] - ACROSS[0]) * (ALONG[1] - ALONG[0])
    crowded = set(np.flatnonzero(areas >= _LEAST_MARK).tolist())
    outwards = width / 2 + np.linspace(_FRINGE, _CLEAR_SPACE, 8)
    for bar, side in ((0, -1), (_LAST, 1)):
        beside = bars.comb.grid(side * outwards, np.linspace(-0.4, 0.4, 5))[bar]
        if (bars.cover_at(beside, bar) > 0.5).mean() > 0.1:
            crowded.add(bar)
    return sorted(crowded)


def _has_logo(bars: Bars, bar: int, side: int) -> bool:
    """Whether a disc of any colour lies beyond an end bar. Only its rim counts, since a logo has cut-outs."""
    centre, step, up = bars.comb.centres[bar], bars.comb.steps[bar], bars.comb.ups[bar]

    def is_marked(radii: np.ndarray, stretch: float) -> np.ndarray:
        outwards = _LOGO_GAPS + _LOGO_RADII + radii * _RIM.real
        points = centre + side * step * outwards + up * stretch * radii * _RIM.imag
        return np.asarray((abs(bars.cover_at(points, bar)) > 0.3).mean(axis=2))

    # A tilted photograph stretches the disc as it does the bars, but so does a maker who redraws only them.
    stretches = 1.0, float(bars.heights.max()) * PITCH / bar_height(TOP_LEVEL)
    scores = (is_marked(0.86 * _LOGO_RADII, each) - is_marked(1.14 * _LOGO_RADII, each) for each in stretches)
    return any(score.max() >= _LEAST_LOGO_SCORE for score in scores)
