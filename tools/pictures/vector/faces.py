"""Draws a model's faces as one picture, with all that is raised, sunk, cut or inlaid in a second colour."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ...errors import UserError
from ..page import Shape
from .outlines import LEAST_SHAPES, Pieces, closed_pieces
from .planes import Axis, Planes
from .projection import Floats, Projection
from .regions import Mask, Regions, grown, touching
from .sheet import Sheet, scale_for_shapes

MAX_TRIANGLES = 1_000_000
TOO_MANY_TRIANGLES = f"it has too many triangles: the limit is {MAX_TRIANGLES:,}; export it more coarsely"

_FLAT_MM = 0.04  # a smaller step is no step
_LEAST_HOLES = 5  # in one part of a face, which the tallest bars may divide
_LEAST_OF_A_CODE = 16  # marks
_SAME_PLACE = 3  # pixels
_MOST_PIXELS = 40_000_000
_PADDING = 0.1  # round each face, as a share of its shorter side


class _Face(NamedTuple):
    ink: NDArray[np.uint8]
    box: tuple[int, int, int, int]  # the part of the projection that `ink` shows
    marks: list[Shape]  # in the projection
    is_from_below: bool

    @property
    def is_inlaid(self) -> bool:
        return all(mark.height_mm == 0 for mark in self.marks)


def draw_model(triangles: Floats, name: str) -> Sheet:
    """`triangles` is in millimetres, and `name` is that of the file's format."""
    if not np.isfinite(triangles).all():
        raise UserError(f"the {name} is damaged: some of its coordinates are not numbers")
    extents = np.sort(np.ptp(triangles, axis=(0, 1))) if len(triangles) else np.zeros(3)
    if extents[1] <= 1e-9:
        raise UserError("the model is empty")
    tolerance = min(_FLAT_MM, extents[2] / 2000) if extents[2] < 1000 else extents[2] / 25_000
    scale = scale_for_shapes(extents[2], extents[1])
    planes = Planes(triangles - triangles.mean(axis=(0, 1)), tolerance)
    faces = [face for axis in planes.flat_axes() for face in _distinct(_flat_faces(axis, scale, tolerance))]
    if not any(len(face.marks) >= _LEAST_OF_A_CODE for face in faces):
        curved = [face for axis in planes.principal_axes() for face in _curved_faces(axis, scale, tolerance)]
        faces = sorted(curved, key=lambda face: len(face.marks))[-1:] or faces
    picture, shapes = _stacked(faces)
    rgba = picture.convert("RGBA").tobytes()
    return Sheet(rgba, picture.size, picture.width / scale, shapes=shapes, model=name)


def _flat_faces(axis: Axis, scale: float, tolerance: float) -> Iterator[_Face]:
    view = Projection(axis.triangles, scale)
    for sign, heights in ((1, view.highest), (-1, -view.lowest)):
        for level in axis.levels:
            relief = heights - np.float32(sign * level)
            ground = abs(relief) <= tolerance
            if not ground.any():
                continue
            regions = Regions(~ground, outside=True)
            holes = Pieces(regions, regions.holes(_LEAST_HOLES), np.zeros_like(ground))
            if holes.owners.any():
                ink = holes.mask() | touching(relief > tolerance, grown(ground))
                yield _face(ink * np.uint8(255), ground, _marks(holes, relief), sign)
            walls = view.section(level - sign * tolerance)
            if (walls & ~grown(grown(~ground))).any():
                inlays = closed_pieces(walls | ~ground)
                inlays = inlays.only(inlays.share_of(ground, inlays.mask()) > 0.5)
                if len(inlays.numbers) >= LEAST_SHAPES:
                    marks = [shape._replace(height_mm=0.0) for shape in inlays.shapes()]
                    yield _face(inlays.cover(), ground, marks, sign)
    # Bars with no plate, as in the file for the second colour. Their thickness is their height.
    solid = np.isfinite(view.highest)
    regions = Regions(solid)
    bodies = Pieces(regions, regions.holes(_LEAST_OF_A_CODE), np.zeros_like(solid))
    if bodies.owners.any():
        yield _face(bodies.mask() * np.uint8(255), solid, _marks(bodies, view.highest - view.lowest), 1)


def _curved_faces(axis: Axis, scale: float, tolerance: float) -> Iterator[_Face]:
    """With no flat ground to go by, the marks are what sudden steps enclose."""
    view = Projection(axis.triangles, scale)
    solid = np.isfinite(view.highest)
    for sign, heights in ((1, view.highest), (-1, -view.lowest)):
        surface = np.where(solid, heights, 0)
        steps = grown(solid) & grown(~solid)
        steps[1:-1] |= abs(np.diff(surface, 2, axis=0)) > 2 * tolerance
        steps[:, 1:-1] |= abs(np.diff(surface, 2, axis=1)) > 2 * tolerance
        pieces = closed_pieces(steps)
        if len(pieces.numbers) >= _LEAST_OF_A_CODE:
            marks = [mark._replace(height_mm=_step_at(mark, heights)) for mark in pieces.shapes()]
            yield _face(pieces.cover(), solid, marks, sign)


def _step_at(mark: Shape, heights: Floats) -> float | None:
    """From the mark's middle to the surface on both sides of it."""
    x, y = (mark.left + mark.right) // 2, (mark.top + mark.bottom) // 2
    is_upright = mark.right - mark.left < mark.bottom - mark.top
    sides = heights[y, [mark.left, mark.right - 1]] if is_upright else heights[[mark.top, mark.bottom - 1], x]
    return float(heights[y, x] - sides.mean()) if np.isfinite([heights[y, x], *sides]).all() else None


def _marks(holes: Pieces, relief: Floats) -> list[Shape]:
    """Each hole with its height where that is furthest from the face, since its sides may slope."""
    owners = holes.regions.paint(holes.owners.astype(np.int32))
    is_inside = owners > 0
    owners, heights = owners[is_inside], relief[is_inside]
    highest, lowest = np.zeros((2, holes.regions.count), np.float32)
    np.maximum.at(highest, owners, heights)
    np.minimum.at(lowest, owners, heights)
    furthest = np.where(highest > -lowest, highest, lowest)[holes.numbers].tolist()
    return [
        shape._replace(height_mm=height if np.isfinite(height) else None)
        for shape, height in zip(holes.shapes(), furthest, strict=True)
    ]


def _face(ink: NDArray[np.uint8], ground: Mask, marks: list[Shape], sign: int) -> _Face:
    left, top, right, bottom = box = Image.fromarray(ground | (ink > 0)).getbbox() or (0, 0, 1, 1)
    return _Face(ink[top:bottom, left:right].copy(), box, marks, sign < 0)


def _distinct(faces: Iterator[_Face]) -> list[_Face]:
    """Marks that go right through the model show on both sides of it, but are only one code."""
    kept: list[_Face] = []
    for face in sorted(faces, key=lambda face: (face.is_inlaid, -len(face.marks))):
        if not any(_repeats(face, other) for other in kept):
            kept.append(face)
    return kept


def _repeats(face: _Face, other: _Face) -> bool:
    own, others = (np.array([mark[:4] for mark in each.marks]) for each in (face, other))
    if len(own) * len(others) > 10**7:
        return False
    is_same = (abs(own[:, None] - others) <= _SAME_PLACE).all(axis=2)
    if face.is_inlaid and not other.is_inlaid:  # the feet of raised bars that were never joined to the plate
        return bool(is_same.any(axis=1).mean() > 0.8)
    # Among these marks the other face may have no more, or else this one lacks a bar.
    start, end = own[:, :2].min(axis=0), own[:, 2:].max(axis=0)
    reach = 0.05 * (end - start)
    is_among = ((others[:, 2:] > start - reach) & (others[:, :2] < end + reach)).all(axis=1)
    return bool(is_same.any(axis=1).all() and is_same.any(axis=0)[is_among].all())


def _stacked(faces: list[_Face]) -> tuple[Image.Image, list[Shape]]:
    """The faces one below the other, in black on white, each as it looks from outside."""
    if not faces:
        return Image.new("L", (640, 480), 255), []
    padding = round(_PADDING * max(min(face.ink.shape) for face in faces)) + 1
    width = max(face.ink.shape[1] for face in faces) + 2 * padding
    height = sum(face.ink.shape[0] + 2 * padding for face in faces)
    if width * height > _MOST_PIXELS:
        raise UserError("it has too many faces with marks on them; export only the part with the code")
    picture, shapes, y = Image.new("L", (width, height), 255), [], padding
    for ink, (left, top, right, _), marks, is_from_below in faces:
        picture.paste(Image.fromarray(255 - (ink[:, ::-1] if is_from_below else ink)), (padding, y))
        for mark in marks:
            start = padding + (right - mark.right if is_from_below else mark.left - left)
            end = start + mark.right - mark.left
            shapes.append(Shape(start, y + mark.top - top, end, y + mark.bottom - top, mark.height_mm))
        y += len(ink) + 2 * padding
    return picture, shapes
