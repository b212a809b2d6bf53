"""What a subject looks like at any point of its surface. Shapes are signed distances, in card units."""

import cmath
import math
from collections.abc import Callable, Sequence

import numpy as np
from PIL import Image, ImageDraw

from ..cards import geometry
from .conditions import Subject
from .fields import Field, as_field, inside, look_up, mix, smooth_noise
from .lettering import font, phrase
from .placement import Box

_TALLEST = geometry.bar_height(geometry.TOP_LEVEL)
_LIGHTEST = 240
_LEVEL_COUNT = geometry.TOP_LEVEL + 1
_DATA_BARS = [bar for bar in range(geometry.BAR_COUNT) if bar not in geometry.REFERENCE_BARS]


def outline(subject: Subject) -> Box:
    """The subject's edges, which may be infinitely far."""
    side = geometry.LOGO_X - geometry.LOGO_RADIUS - subject.margin * geometry.PITCH
    top = geometry.AXIS_Y - _TALLEST / 2 - subject.margin * geometry.PITCH
    return side, top, geometry.CARD_WIDTH - side, geometry.CARD_HEIGHT - top


def scramble(rng: np.random.Generator, levels: Sequence[int]) -> list[int]:
    """The same reference bars, with random data bars."""
    return [
        int(rng.integers(geometry.TOP_LEVEL + 1)) if bar in _DATA_BARS else level
        for bar, level in enumerate(levels)
    ]


def misprint(rng: np.random.Generator, levels: Sequence[int], count: int) -> list[int]:
    """The same bars, but `count` of the data bars have another level."""
    printed = list(levels)
    for bar in rng.choice(_DATA_BARS, count, replace=False):
        printed[bar] = (printed[bar] + int(rng.integers(1, _LEVEL_COUNT))) % _LEVEL_COUNT
    return printed


def paint(
    rng: np.random.Generator,
    subject: Subject,
    levels: Sequence[int | None],
    u: Field,
    v: Field,
    softness: float,
    behind: Field,
) -> Field:
    """Gray levels at the surface points (u, v), which are `softness` apart, with `behind` round the edges.

    A smudge hides each bar whose level is None.
    """
    contrast = rng.uniform(*subject.contrast)
    dark = rng.uniform(subject.darkest, _LIGHTEST - contrast)
    background, ink = rng.permutation([dark, dark + contrast]).tolist()

    half_width = rng.uniform(*subject.bar_width) * geometry.PITCH / 2
    shortest = _TALLEST / rng.uniform(*subject.height_ratio)
    heights = as_field(
        np.interp([level or 0 for level in levels], (0, geometry.TOP_LEVEL), (shortest, _TALLEST))
    )
    spread = rng.uniform(*subject.spread) * geometry.PITCH
    joined = rng.permutation(geometry.BAR_COUNT - 1)[: rng.choice(subject.joined_gaps)].tolist()
    logo_size = rng.uniform(*subject.logo_size)

    def figure(u: Field, v: Field) -> Field:
        distance = _bars(u, v, heights, half_width) - spread
        for gap in joined:
            distance = np.minimum(distance, _join(u, v, gap, heights, half_width))
        if subject.has_logo:
            distance = np.minimum(distance, _logo(u, v, logo_size))
        return inside(distance, softness)

    tone = _background(rng, subject, u, v, background, contrast, behind)
    if relief := rng.uniform(*subject.relief) * geometry.PITCH:
        light = rng.uniform(0, math.tau)
        tone = mix(tone, tone * 0.45, figure(u - relief * math.cos(light), v - relief * math.sin(light)))
    if subject.walls[1]:
        tone = mix(tone, ink, _walls(rng, figure, u, v, rng.uniform(*subject.walls) * geometry.PITCH))
    tone = mix(tone, ink, figure(u, v))
    if subject.has_caption:
        tone = mix(tone, ink, _caption(rng, u, v, softness))
    if covered := int(rng.choice(subject.covered_bars)):
        gray = rng.uniform(dark, dark + contrast)
        first = int(rng.choice([bar for bar in _DATA_BARS if bar + covered - 1 in _DATA_BARS]))
        tone = mix(tone, gray, inside(_smudge(u, first, covered), softness))
    for bar, level in enumerate(levels):
        if level is None:
            tone = mix(tone, rng.uniform(dark, dark + contrast), inside(_smudge(u, bar, 1), softness))

    left, top, right, bottom = outline(subject)
    edge = np.maximum(np.maximum(left - u, u - right), np.maximum(top - v, v - bottom))
    return mix(behind, tone, inside(edge, softness))


def _bars(u: Field, v: Field, heights: Field, half_width: float) -> Field:
    along = u - geometry.FIRST_BAR_X
    nearest = np.clip(np.rint(along / geometry.PITCH), 0, geometry.BAR_COUNT - 1)
    half_height = heights[nearest.astype(np.intp)] / 2
    # A bar that is wider than it is tall has straight ends.
    radius = np.minimum(half_width, half_height)
    sideways = np.maximum(np.abs(along - nearest * geometry.PITCH) - (half_width - radius), 0)
    upwards = np.maximum(np.abs(v - geometry.AXIS_Y) - (half_height - radius), 0)
    return as_field(np.sqrt(sideways**2 + upwards**2) - radius)


def _join(u: Field, v: Field, gap: int, heights: Field, half_width: float) -> Field:
    """Fills the gap after a bar, up to a notch just short of the lower neighbour's tip."""
    half_height = (min(heights[gap], heights[gap + 1]) - half_width) / 2
    sideways = np.abs(u - geometry.bar_x(gap + 0.5)) - geometry.PITCH / 2
    return as_field(np.maximum(sideways, np.abs(v - geometry.AXIS_Y) - half_height))


def _walls(
    rng: np.random.Generator, figure: Callable[[Field, Field], Field], u: Field, v: Field, depth: float
) -> Field:
    """The figure, swept down to its plate. The walls catch other light than the tops do."""
    offset = cmath.rect(depth, rng.uniform(-0.7, 0.7)) * float(rng.choice([-1, 1]))
    layers = [figure(u - share * offset.real, v - share * offset.imag) for share in (0.25, 0.5, 0.75, 1)]
    return as_field(np.max(layers, 0) * rng.uniform(0.75, 1))


def _logo(u: Field, v: Field, size: float) -> Field:
    """A disc with three curved slots: to a reader, as busy as the real logo."""
    x, y = (u - geometry.LOGO_X) / size, (v - geometry.AXIS_Y) / size
    distance = np.sqrt(x * x + y * y) - geometry.LOGO_RADIUS
    near = distance < 0
    x, y = x[near], y[near]
    for rise, half_length, half_thickness in ((-11, 20, 2.8), (-1, 17, 2.3), (9, 14, 1.9)):
        slot = np.maximum(np.abs(y - rise - x * x / 110) - half_thickness, np.abs(x) - half_length)
        distance[near] = np.maximum(distance[near], -slot)
    return as_field(distance * size)


def _smudge(u: Field, first: int, count: int) -> Field:
    return as_field(np.abs(u - geometry.bar_x(first + (count - 1) / 2)) - count * geometry.PITCH / 2)


def _caption(rng: np.random.Generator, u: Field, v: Field, softness: float) -> Field:
    """The cover of a line of text on one side of the bars, and of a progress line on the other."""
    text_gap, line_gap = (_TALLEST / 2 + rng.uniform(0.4, 1, 2) * geometry.PITCH).tolist()
    away = (v - geometry.AXIS_Y) * float(rng.choice([-1, 1]))

    strip = Image.new("L", (int(geometry.CARD_WIDTH), 40))
    ImageDraw.Draw(strip).text((20, 2), phrase(rng, 8), 255, font(int(rng.integers(16, 32))), anchor="lt")
    framed = np.pad(as_field(strip) / 255, 1)
    x, y = np.clip(u, 0, strip.width + 1), np.clip(away - text_gap + 3, 0, strip.height + 1)

    beside = away + line_gap + 1.5
    line = np.maximum(np.abs(beside) - 1.5, np.abs(u - geometry.CARD_WIDTH / 2) - 180)
    knob = np.hypot(u - rng.uniform(60, 340), beside) - 4.5
    return np.maximum(look_up(framed, x, y), inside(np.minimum(line, knob), softness))


def _background(
    rng: np.random.Generator,
    subject: Subject,
    u: Field,
    v: Field,
    tone: float,
    contrast: float,
    behind: Field,
) -> Field:
    match subject.materials[int(rng.integers(len(subject.materials)))]:
        case "plain":
            return np.full_like(u, tone)
        case "clear":
            return mix(behind, tone, as_field(rng.uniform(0.6, 0.8)))
        case "glitter":
            size = rng.uniform(2, 4)
            flakes = smooth_noise(rng, u / size, v / size)
            return as_field(tone + contrast * rng.uniform(0.5, 0.9) * flakes * np.abs(flakes))
        case "layered":  # the diagonal lines that a 3D printer's nozzle leaves
            return as_field(tone + contrast * rng.uniform(0.1, 0.3) * np.sin((u + v) / rng.uniform(0.8, 1.6)))
        case "wood":
            angle = rng.uniform(0, math.pi)
            along, across = (
                u * math.cos(angle) + v * math.sin(angle),
                v * math.cos(angle) - u * math.sin(angle),
            )
            rings = np.sin(across / rng.uniform(1.5, 5) + 4 * smooth_noise(rng, along / 150, across / 40))
            fibres = smooth_noise(rng, along / 50, across / 2.5)
            return as_field(tone + contrast * rng.uniform(0.1, 0.22) * (rings + fibres))
