"""A card that is painted once, and then looked up in each frame of a clip. Lengths are in card units."""

import copy
import math
from collections.abc import Sequence

import numpy as np

from ..cards import geometry
from . import artwork
from .clip_kinds import FRAMES_A_SECOND, ClipKind
from .fields import Field, as_field, inside, look_up, mix

_CREASE_HEIGHT = 5, 11  # how far the top of a crease shifts the print
_CREASE_WIDTH = 45, 90  # from the top to where the paper is flat again
_REFLECTION_HZ = 0.7, 1.1  # trips along the code and back, each second
_THUMB_CLEARANCE = 0.5, 1.1  # pitches from the axis
_SKIN = 60, 200


class _Crease:
    """A ridge across the card. It shifts the print, and one of its slopes catches more light."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._place = geometry.bar_x(rng.uniform(2, geometry.BAR_COUNT - 3))
        self._slant = rng.uniform(-0.6, 0.6)
        self._width = rng.uniform(*_CREASE_WIDTH)
        self._shift_v = rng.uniform(*_CREASE_HEIGHT) * float(rng.choice([-1, 1]))
        self._shift_u = self._shift_v * rng.uniform(-0.6, 0.6)
        self._shading = rng.uniform(0.1, 0.25) * float(rng.choice([-1, 1]))

    def effect(self, u: Field, v: Field) -> tuple[Field, Field, Field]:
        """The shifts along and across the card, and the factor on its brightness."""
        past = (u - self._place - self._slant * (v - geometry.AXIS_Y)) / self._width
        height = np.maximum(1 - np.abs(past), 0)
        return height * self._shift_u, height * self._shift_v, 1 + self._shading * np.sign(past) * height


class _Thumb:
    """It reaches in from one long edge of the card. Its skin may be lighter or darker than the print."""

    def __init__(self, rng: np.random.Generator, kind: ClipKind) -> None:
        self._half_width = rng.uniform(*kind.thumb) * geometry.PITCH / 2
        self._place = geometry.bar_x(rng.uniform(2, geometry.BAR_COUNT - 3))
        self._side = float(rng.choice([-1, 1]))
        self._clearance = rng.uniform(*_THUMB_CLEARANCE) * geometry.PITCH
        self._seconds = (kind.fumbling_frames - 0.5) / FRAMES_A_SECOND
        self.gray = rng.uniform(*_SKIN)

    def distance(self, u: Field, v: Field, time: float) -> Field:
        place, clearance = self._place, self._clearance
        if self._seconds > 0:
            place += 3 * geometry.PITCH * math.sin(1.1 * time)
            clearance -= (
                1.5 * geometry.PITCH * (1 + math.sin(1.7 * time)) if time < self._seconds else -math.inf
            )
        radius = 0.7 * self._half_width
        beside = np.maximum(np.abs(u - place) - (self._half_width - radius), 0)
        beyond = np.maximum(clearance + radius - self._side * (v - geometry.AXIS_Y), 0)
        return as_field(np.hypot(beside, beyond) - radius)


class PrintedCard:
    def __init__(
        self, rng: np.random.Generator, kind: ClipKind, levels: Sequence[int | None], step: float
    ) -> None:
        """`step` is the distance between the samples of the painting."""
        self._creases = [_Crease(rng) for _ in range(rng.choice(kind.creases))]
        self._reflection_reach = rng.uniform(*kind.reflection) * geometry.PITCH / 2
        self._reflection_speed = math.tau * rng.uniform(*_REFLECTION_HZ)
        self._reflection_phase = rng.uniform(0, math.tau)
        self._step = step

        spare = 3 * step + len(self._creases) * _CREASE_HEIGHT[1]
        left, top, right, bottom = artwork.outline(kind.subject)
        self.box = left, top, right, bottom = left - spare, top - spare, right + spare, bottom + spare
        grid = np.meshgrid(as_field(np.arange(left, right, step)), as_field(np.arange(top, bottom, step)))
        u, v, shade = self._crumple(*grid)
        # Painting it before black and before white shows how much of the desk comes through.
        before_black, before_white = (
            artwork.paint(generator, kind.subject, levels, u, v, step, np.full_like(u, gray))
            for generator, gray in ((copy.deepcopy(rng), 0), (rng, 255))
        )
        self._light = before_black * shade
        self._cover = 1 - (before_white - before_black) / 255
        self._thumb = _Thumb(rng, kind) if kind.thumb[1] else None

    def look(self, u: Field, v: Field, time: float) -> tuple[Field, Field]:
        """The light that the card adds at these points, and the share of the desk's light that it stops."""
        rows, columns = self._light.shape
        x = np.clip((u - self.box[0]) / self._step, 0, columns - 1)
        y = np.clip((v - self.box[1]) / self._step, 0, rows - 1)
        light, cover = look_up(self._light, x, y), look_up(self._cover, x, y)
        if self._reflection_reach:
            middle = (geometry.BAR_COUNT - 1) / 2
            bar = middle * (1 + 0.8 * math.sin(self._reflection_speed * time + self._reflection_phase))
            distance = np.hypot(u - geometry.bar_x(bar), (v - geometry.AXIS_Y) / 2) - self._reflection_reach
            light = mix(light, 255 * cover, inside(distance - geometry.PITCH, 2 * geometry.PITCH) ** 2)
        if self._thumb:
            light = mix(light, self._thumb.gray * cover, inside(self._thumb.distance(u, v, time), self._step))
        return light, cover

    def bar_centres(self) -> tuple[Field, Field]:
        """Where the creases leave the middle of each bar."""
        flat_u = as_field([geometry.bar_x(bar) for bar in range(geometry.BAR_COUNT)])
        u, v = flat_u, np.full_like(flat_u, geometry.AXIS_Y)
        for _ in range(8):
            shown_u, shown_v, _ = self._crumple(u, v)
            u, v = u - (shown_u - flat_u), v - (shown_v - geometry.AXIS_Y)
        return u, v

    def _crumple(self, u: Field, v: Field) -> tuple[Field, Field, Field]:
        """The points of the flat print that appear at these places, and the factor on their brightness."""
        shown_u, shown_v, shade = u, v, np.ones_like(u)
        for crease in self._creases:
            along, across, factor = crease.effect(u, v)
            shown_u, shown_v, shade = shown_u + along, shown_v + across, shade * factor
        return shown_u, shown_v, shade
