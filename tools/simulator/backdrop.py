"""The clutter behind a code."""

import math

import numpy as np
from PIL import Image, ImageDraw

from .fields import Field, Size, as_field
from .lettering import font, phrase


def desk(rng: np.random.Generator, size: Size) -> Field:
    """Uneven light, and a pile of things: boxes, discs, cables, print and combs of stripes."""
    light = Image.fromarray(rng.integers(40, 210, (3, 4), np.uint8)).resize(size, Image.Resampling.BICUBIC)
    pen = ImageDraw.Draw(light)
    things = (_box, _disc, _cable, _print, _print, _comb)
    for choice in rng.integers(len(things), size=rng.integers(5, 15)):
        spot = complex(rng.uniform(0, size[0]), rng.uniform(0, size[1]))
        # A hundredth of the frame's width, in a random direction.
        step = complex(np.exp(1j * rng.uniform(0, math.tau))) * size[0] / 100
        things[choice](rng, pen, spot, step, int(rng.integers(256)))
    return as_field(light)


def _rectangle(
    pen: ImageDraw.ImageDraw, corner: complex, side: complex, other_side: complex, gray: int
) -> None:
    corners = corner, corner + side, corner + side + other_side, corner + other_side
    pen.polygon([(point.real, point.imag) for point in corners], gray)


def _box(rng: np.random.Generator, pen: ImageDraw.ImageDraw, spot: complex, step: complex, gray: int) -> None:
    _rectangle(pen, spot, step * rng.uniform(5, 45), 1j * step * rng.uniform(2, 25), gray)


def _disc(
    rng: np.random.Generator, pen: ImageDraw.ImageDraw, spot: complex, step: complex, gray: int
) -> None:
    pen.circle((spot.real, spot.imag), abs(step) * rng.uniform(2, 14), gray)


def _cable(
    rng: np.random.Generator, pen: ImageDraw.ImageDraw, spot: complex, step: complex, gray: int
) -> None:
    path = spot + np.cumsum(3 * step * np.exp(1j * np.cumsum(rng.normal(0, 0.2, 25))))
    pen.line([(point.real, point.imag) for point in path.tolist()], gray, math.ceil(abs(step)), "curve")


def _print(
    rng: np.random.Generator, pen: ImageDraw.ImageDraw, spot: complex, step: complex, gray: int
) -> None:
    lines = "\n".join(phrase(rng, 4) for _ in range(rng.integers(1, 4)))
    size = math.ceil(abs(step) * rng.uniform(3, 7))
    pen.text((spot.real, spot.imag), lines, 245 if gray > 127 else 10, font(size), anchor="mm")


def _comb(
    rng: np.random.Generator, pen: ImageDraw.ImageDraw, spot: complex, step: complex, gray: int
) -> None:
    period, length = step * rng.uniform(1, 2.8), 1j * step * rng.uniform(5, 14)
    for tooth in range(rng.integers(8, 30)):
        _rectangle(pen, spot + tooth * period, period * rng.uniform(0.2, 0.6), length, gray)
