"""A flat or curved surface before a pinhole camera.

Points on the surface are in the card's units. Pixel (0, 0) spans 0 to 1 both ways.
"""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..cards import geometry
from .conditions import Hold
from .fields import Field, Point, Size, as_field

Box = tuple[float, float, float, float]  # left, top, right, bottom
Matrix = NDArray[np.float64]

FOCAL_LENGTH = 300  # pixels, in a frame 320 wide: a field of view of 56°
_TRIES_AT_FULL_SIZE = 50

# What must be in view: the logo and the bars, and a little more.
_CLEARANCE = 3
_NEEDED = (
    geometry.LOGO_X - geometry.LOGO_RADIUS - _CLEARANCE,
    geometry.AXIS_Y - geometry.LOGO_RADIUS - _CLEARANCE,
    geometry.bar_x(geometry.BAR_COUNT - 1) + geometry.BAR_WIDTH / 2 + _CLEARANCE,
    geometry.AXIS_Y + geometry.LOGO_RADIUS + _CLEARANCE,
)


@dataclass(frozen=True)
class Placement:
    """The camera looks along z at the card's middle, which falls on the pixel `centre`."""

    centre: Point
    pitch: float  # pixels
    focal_length: float
    turn: Matrix  # from the card's axes to the camera's
    curvature: float = 0.0  # radians for each unit along the card

    @property
    def pixels_per_unit(self) -> float:
        return self.pitch / geometry.PITCH

    @property
    def _distance(self) -> float:
        return self.focal_length / self.pixels_per_unit

    def project(self, u: ArrayLike, v: ArrayLike) -> tuple[Matrix, Matrix]:
        """Where points of the surface fall in the frame."""
        along, across = np.broadcast_arrays(
            np.subtract(u, geometry.CARD_WIDTH / 2), np.subtract(v, geometry.AXIS_Y)
        )
        # The chord from the middle, in a form that also holds for a flat card.
        half_angle = along * self.curvature / 2
        chord = along * np.sinc(half_angle / np.pi)
        x, y, z = np.tensordot(self.turn, [chord * np.cos(half_angle), across, chord * np.sin(half_angle)], 1)
        scale = self.focal_length / (z + self._distance)
        return self.centre[0] + x * scale, self.centre[1] + y * scale

    def cast(self, x: Field, y: Field) -> tuple[Field, Field]:
        """The points of the surface that the frame's points show; far off the card where a ray misses."""
        x, y = x - self.centre[0], y - self.centre[1]
        dx, dy, dz = (a * x + b * y + c * self.focal_length for a, b, c in self.turn.T.tolist())
        ox, oy, oz = (-self._distance * self.turn[2]).tolist()
        # The nearer point where origin + t * direction meets k * (x² + z²) = 2z.
        k = self.curvature
        linear, constant = dz - k * (ox * dx + oz * dz), k * (ox * ox + oz * oz) - 2 * oz
        discriminant = linear * linear - k * constant * (dx * dx + dz * dz)
        t = constant / np.maximum(linear + np.sqrt(np.maximum(discriminant, 0)), 1e-3)
        along = ox + t * dx
        if k:
            along = np.where(discriminant > 0, np.arctan2(k * along, 1 - k * (oz + t * dz)) / k, 1e6)
        return as_field(along + geometry.CARD_WIDTH / 2), as_field(oy + t * dy + geometry.AXIS_Y)

    def bounds(self, part: Box) -> Box:
        """The box of pixels that holds a box of the surface."""
        x, y = self.project(np.linspace(part[0], part[2], 17), [[part[1]], [part[3]]])
        return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def rotation(roll: float, tilt: float = 0, towards: float = 0) -> Matrix:
    """A card tilted about a line in its own plane, then rolled about the line of sight. Degrees."""

    def about(axis: int, degrees: float) -> Matrix:
        i, j = (axis + 1) % 3, (axis + 2) % 3
        matrix = np.eye(3)
        matrix[i, i] = matrix[j, j] = math.cos(math.radians(degrees))
        matrix[j, i] = math.sin(math.radians(degrees))
        matrix[i, j] = -matrix[j, i]
        return matrix

    return about(2, roll + towards) @ about(0, tilt) @ about(2, -towards)


def zoom(size: Size) -> float:
    """What lengths in pixels are multiplied by in a frame of this size."""
    return size[0] / 320


def place(rng: np.random.Generator, hold: Hold, size: Size, room: Box) -> Placement:
    """A random placement with the whole code inside `room`."""
    mirror = np.diag([-1.0 if hold.is_mirrored else 1.0, 1, 1])
    for attempt in itertools.count():
        # Where the frame is the wrong shape for the condition, step back until the code fits.
        step_back = 0.97 ** max(0, attempt - _TRIES_AT_FULL_SIZE)
        centred = Placement(
            centre=(0, 0),
            pitch=rng.uniform(*hold.pitch) * zoom(size) * step_back,
            focal_length=FOCAL_LENGTH * zoom(size),
            turn=mirror @ rotation(rng.uniform(*hold.roll), rng.uniform(*hold.tilt), rng.uniform(0, 360)),
            curvature=math.radians(rng.uniform(*hold.wrap)) / geometry.CARD_WIDTH,
        )
        left, top, right, bottom = np.subtract(room, centred.bounds(_NEEDED)).tolist()
        if left < right and top < bottom:
            break
    return replace(centred, centre=(rng.uniform(left, right), rng.uniform(top, bottom)))
