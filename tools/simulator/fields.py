"""Arrays of floats over a grid, and ways to look up, mix and blur their values."""

import math

import numpy as np
from numpy.typing import NDArray

Field = NDArray[np.floating]
Pixels = NDArray[np.uint8]
Point = tuple[float, float]
Size = tuple[int, int]  # width, height


def as_field(values: object) -> Field:
    return np.asarray(values, np.float32)


def look_up(texture: Field, x: Field, y: Field) -> Field:
    """Bilinear interpolation in a texture that repeats without end."""
    height, width = texture.shape
    left, top = np.floor(x), np.floor(y)
    across, down = x - left, y - top
    column, row = left.astype(np.intp) % width, top.astype(np.intp) % height
    padded = np.pad(texture, (0, 1), "wrap").ravel()
    at = row * (width + 1) + column
    upper = mix(padded[at], padded[at + 1], across)
    lower = mix(padded[at + width + 1], padded[at + width + 2], across)
    return mix(upper, lower, down)


def smooth_noise(rng: np.random.Generator, x: Field, y: Field) -> Field:
    """From -1 to 1, changing over a distance of about 1."""
    return look_up(as_field(rng.uniform(-1, 1, (64, 64))), x, y)


def mix(under: Field | float, over: Field | float, share: Field) -> Field:
    return as_field(under + (over - under) * share)


def inside(distance: Field, softness: float) -> Field:
    """How much of a sample `softness` wide a shape covers, from the signed distance to its edge."""
    return as_field(np.clip(0.5 - distance / softness, 0, 1))


def blurred(light: Field, deviation: float, streak: float, angle: float, samples: int = 1) -> Field:
    """A Gaussian blur and a straight streak, both in pixels of `samples` samples each way.

    They are products in the spectrum, so the blur wraps round the edges.
    """
    fx = as_field(np.fft.rfftfreq(light.shape[1], 1 / samples))[None, :]
    fy = as_field(np.fft.fftfreq(light.shape[0], 1 / samples))[:, None]
    falloff = -2 * (math.pi * deviation) ** 2
    # The floor keeps the products clear of denormal floats, which are very slow.
    response = np.exp(np.maximum(falloff * (fx * fx + fy * fy), -20))
    if streak:
        response = response * np.sinc(streak * (fx * math.cos(angle) + fy * math.sin(angle)))
    return as_field(np.fft.irfft2(np.fft.rfft2(light) * response, light.shape))


def defocused(light: Field, diameter: float) -> Field:
    """A lens that is out of focus spreads each point evenly over a disc. It too wraps round the edges."""
    y, x = (np.fft.fftfreq(count, 1 / count) for count in light.shape)
    disc = inside(as_field(np.hypot(x[None, :], y[:, None]) - diameter / 2), 1)
    return as_field(np.fft.irfft2(np.fft.rfft2(light) * np.fft.rfft2(disc / disc.sum()), light.shape))


def binned(light: Field, samples: int) -> Field:
    """The mean of each square of samples, as a pixel gathers them."""
    total = sum(light[i::samples, j::samples] for i in range(samples) for j in range(samples))
    return as_field(total / samples**2)


def to_pixels(light: Field) -> Pixels:
    return np.asarray(np.clip(np.rint(light), 0, 255), np.uint8)
