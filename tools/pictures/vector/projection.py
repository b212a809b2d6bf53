"""Looks at a model along one axis: how high its nearest surface is at each pixel, from either side."""

import numpy as np
from numpy.typing import NDArray

from .outlines import batches, draw_lines
from .regions import Mask

Floats = NDArray[np.floating]

_BORDER = 2.123  # pixels; the odd fraction keeps a model's round numbers off the pixels' centres
_SEAM = 1e-6  # pixels by which triangles overlap, so that rounding leaves no crack between them


class Projection:
    """`highest` and `lowest` hold heights along the axis, and are infinite where there is no material."""

    def __init__(self, triangles: Floats, scale: float) -> None:
        """The corners are (across, down, along the axis) in millimetres. `scale` gives the pixels in one."""
        corner = np.append(triangles[..., :2].min(axis=(0, 1)), 0)
        self._triangles = (triangles - corner) * [scale, scale, 1] + [_BORDER, _BORDER, 0]
        width, height = (self._triangles[..., :2].max(axis=(0, 1)) + _BORDER + 1).astype(int).tolist()
        self.highest = np.full((height, width), -np.inf, np.float32)
        self.lowest = np.full((height, width), np.inf, np.float32)
        self._draw()

    def section(self, height: float) -> Mask:
        """The walls that pass through a height."""
        is_above = self._triangles[..., 2] > height
        crossing = self._triangles[is_above.any(axis=1) & ~is_above.all(axis=1)]
        return draw_lines(_crossings(_sorted_by(crossing, 2), 2, height)[..., :2], self.highest.shape[::-1])

    def _draw(self) -> None:
        one, other = (self._triangles[:, corner, :2] - self._triangles[:, 0, :2] for corner in (1, 2))
        is_seen = abs(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]) > _SEAM
        triangles = _sorted_by(self._triangles[is_seen], 1)
        tops, bottoms = (np.ceil(triangles[:, corner, 1] - 0.5).astype(int) for corner in (0, 2))
        for which, step in batches(bottoms - tops):
            rows = tops[which] + step
            self._draw_spans(rows, _sorted_by(_crossings(triangles[which], 1, rows + 0.5), 0))

    def _draw_spans(self, rows: NDArray[np.integer], ends: Floats) -> None:
        (left, _, start), (right, _, end) = ends.transpose(1, 2, 0)
        firsts, stops = np.ceil(left - 0.5 - _SEAM).astype(int), np.ceil(right - 0.5 + _SEAM).astype(int)
        slopes = (end - start) / np.maximum(right - left, 100 * _SEAM)
        at_firsts = start + slopes * (firsts + 0.5 - left)
        offsets = rows * self.highest.shape[1] + firsts
        for which, step in batches(stops - firsts):
            heights = (at_firsts[which] + slopes[which] * step).astype(np.float32)
            places = offsets[which] + step
            np.maximum.at(self.highest.ravel(), places, heights)
            np.minimum.at(self.lowest.ravel(), places, heights)


def _sorted_by(points: Floats, axis: int) -> Floats:
    return np.take_along_axis(points, points[..., axis].argsort(axis=1)[..., None], axis=1)


def _crossings(triangles: Floats, axis: int, level: Floats | float) -> Floats:
    """The two points at which each triangle's edges reach a level. Its corners are sorted along the axis."""
    low, middle, high = triangles.transpose(1, 0, 2)
    is_low = (level < middle[:, axis])[:, None]
    points = []
    for start, end in ((low, high), (np.where(is_low, low, middle), np.where(is_low, middle, high))):
        share = (level - start[:, axis]) / np.maximum(end[:, axis] - start[:, axis], 1e-30)
        points.append(start + (end - start) * share.clip(0, 1)[:, None])
    return np.stack(points, axis=1)
