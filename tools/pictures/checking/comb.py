"""Lays a comb over a row of bars, with a tooth along each, through perspective and round a mug."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial

from .patch import Floats, Patch, Points

# Where a bar and the gaps beside it are sampled, in pitches from its centre.
ACROSS = (np.arange(12) - 5.5) / 12
MIDLINE = slice(5, 7)  # of ACROSS
GAPS = [0, -1]

_NEAR_AXIS = np.linspace(-0.2, 0.2, 5)  # pitches; even the shortest bar covers this
_RHYTHM = np.exp(1j * math.tau * ACROSS)
_LEAST_GRAY_SHARE = 0.5  # of the contrast in colour; with less, gray is not what shows the bars best
_LEANS = np.linspace(-1.5, 1.5, 31)  # pitches sideways for each pitch along a bar
_CROWDINGS = (0.5, 1, 1.5, 2, 2.5)  # a row that wraps a quarter of a turn has 1.2
_CLEARLY_BETTER = 1.5
_LUMA = np.array([0.299, 0.587, 0.114])


@dataclass(frozen=True)
class Comb:
    """For each bar: its centre, the step to the next, and a step of one pitch along its length."""

    centres: Points
    steps: Points
    ups: Points

    @classmethod
    def through(cls, numbers: Floats, points: Points, count: int) -> "Comb":
        """Teeth 0 to `count` - 1, on a smooth curve through some of them."""
        curve = np.polyfit(numbers, points, 2)
        teeth = np.arange(count)
        return cls(np.polyval(curve, teeth), np.polyval(np.polyder(curve), teeth), np.full(count, 1j))

    def grid(self, across: Floats, along: Floats) -> Points:
        """Points by tooth, by offset across it, and by offset along it."""
        centres, steps, ups = (part[:, None, None] for part in (self.centres, self.steps, self.ups))
        return np.asarray(centres + steps * across[:, None] + ups * along)

    def extended(self, before: int, after: int) -> "Comb":
        """With more teeth, which go straight on at both ends."""
        first = self.centres[0] + self.steps[0] * np.arange(-before, 0)
        last = self.centres[-1] + self.steps[-1] * np.arange(1, after + 1)
        steps, ups = (np.pad(part, (before, after), "edge") for part in (self.steps, self.ups))
        return Comb(np.concatenate([first, self.centres, last]), steps, ups)


def wrapped(comb: Comb, patch: Patch) -> Comb:
    """Round a mug the bars crowd towards both ends, which the end bars and the middle one do not show."""
    gray = np.asarray(patch.image.convert("L"), np.float32)
    places = np.linspace(-1, 1, len(comb.centres))

    def crowded(amount: float) -> Comb:
        centres = comb.centres + comb.steps * amount * (places - places**3)
        return replace(comb, centres=centres, steps=np.gradient(centres, edge_order=2))

    def rhythm(each: Comb) -> float:
        return float(abs(patch.sample(gray, each.grid(ACROSS, _NEAR_AXIS)).mean(axis=(0, 2)) @ _RHYTHM))

    best = max(map(crowded, _CROWDINGS), key=rhythm)
    return best if rhythm(best) > _CLEARLY_BETTER * rhythm(comb) else comb


def ink_plane(patch: Patch, comb: Comb) -> Floats:
    """The patch as one number a pixel, which is higher on the bars than between them."""
    colours = np.asarray(patch.image.convert("RGB"), np.float32)
    points = comb.grid(ACROSS, _NEAR_AXIS)
    contrast = np.array(
        [(patch.sample(colours[..., band], points).mean(axis=(0, 2)) @ _RHYTHM).real for band in range(3)]
    )
    in_gray, in_colour = contrast @ _LUMA, math.sqrt(np.mean(contrast**2))
    is_gray_clear = abs(in_gray) >= _LEAST_GRAY_SHARE * in_colour
    mix = math.copysign(1, in_gray) * _LUMA if is_gray_clear else contrast / abs(contrast).sum()
    return np.asarray(colours @ mix.astype(np.float32))


def leaned(comb: Comb, patch: Patch, ink: Floats) -> Comb:
    """Gives all teeth the lean at which the bars' rhythm is strongest. A slanted photograph shears them."""
    along = np.linspace(-0.8, 0.8, 17)
    waves = patch.sample(ink, comb.grid(ACROSS, along)).transpose(0, 2, 1) @ _RHYTHM
    strengths = abs(waves @ np.exp(-1j * math.tau * np.outer(along, _LEANS))).sum(axis=0)
    return replace(comb, ups=comb.ups + comb.steps * _LEANS[strengths.argmax()])


def aligned(comb: Comb, patch: Patch, ink: Floats) -> Comb:
    """Moves the teeth onto the bars and leans them as the bars lean, by the phase of the bars' rhythm."""

    def rhythm(along: Floats) -> Points:
        return np.asarray(patch.sample(ink, comb.grid(ACROSS, along)).mean(axis=2) @ _RHYTHM)

    waves = np.convolve(rhythm(_NEAR_AXIS), [1, 2, 3, 2, 1], "same")
    shifts = np.unwrap(np.angle(waves)) / math.tau
    shifts -= np.round(np.median(shifts))
    centres = comb.centres + comb.steps * _smooth(shifts, abs(waves), 3)
    comb = replace(comb, centres=centres, steps=np.gradient(centres, edge_order=2))
    # Near the axis a phase cannot be mistaken for the next bar's; further out it is more exact.
    for reach in (0.4, 0.9):
        along = reach * np.linspace(0.6, 1.4, 5)
        twists = np.convolve(rhythm(along) * rhythm(-along).conj(), np.ones(3), "same")
        leans = _smooth(np.angle(twists) / (math.tau * 2 * reach), abs(twists), 1)
        comb = replace(comb, ups=comb.ups + comb.steps * leans)
    return comb


def centred(comb: Comb, offsets: Floats, weights: Floats) -> Comb:
    """Moves the teeth lengthwise onto the curve that most of the bars' middles lie on."""
    curve = np.full(len(offsets), np.median(offsets[weights > 0]))
    for tolerance in (0.3, 0.15, 0.08):
        curve = _smooth(offsets, weights / (1 + ((offsets - curve) / tolerance) ** 2) ** 2, 2)
    return replace(comb, centres=comb.centres + comb.ups * curve)


def _smooth(values: Floats, weights: Floats, degree: int) -> Floats:
    teeth = np.arange(len(values))
    shares = np.sqrt(weights / (weights.max() or 1)) + 1e-4
    return np.asarray(Polynomial.fit(teeth, values, degree, w=shares)(teeth))
