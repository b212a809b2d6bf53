"""Shows a print to the board's reader in simulated hand-held views. They are the same for every print."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageFilter

from spotscan import Scanner

from ...cards import geometry
from ...simulator.conditions import Hold
from ...simulator.placement import FOCAL_LENGTH, Placement, place
from ..loading import CAMERA_SIZE, border_shade
from .measuring import Bars

NEAREST_SHARP_MM = 80  # assumed of the lens
FIELD_OF_VIEW = round(2 * math.degrees(math.atan(CAMERA_SIZE[0] / 2 / FOCAL_LENGTH)))
FINEST_PRINTED_MM = 0.3  # assumed of the printer, for a bar and for a gap

_SEED = 12
_BLACK = 15  # the gray that the camera gives the darkest ink
_ENDS = -20, 14  # pitches from the middle bar to the ends of what is shown; the card spans -19.3 to 12.9
_LEAST_HALF_HEIGHT = 4.5  # pitches; the card has 4
_PITCHES = 3.5, 4, 4.5, 5, 6, 7, 9  # pixels, tried for the smallest width
_VIEWS_A_PITCH = 4


class Kind(NamedTuple):
    name: str  # as in "the tilted views"
    views: int
    hold: Hold
    blur: float = 0.6  # standard deviation in pixels
    shake: float = 0  # length of the streak in pitches
    light: float = 0.75  # gray levels in the frame for each of the picture's
    noise: float = 2.5  # standard deviation in gray levels


KINDS = (
    Kind("steady", 5, Hold(pitch=(6, 8))),
    Kind("tilted", 4, Hold(pitch=(6.5, 7.5), tilt=(25, 40))),
    Kind("distant", 4, Hold(pitch=(4.5, 5))),
    Kind("blurred", 4, Hold(pitch=(6.5, 7.5)), blur=1.3),
    Kind("shaken", 4, Hold(pitch=(6, 8)), shake=0.4),
    Kind("dim", 4, Hold(pitch=(6, 8)), light=0.25, noise=3.5),
)
VIEWS = sum(kind.views for kind in KINDS)


class Margin(NamedTuple):
    missed: dict[str, int]  # views, by kind
    other_refs: list[int]  # that the reader took this print for
    least_pitch: float | None = None  # in the camera's pixels

    @property
    def views_read(self) -> int:
        return VIEWS - sum(self.missed.values())

    @property
    def percent(self) -> int:
        return 100 * self.views_read // VIEWS

    def least_pitch_mm(self, bar_width: float) -> float | None:
        """The camera must tell the bars apart from where it is still sharp, and so must the printer."""
        if self.least_pitch is None:
            return None
        thinnest = max(min(bar_width, 1 - bar_width), 0.1)
        return max(self.least_pitch * NEAREST_SHARP_MM / FOCAL_LENGTH, FINEST_PRINTED_MM / thinnest)


NO_MARGIN = Margin({kind.name: kind.views for kind in KINDS}, [])


def measure_margin(bars: Bars, ref: int) -> Margin:
    camera = _Camera(bars)
    missed: Counter[str] = Counter()
    others: set[int] = set()
    for number, kind in enumerate(KINDS):
        for refs in camera.scans(kind, number):
            missed[kind.name] += ref not in refs
            others |= refs - {ref}
    least_pitch = None
    if missed[KINDS[0].name] < KINDS[0].views:
        at_pitches = (Kind("", _VIEWS_A_PITCH, Hold(pitch=(pitch, pitch))) for pitch in _PITCHES)
        reading = (kind for kind in at_pitches if all(ref in refs for refs in camera.scans(kind, len(KINDS))))
        least_pitch = next((kind.hold.pitch[0] for kind in reading), None)
    return Margin(dict(+missed), sorted(others), least_pitch)


class _Camera:
    """Photographs the artwork in gray, cut out with a little of its surroundings, on a plain surface."""

    def __init__(self, bars: Bars) -> None:
        half = min(max(_LEAST_HALF_HEIGHT, float(bars.reaches.max()) + 1.5), 7.5)
        first, last = complex(_ENDS[0], -half), complex(_ENDS[1], half)
        start, end = bars.patch.to_pixel(first), bars.patch.to_pixel(last)
        self._artwork = bars.patch.image.convert("L").crop((start.real, start.imag, end.real, end.imag))
        self._surface = border_shade(self._artwork)
        self._middle_x = geometry.bar_x(geometry.BAR_COUNT // 2)
        self._us = self._middle_x + geometry.PITCH * np.array([first.real, last.real] * 2)
        self._vs = geometry.AXIS_Y + geometry.PITCH * np.repeat([-half, half], 2)
        self._scanner = Scanner(*CAMERA_SIZE)

    def scans(self, kind: Kind, series: int) -> Iterator[set[int]]:
        """The refs that are read in each view of a kind, leaving out those of any neighbour."""
        for index in range(kind.views):
            rng = np.random.default_rng([_SEED, series, index])
            placement = place(rng, kind.hold, CAMERA_SIZE, (0, 0, *CAMERA_SIZE))
            reads = self._scanner.scan(self._photograph(kind, placement, rng).tobytes())
            x, y = placement.project(self._middle_x, geometry.AXIS_Y)
            yield {read.ref for read in reads if math.hypot(read.x - x, read.y - y) < 2 * placement.pitch}

    def _photograph(self, kind: Kind, placement: Placement, rng: np.random.Generator) -> np.ndarray:
        xs, ys = placement.project(self._us, self._vs)
        streak = kind.shake * placement.pitch * np.exp(1j * rng.uniform(0, math.pi))
        shifts = streak * np.linspace(-0.375, 0.375, 4) if kind.shake else np.zeros(1)
        light = np.mean([self._project(xs + shift.real, ys + shift.imag, kind.blur) for shift in shifts], 0)
        grain = kind.noise * rng.standard_normal(light.shape, np.float32)
        return np.asarray(np.rint(_BLACK + kind.light * light + grain).clip(0, 255), np.uint8)

    def _project(self, xs: np.ndarray, ys: np.ndarray, blur: float) -> np.ndarray:
        """The artwork with its corners at four points of the frame. It is drawn at twice the size."""
        width, height = self._artwork.size
        equations, results = [], []
        for x, y, u, v in zip(2 * xs, 2 * ys, [0, width] * 2, [0, 0, height, height], strict=True):
            equations += [[x, y, 1, 0, 0, 0, -u * x, -u * y], [0, 0, 0, x, y, 1, -v * x, -v * y]]
            results += [u, v]
        fine = self._artwork.transform(
            (2 * CAMERA_SIZE[0], 2 * CAMERA_SIZE[1]),
            Image.Transform.PERSPECTIVE,
            np.linalg.solve(equations, results).tolist(),
            Image.Resampling.BILINEAR,
            fillcolor=self._surface,
        )
        return np.asarray(fine.filter(ImageFilter.GaussianBlur(2 * blur)).reduce(2), np.float32)
