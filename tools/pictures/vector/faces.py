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
from .projection import Floats, Mesh, Projection, Role
from .regions import Mask, Regions, grown, touching
from .sheet import Sheet, scale_for_shapes

MAX_TRIANGLES = 1_000_000
TOO_MANY_TRIANGLES = f"it has too many triangles: the limit is {MAX_TRIANGLES:,}; export it more coarsely"

_FLAT_MM = 0.04  # a smaller step is no step
_LEAST_GAP = 3  # of those; a printer closes a smaller gap under a bar
_LEAST_HOLES = 5  # in one part of a face, which the tallest bars may divide
_LEAST_OF_A_CODE = 16  # marks
_SHARP_BEND = 0.3  # the change of slope from one pixel to the next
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


def draw_model(mesh: Mesh, name: str) -> Sheet:
    """`name` is that of the file's format."""
    mesh = mesh.only(mesh.roles != Role.GUIDE)
    if not np.isfinite(mesh.triangles).all():
        raise UserError(f"the {name} is damaged: some of its coordinates are not numbers")
    _, width, length = np.sort(np.ptp(mesh.triangles, axis=(0, 1))) if len(mesh.triangles) else np.zeros(3)
    if width <= 1e-9:
        raise UserError("the model is empty")
    tolerance = np.clip(_FLAT_MM, length / 25_000, length / 2000)  # its unit may be far from a millimetre
    scale = scale_for_shapes(length, width)
    mesh.triangles[:] -= mesh.triangles.mean(axis=(0, 1))
    planes = Planes(mesh, tolerance)
    faces = [face for axis in planes.flat_axes() for face in _distinct(_flat_faces(axis, scale, tolerance))]
    if not any(len(face.marks) >= _LEAST_OF_A_CODE for face in faces):
        # The face may be curved, or a line may join its bars into one mark.
        joined = (_distinct(_flat_faces(axis, scale, tolerance, least=1)) for axis in planes.flat_axes())
        faces = _curved_face(planes, scale, tolerance) or next(joined, [])
    picture, shapes = _stacked(faces)
    rgba = picture.convert("RGBA").tobytes()
    return Sheet(rgba, picture.size, picture.width / scale, shapes=shapes, model=name)


def _flat_faces(axis: Axis, scale: float, tolerance: float, least: int = _LEAST_HOLES) -> Iterator[_Face]:
    """Those that have at least `least` marks."""
    view = Projection(axis.mesh, scale, tolerance)
    for sign, heights in ((1, view.highest), (-1, -view.lowest)):
        for level in axis.levels:
            relief = heights - np.float32(sign * level)
            ground = abs(relief) <= tolerance
            if not ground.any():
                continue
            regions = Regions(~ground, outside=True)
            holes = Pieces(regions, regions.holes(least), np.zeros_like(ground))
            if holes.owners.any():
                ink = holes.mask() | touching(relief > tolerance, grown(ground))
                gap = _LEAST_GAP * tolerance
                marks = _with_loose_ones(_marks(holes, relief), view.section(level + sign * gap), gap)
                yield _face(ink * np.uint8(255), ground, marks, sign)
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
    bodies = Pieces(regions, regions.holes(_LEAST_OF_A_CODE if least > 1 else 1), np.zeros_like(solid))
    if bodies.owners.any():
        yield _face(bodies.mask() * np.uint8(255), solid, _marks(bodies, view.highest - view.lowest), 1)


def _curved_face(planes: Planes, scale: float, tolerance: float) -> list[_Face]:
    """The view that shows the most marks, as a camera that is square on to them would have it."""
    views = [
        (*found, mesh) for mesh in planes.principal_views() for found in _stepped(mesh, scale, tolerance)
    ]
    if not views:
        return []
    face, normal, mesh = max(views, key=lambda view: len(view[0].marks))
    aimed = [each for each, _ in _stepped(Planes(mesh, tolerance).turned(normal), scale, tolerance)]
    best = max([*aimed, face], key=lambda each: len(each.marks))
    return [best] * (len(best.marks) >= _LEAST_OF_A_CODE)


def _stepped(mesh: Mesh, scale: float, tolerance: float) -> Iterator[tuple[_Face, Floats]]:
    """With no flat ground to go by, marks are what sharp bends enclose. Each side comes with their normal."""
    view = Projection(mesh, scale, tolerance)
    solid = np.isfinite(view.highest)
    for sign, heights in ((1, view.highest), (-1, -view.lowest)):
        surface = np.where(solid, heights, 0) * scale
        bends = grown(solid) & grown(~solid)
        bends[1:-1] |= abs(np.diff(surface, 2, axis=0)) > _SHARP_BEND
        bends[:, 1:-1] |= abs(np.diff(surface, 2, axis=1)) > _SHARP_BEND
        pieces = closed_pieces(bends)
        if pieces.owners.any():
            marks = [mark._replace(height_mm=_step_at(mark, heights)) for mark in pieces.shapes()]
            yield _face(pieces.cover(), solid, marks, sign), _normal(marks, surface * sign)


def _normal(marks: list[Shape], surface: Floats) -> Floats:
    """The middle one among the surface's normals at the marks."""
    xs, ys = np.array([(mark.left + mark.right, mark.top + mark.bottom) for mark in marks]).T // 2
    slopes = surface[ys, xs + 1] - surface[ys, xs], surface[ys + 1, xs] - surface[ys, xs]
    return np.append(-np.median(slopes, axis=1), 1)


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


def _with_loose_ones(marks: list[Shape], walls: Mask, gap: float) -> list[Shape]:
    """`walls` are those that stand `gap` above the face. A higher mark that has none there floats."""
    walls = grown(walls)
    return [
        mark._replace(is_loose=not walls[mark.top : mark.bottom, mark.left : mark.right].any())
        if (mark.height_mm or 0) > 2 * gap
        else mark
        for mark in marks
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
            shapes.append(Shape(start, y + mark.top - top, end, y + mark.bottom - top, *mark[4:]))
        y += len(ink) + 2 * padding
    return picture, shapes
