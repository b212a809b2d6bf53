"""Turns the bars' heights into levels. Makers redraw codes, so the scale comes from the bars themselves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...cards.geometry import BAR_COUNT, REFERENCE_BARS, SHORTEST_BAR, TOP_LEVEL, bar_height
from .patch import Floats

_PLACES = np.linspace(-1, 1, BAR_COUNT)
_OFFICIAL_RATIO = SHORTEST_BAR / bar_height(TOP_LEVEL)

# The scales that are tried: level 7 against the second tallest bar, level 0 against level 7, and the gain
# in size at one end of the row that perspective gives.
_TOPS = np.geomspace(0.7, 1.6, 56)
_RATIOS = np.linspace(0.08, 0.32, 13)
_SLOPES = np.linspace(-0.27, 0.27, 19)

_STRAY = 0.3  # levels; a bar further than this from every level costs 1, and does not shape the scale
_UNWANTED_COST = 0.35
_UNWANTED_REFERENCE_COST = 0.7


class Scale(NamedTuple):
    """For each bar, in pitches."""

    shortest: Floats
    per_level: Floats

    def levels(self, heights: Floats) -> Floats:
        return np.asarray((heights - self.shortest) / self.per_level)

    def height(self, bar: int, level: float) -> float:
        return float(self.shortest[bar] + level * self.per_level[bar])


def fit_scale(heights: Floats, is_present: NDArray[np.bool_], wanted: Sequence[int] | None = None) -> Scale:
    """The eight even levels that the bars fit best. Any bar may be wrong, so `wanted` only tips a balance."""
    targets = np.array(wanted or [0] * 11 + [TOP_LEVEL] + [0] * 11)
    penalties = np.full(BAR_COUNT, _UNWANTED_COST if wanted else 0.0)
    penalties[list(REFERENCE_BARS)] = _UNWANTED_REFERENCE_COST
    tops, ratios, slopes = (axis.ravel()[:, None] for axis in np.meshgrid(_TOPS, _RATIOS, _SLOPES))
    sizes = (tops * max(np.sort(heights)[-2], 0.1) * (1 + slopes * _PLACES)).astype(np.float32)
    shortest, per_level = (
        sizes * ratios.astype(np.float32),
        sizes * ((1 - ratios) / TOP_LEVEL).astype(np.float32),
    )
    levels = (heights.astype(np.float32) - shortest) / per_level
    nearest = np.rint(levels).clip(0, TOP_LEVEL)
    costs = np.minimum(((levels - nearest) / _STRAY) ** 2, 1) @ is_present.astype(np.float32)
    costs += (nearest != targets) @ (penalties * is_present)
    costs += (3 * abs(ratios - _OFFICIAL_RATIO) + 3 * abs(slopes)).ravel()  # of two fits, the plainer
    best = costs.argmin()
    scale = Scale(shortest[best], per_level[best])
    for _ in range(3):
        scale = _refined(scale, heights, is_present)
    return scale


def _refined(scale: Scale, heights: Floats, is_present: NDArray[np.bool_]) -> Scale:
    """A step of least squares: the offset, the size, and the size's slope and bend along the row."""
    levels = scale.levels(heights)
    nearest = np.rint(levels).clip(0, TOP_LEVEL)
    errors = levels - nearest
    tolerance = np.clip(4 * np.median(abs(errors[is_present])), 0.1, 1.5 * _STRAY)
    weights = is_present * np.maximum(1 - (errors / tolerance) ** 2, 0)
    sizes = scale.shortest / scale.per_level + nearest
    terms = np.stack([np.ones(BAR_COUNT), sizes, sizes * _PLACES, sizes * _PLACES**2], axis=1)
    weighted = terms.T * weights
    restraint = np.diag([0.01, 0.01, 1, 10])
    offset, *growth = np.linalg.solve(weighted @ terms + restraint, weighted @ errors)
    gain = 1 + np.polyval(growth[::-1], _PLACES)
    return Scale((scale.shortest + offset * scale.per_level) * gain, scale.per_level * gain)
