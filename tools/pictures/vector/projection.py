"""Looks at a model along one axis: how high its nearest surface is at each pixel, from either side."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .outlines import batches, draw_lines
from .regions import Indices, Mask

Floats = NDArray[np.floating]

_BORDER = 2.123  # pixels; the odd fraction keeps a model's round numbers off the pixels' centres
_SEAM = 1e-6  # pixels by which triangles overlap, so that rounding leaves no crack between them


class Role(IntEnum):
    SOLID = 0
    NEGATIVE = 1  # is taken out of the solid
    MODIFIER = 2  # can give the solid another colour
    GUIDE = 3  # only steers the supports


class Mesh(NamedTuple):
    triangles: Floats  # in millimetres
    roles: Indices  # of each triangle

    def only(self, is_kept: Mask) -> "Mesh":
        return self if is_kept.all() else Mesh(self.triangles[is_kept], self.roles[is_kept])


class Projection:
    """`highest` and `lowest` hold heights along the axis, and are infinite where there is no material."""

    def __init__(self, mesh: Mesh, scale: float, tolerance: float) -> None:
        """The corners are (across, down, along the axis). `scale` gives the pixels in a millimetre."""
        corner = np.append(mesh.triangles[..., :2].min(axis=(0, 1)), 0)
        self._mesh = mesh._replace(
            triangles=(mesh.triangles - corner) * [scale, scale, 1] + [_BORDER, _BORDER, 0]
        )
        width, height = (self._mesh.triangles[..., :2].max(axis=(0, 1)) + _BORDER + 1).astype(int).tolist()
        self._size = width, height
        self.highest, self.lowest = self._extremes(Role.SOLID)
        if (mesh.roles == Role.NEGATIVE).any():
            self._take_out(*self._extremes(Role.NEGATIVE), tolerance)

    def section(self, height: float) -> Mask:
        """The walls that pass through a height."""
        is_above = self._mesh.triangles[..., 2] > height
        is_crossing = is_above.any(axis=1) & ~is_above.all(axis=1) & (self._mesh.roles != Role.NEGATIVE)
        crossing = self._mesh.triangles[is_crossing]
        return draw_lines(_crossings(_sorted_by(crossing, 2), 2, height)[..., :2], self._size)

    def _take_out(self, top: Floats, bottom: Floats, tolerance: float) -> None:
        opens_top, opens_bottom = top >= self.highest - tolerance, bottom <= self.lowest + tolerance
        self.highest = np.where(opens_top, np.minimum(bottom, self.highest), self.highest)
        self.lowest = np.where(opens_bottom, np.maximum(top, self.lowest), self.lowest)
        is_through = opens_top & opens_bottom
        self.highest[is_through], self.lowest[is_through] = -np.inf, np.inf

    def _extremes(self, role: Role) -> tuple[Floats, Floats]:
        highest, lowest = (np.full(self._size[::-1], start, np.float32) for start in (-np.inf, np.inf))
        for places, heights in _pixels(self._mesh.only(self._mesh.roles == role).triangles, self._size[0]):
            np.maximum.at(highest.ravel(), places, heights)
            np.minimum.at(lowest.ravel(), places, heights)
        return highest, lowest


def _pixels(triangles: Floats, width: int) -> Iterator[tuple[Indices, Floats]]:
    """A scanline rasteriser: the index and the height of each pixel that a triangle covers, in batches."""
    one, other = (triangles[:, corner, :2] - triangles[:, 0, :2] for corner in (1, 2))
    triangles = _sorted_by(triangles[abs(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]) > _SEAM], 1)
    tops, bottoms = (np.ceil(triangles[:, corner, 1] - 0.5).astype(int) for corner in (0, 2))
    for triangle, down in batches(bottoms - tops):
        rows = tops[triangle] + down
        ends = _sorted_by(_crossings(triangles[triangle], 1, rows + 0.5), 0)
        (left, _, start), (right, _, end) = ends.transpose(1, 2, 0)
        firsts, stops = np.ceil(left - 0.5 - _SEAM).astype(int), np.ceil(right - 0.5 + _SEAM).astype(int)
        slopes = (end - start) / np.maximum(right - left, 100 * _SEAM)
        offsets, heights = rows * width + firsts, start + slopes * (firsts + 0.5 - left)
        for span, across in batches(stops - firsts):
            yield offsets[span] + across, (heights[span] + slopes[span] * across).astype(np.float32)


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
