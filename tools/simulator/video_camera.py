"""A camera in a hand: where each pixel looks at each moment, and what the sensor records.

A point is the complex number x + yj. The scene is the picture that a pinhole camera at rest would take.
Times are in seconds, and a frame's time is that of its middle row.
"""

import cmath
import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .clip_kinds import Hand, Optics
from .conditions import Span
from .fields import Field, Pixels, Size, as_field, blurred, defocused, to_pixels
from .placement import zoom

Points = NDArray[np.complexfloating]

_SWAY_HZ = 0.6, 1.4
_TREMOR_HZ = 8, 12
_FLICKER_HZ = 100  # a lamp on 50 Hz mains
_BORDER = 8  # pixels drawn outside the frame, where blur that wraps round does no harm


class _Oscillation:
    """A motion in the plane: two sine waves at right angles, which never stray further than `reach`."""

    def __init__(self, rng: np.random.Generator, reach: float, hertz: Span) -> None:
        self.reach = reach
        self._speeds = math.tau * rng.uniform(*hertz, 2)
        self._phases = rng.uniform(0, math.tau, 2)

    def at(self, time: ArrayLike) -> Points:
        x, y = (np.sin(self._speeds[n] * np.asarray(time) + self._phases[n]) for n in range(2))
        return np.asarray(self.reach / math.sqrt(2) * (x + 1j * y), np.complex64)


class VideoCamera:
    def __init__(self, rng: np.random.Generator, hand: Hand, optics: Optics, size: Size) -> None:
        self.size = size
        scale = zoom(size)
        self._middle = complex(*size) / 2
        self._sway = _Oscillation(rng, rng.uniform(*hand.sway) * scale, _SWAY_HZ)
        self._tremor = _Oscillation(rng, rng.uniform(*hand.tremor) * scale, _TREMOR_HZ)
        # Only one of its two waves is used.
        self._twist = _Oscillation(rng, math.radians(rng.uniform(*hand.twist)) * math.sqrt(2), _SWAY_HZ)
        self._brightness = rng.uniform(*optics.brightness)
        self._flicker, self._flicker_phase = rng.uniform(*optics.flicker), rng.uniform(0, math.tau)
        self._barrel = rng.uniform(*optics.barrel)
        self._blur = rng.uniform(*optics.blur) * scale
        self._row_seconds = rng.uniform(*optics.readout_ms) / 1000 / size[1]
        self._noise = rng.uniform(*optics.noise)
        self.exposure_seconds = rng.uniform(*optics.exposure_ms) / 1000
        self._defocus = rng.uniform(*optics.defocus) * scale if optics.defocus[1] else 0
        self.border = math.ceil(_BORDER * scale)
        # The centres of the pixels, those of the border included.
        self.columns, self.rows = (as_field(np.arange(-self.border, n + self.border) + 0.5) for n in size)

    @property
    def reach(self) -> float:
        """The furthest that the hand moves any part of the picture, in pixels."""
        return self._sway.reach + self._tremor.reach + self._twist.reach / math.sqrt(2) * abs(self._middle)

    def row_time(self, y: Field, time: float) -> Field:
        """A rolling shutter takes the rows one after another."""
        return as_field(time + (y - self._middle.imag) * self._row_seconds)

    def look(self, x: Field, y: Field, time: float) -> Points:
        """The points of the scene that these points of a frame show."""
        moment = self.row_time(y, time)
        ray = (x - self._middle.real) + 1j * (y - self._middle.imag)
        # The lens's formula holds as far as the corners, and would fold over far beyond them.
        ray = ray * (1 + self._barrel * np.minimum((ray.real**2 + ray.imag**2) / abs(self._middle) ** 2, 1.2))
        turn = np.exp(1j * self._twist.at(moment).real)
        return np.asarray(ray * turn + (self._middle + self._shift(moment)), np.complex64)

    def record(self, rng: np.random.Generator, light: Field, time: float) -> Pixels:
        """The frame, from the light at each of `rows` and `columns`."""
        half = self.exposure_seconds / 2
        streak, angle = cmath.polar(complex(self._shift(time + half) - self._shift(time - half)))
        phase = math.tau * _FLICKER_HZ * self.row_time(self.rows[:, None], time) + self._flicker_phase
        gain = self._brightness * (1 + self._flicker * np.sin(phase))
        inner = slice(self.border, -self.border)
        if self._defocus:
            light = defocused(light, self._defocus)
        light = (blurred(light, self._blur, streak, angle) * gain)[inner, inner]
        return to_pixels(light + self._noise * rng.standard_normal(light.shape, np.float32))

    def _shift(self, time: ArrayLike) -> Points:
        return self._sway.at(time) + self._tremor.at(time)
