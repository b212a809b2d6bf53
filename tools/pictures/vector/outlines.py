"""Turns the outlines of a laser file into the shapes that will be cut."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..page import Shape
from .regions import Indices, Mask, Regions, grown, touching

LEAST_SHAPES = 12  # side by side, before they may be bars

_BATCH = 1_000_000  # pixels that are drawn at once
_LEAST_EDGE = 8  # levels of any colour, between a shape that is filled and its surroundings


class Pieces(NamedTuple):
    """What lies inside closed outlines. It all falls out, so outlines within a piece do not count."""

    regions: Regions
    owners: Indices  # for each region, the piece that it is a part of, or else 0
    lines: Mask

    @property
    def numbers(self) -> Indices:
        return np.unique(self.owners[self.owners > 0])

    def only(self, is_kept: Mask) -> "Pieces":
        return self._replace(owners=self.owners * is_kept[self.owners])

    def share_of(self, mask: Mask, whole: Mask) -> NDArray[np.floating]:
        """For each piece, how much of its part of `whole` is in `mask`."""
        count = self.regions.count
        parts = (np.bincount(self.owners, self.regions.counts(each), count) for each in (mask & whole, whole))
        return np.asarray(next(parts) / np.maximum(next(parts), 1))

    def mask(self) -> Mask:
        return self.regions.paint(self.owners > 0)

    def cover(self) -> NDArray[np.uint8]:
        """255 on the pieces. A cut follows the middle of its line, so the line itself counts half."""
        mask = self.mask()
        inside = ~grown(grown(~mask)) | ~self.lines
        return np.asarray(mask * np.where(inside, np.uint8(255), np.uint8(128)))

    def shapes(self) -> list[Shape]:
        return [Shape._make([*box, None]) for box in self.regions.boxes[self.numbers].tolist()]


def closed_pieces(lines: Mask) -> Pieces:
    regions = Regions(lines)
    encloses = np.bincount(regions.parents[1:], regions.areas[1:], regions.count) > regions.areas / 8
    return Pieces(regions, regions.holes(LEAST_SHAPES, encloses), lines)


def draw_lines(segments: NDArray[np.floating], size: tuple[int, int]) -> Mask:
    """`segments` holds the two ends of each line, in pixels."""
    lines = np.zeros(size[::-1], bool)
    starts, spans = segments[:, 0], segments[:, 1] - segments[:, 0]
    steps = np.ceil(abs(spans).max(axis=1)).astype(int) + 1
    for which, step in batches(steps + 1):
        x, y = (starts[which] + spans[which] * (step / steps[which])[:, None]).astype(int).T
        lines[y.clip(0, size[1] - 1), x.clip(0, size[0] - 1)] = True
    return lines


def batches(counts: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Every pair (i, j) with j below counts[i], in batches of a bounded size."""
    ends = np.cumsum(counts)
    for part in np.split(np.arange(len(counts)), np.flatnonzero(np.diff(ends // _BATCH)) + 1):
        which = np.repeat(part, counts[part])
        if len(which):
            firsts = ends - counts
            yield which, np.arange(len(which)) + (firsts[which[0]] - firsts[which])


def as_cut(drawn: Image.Image, hairlines: Image.Image, fills: Image.Image) -> tuple[Image.Image, list[Shape]]:
    """Fills in the crowds of bare outlines on a page, and leaves all else as it is `drawn`.

    The other two pictures show the page with each stroke as a thin line, and with no strokes.
    """
    lines = _differs(hairlines, fills)
    pieces = closed_pieces(lines)
    if not pieces.owners.any():
        return drawn, []
    on_white = Image.alpha_composite(Image.new("RGBA", fills.size, "white"), fills)
    pieces = pieces.only(pieces.share_of(_edges(on_white), lines) < 0.5)
    heights, widths = np.diff(pieces.regions.boxes[pieces.numbers].reshape(-1, 2, 2), axis=1)[:, 0].T
    sizes = np.hypot(heights, widths)
    if len(sizes) < LEAST_SHAPES or sizes.max() < 1.5 * sizes.min():  # a table, or the frames of cards
        return drawn, []
    mask = pieces.mask()
    strokes = touching(_differs(drawn, fills), mask)
    is_dark = np.asarray(on_white.convert("L"))[mask].mean() < 128
    ink = Image.new("RGBA", drawn.size, "white" if is_dark else "black")
    ink.putalpha(Image.fromarray(pieces.cover()))
    return Image.alpha_composite(
        Image.composite(fills, drawn, Image.fromarray(strokes)), ink
    ), pieces.shapes()


def _differs(one: Image.Image, other: Image.Image) -> Mask:
    return np.asarray(np.asarray(one).view(np.uint32) != np.asarray(other).view(np.uint32))[..., 0]


def _edges(image: Image.Image) -> Mask:
    edges = np.zeros(image.size[::-1], bool)
    for band in image.split()[:3]:
        shades = np.asarray(band, np.int16)
        edges[1:-1] |= abs(shades[2:] - shades[:-2]) >= _LEAST_EDGE
        edges[:, 1:-1] |= abs(shades[:, 2:] - shades[:, :-2]) >= _LEAST_EDGE
    return grown(edges)
