"""The part of a picture round one row of bars, turned level and brought to one scale.

Points are complex numbers, x + y * 1j. In a patch they count pitches from the row's middle.
"""

import math

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..loading import border_shade
from ..page import Page

Points = NDArray[np.complexfloating]
Floats = NDArray[np.floating]

PIXELS_A_PITCH = 16
_REACH_ACROSS = 8  # pitches
_MOST_SOURCE_PITCH = 20  # pixels; a finer picture is averaged down first


class Patch:
    """`image` is RGB or gray. Where the picture ends, the shade of its border goes on."""

    def __init__(self, page: Page, middle: complex, step: complex, reach: int) -> None:
        """`step` leads from bar to bar in the picture, and `reach` is half the patch's length in pitches."""
        self._middle, self._step = middle, step
        self._corner = complex(-reach, -_REACH_ACROSS)
        corners = [self.to_picture(complex(x * reach, y * _REACH_ACROSS)) for x in (-1, 1) for y in (-1, 1)]
        xs, ys = np.real(corners), np.imag(corners)
        left, top = max(0, int(xs.min())), max(0, int(ys.min()))
        right, bottom = min(page.image.width, int(xs.max()) + 2), min(page.image.height, int(ys.max()) + 2)
        reduction = math.ceil(abs(step) / _MOST_SOURCE_PITCH)
        source = page.cut_out((left, top, right, bottom), reduction)
        origin = (corners[0] + (0.5 + 0.5j) - complex(left, top)) / reduction
        unit = step / (PIXELS_A_PITCH * reduction)
        level = source.transform(
            (2 * reach * PIXELS_A_PITCH, 2 * _REACH_ACROSS * PIXELS_A_PITCH),
            Image.Transform.AFFINE,
            (unit.real, -unit.imag, origin.real, unit.imag, unit.real, origin.imag),
            Image.Resampling.BICUBIC,
            fillcolor=tuple(border_shade(band) for band in source.split()),
        )
        # Bicubic resampling overshoots at edges, which would add contrast that the print lacks.
        extremes = np.reshape(source.getextrema(), (-1, 2))
        self.image = level.point(
            [shade for low, high in extremes for shade in np.arange(256).clip(low, high)]
        )

    def to_picture(self, point: complex) -> complex:
        return self._middle + point * self._step

    def from_picture(self, points: Points) -> Points:
        return (points - self._middle) / self._step

    def to_pixel(self, point: complex) -> complex:
        """In `image`, where pixel (0, 0) spans 0 to 1 both ways."""
        return (point - self._corner) * PIXELS_A_PITCH

    def sample(self, plane: Floats, points: Points) -> Floats:
        """The values at some points of an array that has the size of `image`."""
        pixels = (points - self._corner) * PIXELS_A_PITCH - (0.5 + 0.5j)
        x = np.clip(pixels.real, 0, plane.shape[1] - 1.001)
        y = np.clip(pixels.imag, 0, plane.shape[0] - 1.001)
        column, row = x.astype(int), y.astype(int)
        upper, lower = (
            plane[line, column] + (x - column) * (plane[line, column + 1] - plane[line, column])
            for line in (row, row + 1)
        )
        return np.asarray(upper + (y - row) * (lower - upper))
