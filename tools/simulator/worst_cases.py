"""Frames made to cost a reader as much work as they can."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from .. import geometry
from .camera import Shot, photograph, start
from .conditions import Exposure, Subject
from .fields import Field, Size, as_field
from .placement import FOCAL_LENGTH, Placement, rotation, zoom
from .scene import Scene


def shoot_worst_case(name: str, seed: int, index: int, *, size: Size = (320, 240)) -> Shot:
    """As `shoot`, for a name in WORST_CASES. Its `refs` include codes that the frame's edge cuts."""
    rng = start(name, WORST_CASES, seed, index, size)
    return WORST_CASES[name](rng, size)


def _pattern(shade: Field) -> Shot:
    """From shades of -1 to 1."""
    return Shot(np.asarray(np.rint(127.5 + 127.5 * np.clip(shade, -1, 1)), np.uint8), [], [])


def _waves(rng: np.random.Generator, size: Size) -> tuple[Field, Field]:
    """Two sets of stripes at right angles, with a period such as bars have."""
    period, angle = rng.uniform(3, 12) * zoom(size), rng.uniform(0, math.pi)
    y, x = np.indices(size[::-1]) * math.tau / period
    cos, sin = math.cos(angle), math.sin(angle)
    return as_field(np.sin(x * cos + y * sin)), as_field(np.sin(y * cos - x * sin))


def _stripes(rng: np.random.Generator, size: Size) -> Shot:
    return _pattern(2 * _waves(rng, size)[0])


def _checkerboard(rng: np.random.Generator, size: Size) -> Shot:
    one_way, other_way = _waves(rng, size)
    return _pattern(4 * one_way * other_way)


def _noise(rng: np.random.Generator, size: Size) -> Shot:
    grain = int(rng.integers(1, 4))
    coarse = as_field(rng.uniform(-1, 1, size[::-1]))
    return _pattern(coarse.repeat(grain, 0)[: size[1]].repeat(grain, 1)[:, : size[0]])


def _page(subject: Subject, rng: np.random.Generator, size: Size) -> Shot:
    """Cards edge to edge all over the frame."""
    pitch, roll = rng.uniform(3, 5) * zoom(size), rng.uniform(0, 360)
    turn = rotation(roll)
    card = np.array([geometry.CARD_WIDTH, geometry.CARD_HEIGHT]) * pitch / geometry.PITCH
    reach = math.ceil(math.hypot(*size) / card[1] / 2)
    shift = rng.uniform(0, 1, 2)
    placements = []
    for cell in np.ndindex(2 * reach, 2 * reach):
        x, y = (turn[:2, :2] @ ((cell + shift - reach) * card) + np.divide(size, 2)).tolist()
        placement = Placement((x, y), pitch, FOCAL_LENGTH * zoom(size), turn)
        left, top, right, bottom = placement.bounds((0, 0, geometry.CARD_WIDTH, geometry.CARD_HEIGHT))
        if right > 0 and bottom > 0 and left < size[0] and top < size[1]:
            placements.append(placement)
    return photograph(rng, Scene(size), subject, placements, Exposure(blur=(0.3, 0.5)))


WORST_CASES: dict[str, Callable[[np.random.Generator, Size], Shot]] = {
    "stripes": _stripes,
    "checkerboard": _checkerboard,
    "noise": _noise,
    "page_of_codes": partial(_page, Subject()),
    "page_of_lookalikes": partial(_page, Subject(is_valid=False)),
}
