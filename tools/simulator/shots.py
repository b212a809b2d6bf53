"""Puts a single frame together from a condition and a seed."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from spotscan import encode

from ..cards import geometry
from ..refs import MAX_REF
from . import artwork, backdrop
from .conditions import CONDITIONS, Exposure, Subject
from .fields import Pixels, Point, Size
from .placement import Placement, place
from .scene import Scene

_SMALLEST_SIDE = 32
_GAP_BETWEEN_CODES = 0.05  # of the frame's height, on each side of a code


@dataclass(frozen=True)
class Shot:
    pixels: Pixels  # rows of gray levels
    refs: list[int]  # of the valid codes in view
    ends: list[tuple[Point, Point]]  # the centres of the first and last bar of each code or look-alike

    def as_frame(self) -> tuple[bytes, int, int]:
        """The buffer, width and height that a Scanner takes."""
        height, width = self.pixels.shape
        return self.pixels.tobytes(), width, height


def shoot(condition: str, seed: int, index: int, *, ref: int | None = None, size: Size = (320, 240)) -> Shot:
    """Frame number `index` of a condition. The same arguments give the same pixels.

    `ref` is the first code's, and changes nothing else in the frame.
    """
    rng = seeded_generator(condition, CONDITIONS, seed, index, size)
    chosen = CONDITIONS[condition]
    if ref is not None and not (chosen.count and chosen.subject.is_valid):
        raise ValueError(f"the condition {condition!r} shows no code, so it takes no ref")
    scene = Scene(size)
    scene.light = backdrop.desk(rng, scene.grid_size)
    width, height = size
    gap = _GAP_BETWEEN_CODES * height if chosen.count > 1 else 0
    cuts = np.linspace(0, height, chosen.count + 1).tolist()
    placements = [
        place(rng, chosen.hold, size, (0, cuts[n] + gap, width, cuts[n + 1] - gap))
        for n in range(chosen.count)
    ]
    return photograph(rng, scene, chosen.subject, placements, chosen.exposure, ref)


def seeded_generator(
    name: str, known: Collection[str], seed: int, index: int, size: Size
) -> np.random.Generator:
    """Checks a request for a frame, and gives the random numbers that are its alone."""
    if name not in known:
        raise ValueError(f"unknown condition {name!r}; choose from {', '.join(known)}")
    if seed < 0 or index < 0:
        raise ValueError(f"seed and index cannot be negative, got {seed} and {index}")
    if min(size) < _SMALLEST_SIDE:
        raise ValueError(
            f"a frame must be at least {_SMALLEST_SIDE} pixels each way, got {size[0]}x{size[1]}"
        )
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index, *name.encode())))


def photograph(
    rng: np.random.Generator,
    scene: Scene,
    subject: Subject,
    placements: Sequence[Placement],
    exposure: Exposure,
    first_ref: int | None = None,
) -> Shot:
    """Adds a code at each placement, and takes the picture."""
    refs: list[int] = rng.integers(MAX_REF + 1, size=len(placements)).tolist()
    if first_ref is not None:
        refs[0] = first_ref
    ends = []
    aim, pitch = (0.0, 0.0), 0.0
    for ref, placement in zip(refs, placements, strict=True):
        levels = encode(ref)
        scene.add(rng, subject, levels if subject.is_valid else artwork.scramble(rng, levels), placement)
        ends.append((_bar_centre(placement, 0), _bar_centre(placement, geometry.BAR_COUNT - 1)))
        aim, pitch = _bar_centre(placement, rng.uniform(1, geometry.BAR_COUNT - 2)), placement.pitch
    return Shot(scene.expose(rng, exposure, aim, pitch), refs if subject.is_valid else [], ends)


def _bar_centre(placement: Placement, bar: float) -> Point:
    x, y = placement.project(geometry.bar_x(bar), geometry.AXIS_Y)
    return float(x), float(y)
