"""Finds the directions from which to look at a model, and the heights of its large flat faces."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .projection import Floats, Mesh

_MOST_AXES = 24
_MOST_LEVELS = 8  # on one axis
_LEAST_SHARE = 0.002  # of the model's surface, for a face
_SAME_DIRECTION = np.cos(np.radians(0.25))


class Axis(NamedTuple):
    mesh: Mesh  # turned so that the axis is z
    levels: list[float]  # the largest face first


class Planes:
    def __init__(self, mesh: Mesh, tolerance: float) -> None:
        """Heights within `tolerance` of each other count as one."""
        triangles = mesh.triangles
        normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
        areas = np.linalg.norm(normals, axis=1)
        has_area = areas > 0
        self._mesh, self._areas = mesh.only(has_area), areas[has_area]
        self._normals = normals[has_area] / self._areas[:, None]
        self._tolerance = tolerance
        self._least_area = _LEAST_SHARE * areas.sum()

    def flat_axes(self) -> Iterator[Axis]:
        """The normals of the largest faces. Exporters wind triangles either way, so their sign is ignored."""
        _, cells = np.unique(np.rint(self._normals * 100 + 100) @ [1, 256, 256**2], return_inverse=True)
        areas = self._areas.copy()
        for _ in range(_MOST_AXES):
            totals = np.bincount(cells, areas)
            if not totals.any() or totals.max() < self._least_area / 2:
                return
            cosines = self._normals @ self._normals[(areas * (cells == totals.argmax())).argmax()]
            is_parallel = abs(cosines) > _SAME_DIRECTION
            mesh = self.turned((areas * is_parallel * cosines) @ self._normals)
            areas[is_parallel] = 0
            if levels := self._levels(mesh.triangles[is_parallel, :, 2], self._areas[is_parallel]):
                yield Axis(mesh, levels)

    def principal_views(self) -> Iterator[Mesh]:
        """For a model whose face is curved."""
        points = self._mesh.triangles.reshape(-1, 3)
        for direction in np.linalg.eigh(np.cov(points.T, aweights=self._areas.repeat(3), bias=True))[1].T:
            yield self.turned(direction)

    def turned(self, direction: Floats) -> Mesh:
        """The walls come out square with the picture, and the longer side lies across it."""
        up = direction / np.linalg.norm(direction) * np.sign(direction[abs(direction).argmax()])
        side = np.cross(np.eye(3)[abs(up).argmin()], up)
        side /= np.linalg.norm(side)
        plane = side + 1j * np.cross(side, up)  # its y points down, as a picture's does
        plane *= np.exp(-1j * np.angle(self._areas @ (self._normals @ plane) ** 4) / 4)
        points = self._mesh.triangles.reshape(-1, 3)
        if np.ptp(points @ plane.imag) > np.ptp(points @ plane.real):
            plane *= 1j
        plane *= np.sign(plane.real[abs(plane.real).argmax()])
        return self._mesh._replace(
            triangles=self._mesh.triangles @ np.stack([plane.real, plane.imag, up], axis=1)
        )

    def _levels(self, corners: Floats, areas: Floats) -> list[float]:
        heights = corners.mean(axis=1)
        order = heights.argsort()
        heights, areas = heights[order], areas[order] * (np.ptp(corners, axis=1)[order] < self._tolerance)
        groups = np.cumsum(np.diff(heights, prepend=heights[0]) > self._tolerance)
        totals, sums = np.bincount(groups, areas), np.bincount(groups, areas * heights)
        largest = np.argsort(-totals)[:_MOST_LEVELS]
        return [float(sums[group] / totals[group]) for group in largest if totals[group] >= self._least_area]
