"""The light that reaches the lens, and what the sensor makes of it."""

import math
from collections.abc import Sequence

import numpy as np

from . import artwork
from .conditions import Exposure, Subject
from .fields import Field, Pixels, Point, Size, as_field, binned, blurred, to_pixels
from .placement import Placement, zoom

_SAMPLES = 2  # along each side of a pixel
_BORDER = 8  # pixels drawn outside the frame, where blur that wraps round does no harm


class Scene:
    """A grid of samples, finer and a little larger than the frame."""

    def __init__(self, size: Size) -> None:
        self._size = size
        self._border = math.ceil(_BORDER * zoom(size))
        self.grid_size = (size[0] + 2 * self._border) * _SAMPLES, (size[1] + 2 * self._border) * _SAMPLES
        self._x, self._y = (as_field((np.arange(n) + 0.5) / _SAMPLES - self._border) for n in self.grid_size)
        self.light: Field = np.zeros(self.grid_size[::-1], np.float32)

    def add(
        self, rng: np.random.Generator, subject: Subject, levels: Sequence[int], placement: Placement
    ) -> None:
        rows = columns = slice(None)
        if math.isfinite(subject.margin):
            left, top, right, bottom = placement.bounds(artwork.outline(subject))
            columns = slice(*np.searchsorted(self._x, (left - 1, right + 1)))
            rows = slice(*np.searchsorted(self._y, (top - 1, bottom + 1)))
        u, v = placement.cast(self._x[None, columns], self._y[rows, None])
        softness = 1 / (_SAMPLES * placement.pixels_per_unit)
        self.light[rows, columns] = artwork.paint(
            rng, subject, levels, u, v, softness, self.light[rows, columns]
        )

    def expose(self, rng: np.random.Generator, exposure: Exposure, aim: Point, pitch: float) -> Pixels:
        """The frame. A shadow's edge passes through `aim`; shake is measured in `pitch`."""
        light = self._blur(rng, exposure, pitch, self._shade(rng, exposure, aim))
        skip = self._border * _SAMPLES
        grain = rng.standard_normal(self._size[::-1], np.float32) * rng.uniform(*exposure.noise)
        return to_pixels(binned(light[skip:-skip, skip:-skip], _SAMPLES) + grain)

    def _shade(self, rng: np.random.Generator, exposure: Exposure, aim: Point) -> Field:
        light, scale = self.light, zoom(self._size)
        x, y = self._x[None, :], self._y[:, None]
        if depth := rng.uniform(*exposure.shadow):
            angle, penumbra = rng.uniform(0, math.tau), rng.uniform(8, 40) * scale
            past = np.clip(
                ((x - aim[0]) * math.cos(angle) + (y - aim[1]) * math.sin(angle)) / penumbra + 0.5, 0, 1
            )
            light = as_field(light * (1 - depth * past * past * (3 - 2 * past)))
        if glare := rng.uniform(*exposure.glare):
            spot_x, spot_y = rng.normal(aim, 60 * scale).tolist()
            reach = 50 * scale
            light = as_field(
                light
                + glare * np.exp(-(((x - spot_x) / reach) ** 2)) * np.exp(-(((y - spot_y) / reach) ** 2))
            )
        return light

    def _blur(self, rng: np.random.Generator, exposure: Exposure, pitch: float, light: Field) -> Field:
        deviation = rng.uniform(*exposure.blur) * zoom(self._size)
        streak = rng.uniform(*exposure.shake) * pitch
        return blurred(light, deviation, streak, rng.uniform(0, math.pi) if streak else 0, _SAMPLES)
