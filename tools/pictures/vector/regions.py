"""Splits a two-tone picture into its connected regions, and finds which lies inside which."""

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Indices = NDArray[np.integer]


class Regions:
    """The regions of both tones, numbered by their first pixel, so each comes after the one round it.

    Region 0 surrounds the picture, and has the tone `outside`. Set pixels also join at their corners.
    """

    def __init__(self, mask: Mask, *, outside: bool = False) -> None:
        padded = np.pad(mask, 1, constant_values=outside)
        self._shape, width = padded.shape, padded.shape[1]
        is_start = np.ones(padded.shape, bool)
        is_start[:, 1:] = padded[:, 1:] != padded[:, :-1]
        starts = np.flatnonzero(is_start)  # of the runs of one tone within a row
        self._lengths = np.diff(starts, append=padded.size)
        tones = padded.ravel()[starts]
        firsts, self._of_run = np.unique(_first_runs(starts, tones, width), return_inverse=True)
        self.count = len(firsts)
        self.is_set: Mask = tones[firsts]
        self.parents: Indices = self._of_run[np.maximum(firsts - 1, 0)]
        self.areas = np.bincount(self._of_run, self._lengths)
        rows, columns = np.divmod(starts, width)
        self.boxes = np.tile([padded.size, padded.size, 0, 0], (self.count, 1))  # left, top, right, bottom
        for side, places in enumerate((columns - 1, rows - 1, columns - 1 + self._lengths, rows)):
            (np.minimum if side < 2 else np.maximum).at(self.boxes[:, side], self._of_run, places)

    def paint(self, values: NDArray[np.generic]) -> np.ndarray:
        """A picture in which each pixel has its region's value."""
        return np.repeat(values[self._of_run], self._lengths).reshape(self._shape)[1:-1, 1:-1]

    def counts(self, mask: Mask) -> Indices:
        """How many of the mask's pixels each region has."""
        starts = np.cumsum(self._lengths) - self._lengths
        runs = np.searchsorted(starts, np.flatnonzero(np.pad(mask, 1)), "right") - 1
        return np.bincount(self._of_run[runs], minlength=self.count)

    def holes(self, least: int, worth: Indices | None = None) -> Indices:
        """For each region, the hole that it is or lies in, or else 0.

        A hole is a set region inside a clear one that has at least `least` of them. `worth` says for how
        many each region counts.
        """
        worth = np.ones(self.count, int) if worth is None else worth
        is_hole = self.is_set & (worth > 0)
        is_hole[0] = False
        is_face = np.bincount(self.parents[is_hole], worth[is_hole], self.count) >= least
        is_hole &= is_face[self.parents]
        owners = np.where(is_hole | is_face, np.arange(self.count), self.parents)
        return np.asarray((np.arange(self.count) * is_hole)[_roots(owners)])


def touching(mask: Mask, seeds: Mask) -> Mask:
    """The regions of the mask that hold a seed."""
    regions = Regions(mask)
    return regions.paint(regions.is_set & (regions.counts(seeds & mask) > 0))


def grown(mask: Mask) -> Mask:
    """With one more pixel all round."""
    wide = mask.copy()
    wide[:, 1:] |= mask[:, :-1]
    wide[:, :-1] |= mask[:, 1:]
    result = wide.copy()
    result[1:] |= wide[:-1]
    result[:-1] |= wide[1:]
    return result


def _first_runs(starts: Indices, tones: Mask, width: int) -> Indices:
    """For each run, the first run of its region. This is union-find, on all pairs of neighbours at once."""
    runs = np.arange(len(starts))
    pairs = []
    # Two runs that touch do so at the start of one of them.
    for step in (width, -width, width - 1, -width - 1):
        places = starts + step
        others = np.searchsorted(starts, places, "right") - 1
        is_inside = (places >= 0) & (places < starts[-1] + width)
        may_join = True if step % width == 0 else tones
        is_joined = is_inside & may_join & (tones[others] == tones)
        pairs.append(np.stack([runs[is_joined], others[is_joined]]))
    links = np.concatenate(pairs, axis=1)
    firsts: Indices = runs
    while links.size:
        np.minimum.at(firsts, links.max(axis=0), links.min(axis=0))
        firsts = _roots(firsts)
        links = firsts[links]
        links = links[:, links[0] != links[1]]
    return firsts


def _roots(parents: Indices) -> Indices:
    while not np.array_equal(grandparents := parents[parents], parents):
        parents = grandparents
    return parents
