"""Frames made to cost a reader as much work as they can."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from PIL import Image, ImageDraw

from ..cards import geometry
from .conditions import Exposure, Span, Subject
from .fields import Field, Size, as_field
from .lettering import font, phrase
from .placement import FOCAL_LENGTH, Placement, rotation, zoom
from .scene import Scene
from .shots import Shot, photograph, seeded_generator


def shoot_worst_case(name: str, seed: int, index: int, *, size: Size = (320, 240)) -> Shot:
    """As `shoot`, for a name in WORST_CASES. Its `refs` include codes that the frame's edge cuts."""
    rng = seeded_generator(name, WORST_CASES, seed, index, size)
    return WORST_CASES[name](rng, size)


def _pattern(shade: Field) -> Shot:
    """From shades of -1 to 1."""
    return Shot(np.asarray(np.rint(127.5 + 127.5 * np.clip(shade, -1, 1)), np.uint8), [], [])


def _turned_grid(rng: np.random.Generator, size: Size, pitch: Span = (3, 12)) -> tuple[Field, Field]:
    """Each pixel's place on axes at a random angle, in units of a pitch such as bars have."""
    period, angle = rng.uniform(*pitch) * zoom(size), rng.uniform(0, math.pi)
    y, x = np.indices(size[::-1]) / period
    cos, sin = math.cos(angle), math.sin(angle)
    return as_field(x * cos + y * sin), as_field(y * cos - x * sin)


def _waves(rng: np.random.Generator, size: Size) -> list[Field]:
    """Two sets of stripes at right angles."""
    return [np.sin(math.tau * place) for place in _turned_grid(rng, size)]


def _stripes(rng: np.random.Generator, size: Size) -> Shot:
    return _pattern(2 * _waves(rng, size)[0])


def _fine_stripes(rng: np.random.Generator, size: Size) -> Shot:
    """As many crests on a line as pixels can hold."""
    along, _ = _turned_grid(rng, size, (2, 3))
    return _pattern(np.sin(math.tau * along))


def _checkerboard(rng: np.random.Generator, size: Size) -> Shot:
    one_way, other_way = _waves(rng, size)
    return _pattern(4 * one_way * other_way)


def _noise(rng: np.random.Generator, size: Size) -> Shot:
    grain = int(rng.integers(1, 4))
    coarse = as_field(rng.uniform(-1, 1, size[::-1]))
    return _pattern(coarse.repeat(grain, 0)[: size[1]].repeat(grain, 1)[:, : size[0]])


def _barcodes(rng: np.random.Generator, size: Size) -> Shot:
    """Rows of combs as long and as tall as a code, so that each passes for one until it is measured."""
    along, across = _turned_grid(rng, size)
    is_tooth = (along % 1 < 0.5) & (along % 26 < geometry.BAR_COUNT) & (across % 6 < 4)
    return _pattern(as_field(np.where(is_tooth, -1, 1)))


def _waveforms(rng: np.random.Generator, size: Size) -> Shot:
    """Rows of bars of any height, with no ends, so that every 23 of them might be a code."""
    along, across = _turned_grid(rng, size, (3, 5))
    reaches = rng.uniform(0.4, 2.5, (256, 64))[
        np.floor(along).astype(int) % 256, (across // 6).astype(int) % 64
    ]
    depth = np.minimum(0.27 - abs(along % 1 - 0.5), reaches - abs(across % 6 - 3))
    return _pattern(as_field(8 * depth))


def _text(rng: np.random.Generator, size: Size) -> Shot:
    """Small print all over the frame, at any angle."""
    side, height = math.ceil(math.hypot(*size)), math.ceil(rng.uniform(10, 28) * zoom(size))
    sheet = Image.new("L", (side, side), 255)
    pen = ImageDraw.Draw(sheet)
    for top in range(0, side, height):
        pen.text((0, top), phrase(rng, side // height), 0, font(height))
    turned = as_field(sheet.rotate(rng.uniform(0, 360), Image.Resampling.BILINEAR))
    left, top = (side - size[0]) // 2, (side - size[1]) // 2
    return _pattern(turned[top : top + size[1], left : left + size[0]] / 127.5 - 1)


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
    "fine_stripes": _fine_stripes,
    "checkerboard": _checkerboard,
    "noise": _noise,
    "barcodes": _barcodes,
    "waveforms": _waveforms,
    "page_of_text": _text,
    "page_of_codes": partial(_page, Subject()),
    "page_of_lookalikes": partial(_page, Subject(is_valid=False)),
}
