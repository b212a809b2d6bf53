"""Measures the bars under a comb: where each one ends, and what lies round it. Lengths are in pitches."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .comb import ACROSS, GAPS, MIDLINE, Comb, aligned, centred, leaned
from .patch import Floats, Patch, Points

_SAMPLES_A_PITCH = 16
ALONG = np.arange(-6 * _SAMPLES_A_PITCH, 6 * _SAMPLES_A_PITCH + 1) / _SAMPLES_A_PITCH

_AXIS = len(ALONG) // 2
_CORE = slice(_AXIS - 2, _AXIS + 3)
BEYOND_TIP = 0.45  # where the background is sampled: clear of blur, and short of most neighbours
_NEIGHBOURS = 3  # on each side; they share a bar's light
_LONGEST_SPECK = 0.2  # a shorter break in a bar is glitter or a highlight, and not its end
_LEAST_INK = 0.3  # at a bar's centre; blur leaves a short bar paler than the others


@dataclass(frozen=True)
class Bars:
    comb: Comb
    patch: Patch
    ink: Floats  # the patch, as `ink_plane` gives it
    background: Floats  # by bar, in `ink`
    contrast: Floats
    cover: Floats  # by bar, ACROSS and ALONG: 0 is the background's shade and 1 the bars'
    reaches: Floats  # by bar, from the axis to each of its two tips

    @property
    def is_present(self) -> NDArray[np.bool_]:
        return np.asarray(self.cover[:, MIDLINE, _CORE].mean(axis=(1, 2)) > _LEAST_INK)

    @property
    def heights(self) -> Floats:
        return np.asarray(self.reaches.sum(axis=1))

    @property
    def offsets(self) -> Floats:
        """From the axis to each bar's middle."""
        return np.asarray(self.reaches[:, 1] - self.reaches[:, 0]) / 2

    @property
    def profiles(self) -> Floats:
        """The cover across each bar, on the axis."""
        return np.asarray(self.cover[:, :, _CORE].mean(axis=2))

    @property
    def insides(self) -> Points:
        """By bar, the points halfway to its two tips. On the axis, a line may join the bars or cut them."""
        return np.asarray(self.comb.centres[:, None] + self.comb.ups[:, None] * self.reaches * [-0.5, 0.5])

    def cover_at(self, points: Points, bar: int) -> Floats:
        """At any points of the patch, going by the shades at one bar."""
        return np.asarray((self.patch.sample(self.ink, points) - self.background[bar]) / self.contrast[bar])

    def tips(self, bar: int) -> tuple[complex, complex]:
        centre, up = self.comb.centres[bar], self.comb.ups[bar]
        return complex(centre - up * self.reaches[bar, 0]), complex(centre + up * self.reaches[bar, 1])


def fit_comb(comb: Comb, patch: Patch, ink: Floats) -> Comb:
    """From a rough comb, one that lies on the bars."""
    bars = measure(aligned(leaned(comb, patch, ink), patch, ink), patch, ink)
    if not bars.is_present.any():
        return bars.comb
    return aligned(centred(bars.comb, bars.offsets, bars.is_present.astype(float)), patch, ink)


def measure(comb: Comb, patch: Patch, ink: Floats, known: slice = slice(None)) -> Bars:
    """If only some teeth are `known` to lie on bars, the nearest of them give the others their shades."""
    samples = patch.sample(ink, comb.grid(ACROSS, ALONG))
    midlines = samples[:, MIDLINE].mean(axis=1)
    teeth = np.arange(len(samples))

    def local(shades: Floats) -> Floats:
        return np.asarray(np.interp(teeth, teeth[known], _running_median(shades[known])))[:, None]

    centres = midlines[:, _CORE].mean(axis=1)
    gaps = samples[:, GAPS, _CORE].mean(axis=2).min(axis=1)
    # Where many bars in a row are missing or have run together, their neighbourhood has no shades of its own.
    contrasts = centres - gaps
    typical = max(float(np.percentile(contrasts[known], 70)), 1e-3)
    is_clear = contrasts >= 0.4 * typical
    if is_clear.any():
        centres, gaps = (np.interp(teeth, teeth[is_clear], shades[is_clear]) for shades in (centres, gaps))
    bars, background = local(centres), local(gaps)
    # Blur fills the gaps in part, so the true background is known only once the tips are.
    reaches = _reaches((midlines - background) / np.maximum(bars - background, 1e-3))
    beyond = np.rint((reaches + BEYOND_TIP) * [-1, 1] * _SAMPLES_A_PITCH).astype(int) + _AXIS
    outside = np.take_along_axis(midlines, beyond.clip(0, len(ALONG) - 1), axis=1)
    background = np.minimum(background, local(outside.mean(axis=1)))
    contrast = np.maximum(bars - background, 1e-3)
    cover = (samples - background[..., None]) / contrast[..., None]
    reaches = _reaches(cover[:, MIDLINE].mean(axis=1))
    return Bars(comb, patch, ink, background.ravel(), contrast.ravel(), cover, reaches)


def _running_median(values: Floats) -> Floats:
    windows = sliding_window_view(np.pad(values, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1)
    return np.asarray(np.median(windows, axis=1))


def _reaches(midlines: Floats) -> Floats:
    """How far the cover stays above a half, from the axis outwards."""
    return np.array([[_reach(line[_AXIS::-1]), _reach(line[_AXIS:])] for line in midlines])


def _reach(cover: Floats) -> float:
    gain = np.cumsum(cover.clip(0, 1) - 0.5)
    lost = np.maximum.accumulate(gain) - gain > 0.5 * _LONGEST_SPECK * _SAMPLES_A_PITCH
    last = int(gain[: lost.argmax() if lost.any() else None].argmax())
    if last + 1 == len(cover) or cover[last] <= 0.5:
        return last / _SAMPLES_A_PITCH
    return (last + float((cover[last] - 0.5) / max(cover[last] - cover[last + 1], 1e-6))) / _SAMPLES_A_PITCH
