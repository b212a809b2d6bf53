"""Turns the outlines of a laser file into the shapes that will be cut."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageChops

from ..page import Shape
from .regions import Indices, Mask, Regions, grown, touching

LEAST_SHAPES = 12  # side by side, before they may be bars

_BATCH = 1_000_000  # pixels that are drawn at once
_LEAST_WINDING = 2  # an outline's length, against that of its box
_LEAST_PRINT = 0.001  # edges inside an outline, as a share of it, that make it the frame of something printed
# Steps in any colour, between a shape and its surroundings.
_LEAST_EDGE = 3
_LEAST_TINT = 8
_PALE_GRAY = 56  # OpenSCAD and FreeCAD fill their outlines with lightgray and #ccc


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
        return [Shape._make([*box, None, False]) for box in self.regions.boxes[self.numbers].tolist()]


def closed_pieces(lines: Mask) -> Pieces:
    regions = Regions(lines)
    encloses = np.bincount(regions.parents[1:], regions.areas[1:], regions.count) > regions.areas / 8
    worth = np.where(_are_combs(regions, lines), LEAST_SHAPES, encloses)
    return Pieces(regions, regions.holes(LEAST_SHAPES, worth), lines)


def _are_combs(regions: Regions, lines: Mask) -> Mask:
    """Which outlines wind so much that one may go round a whole row of joined bars, as a pendant's does."""
    borders = regions.counts(grown(lines)) * ~regions.is_set
    sides = regions.boxes[:, 2:] - regions.boxes[:, :2]
    has_crowd = np.bincount(regions.parents, minlength=regions.count) >= LEAST_SHAPES
    is_winding = (borders > _LEAST_WINDING * 2 * sides.sum(axis=1)) & ~has_crowd
    is_winding[0] = False
    return np.bincount(regions.parents[is_winding], minlength=regions.count) > 0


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
    on_white = _on_white(fills)
    is_bold = grown(grown(_stands_out(drawn, on_white) | _stands_out(hairlines, on_white)))
    edges = _edges(on_white, is_bold)
    is_frame = pieces.share_of(edges, ~grown(grown(grown(lines)))) > _LEAST_PRINT
    pieces = pieces.only((pieces.share_of(edges, lines) < 0.5) & ~is_frame)
    heights, widths = np.diff(pieces.regions.boxes[pieces.numbers].reshape(-1, 2, 2), axis=1)[:, 0].T
    sizes = np.hypot(heights, widths)
    is_row = len(sizes) >= LEAST_SHAPES and sizes.max() >= 1.5 * sizes.min()  # no table or frames of cards
    if not (is_row or _are_combs(pieces.regions, lines)[pieces.numbers].any()):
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


def _on_white(image: Image.Image) -> Image.Image:
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def _stands_out(stroked: Image.Image, fills: Image.Image) -> Mask:
    return _extremes(ImageChops.difference(_on_white(stroked), fills))[1] > _PALE_GRAY


def _edges(fills: Image.Image, is_bold: Mask) -> Mask:
    """Where a fill ends. A pale gray one under a bold stroke only marks the inside of an outline."""
    edges = np.zeros(fills.size[::-1], bool)
    for x, y in ((1, 0), (0, 1)):
        least, most = _extremes(
            ImageChops.difference(ImageChops.offset(fills, x, y), ImageChops.offset(fills, -x, -y))
        )
        edges |= (most > _PALE_GRAY) | (most - least >= _LEAST_TINT) | ((most >= _LEAST_EDGE) & ~is_bold)
    return grown(edges)


def _extremes(image: Image.Image) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """Each pixel's lowest and highest band."""
    bands = image.split()
    return np.asarray(reduce(ImageChops.darker, bands)), np.asarray(reduce(ImageChops.lighter, bands))
