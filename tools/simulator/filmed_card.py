"""A printed card before a video camera: where it is at each moment, and which pixels show it."""

import cmath
import math

import numpy as np
from numpy.typing import ArrayLike

from .clip_kinds import FRAMES_A_SECOND, REST_FRAME, Action
from .fields import Field, Point, as_field, binned, blurred
from .placement import Placement
from .printed_card import PrintedCard
from .video_camera import Points, VideoCamera

SAMPLES = 2  # along each side of a pixel
_SLIDE_FRAMES = 3


class FilmedCard:
    def __init__(
        self, card: PrintedCard, placement: Placement, action: Action, heading: float, camera: VideoCamera
    ) -> None:
        """`heading` is the direction, in degrees, that a sliding card comes from or goes to."""
        self._card, self._placement, self._action, self._camera = card, placement, action, camera
        self._way_out = cmath.rect(1.5 * math.hypot(*camera.size), math.radians(heading))

    def draw(self, seen: Points, time: float) -> tuple[Field, Field]:
        """The card's `look` for each pixel, given the point of the scene that each one shows."""
        camera = self._camera
        added, cover = np.zeros((2, *seen.shape), np.float32)
        # Only the pixels near the card are sampled.
        seen = seen - self._slide(camera.row_time(camera.rows[:, None], time))
        left, top, right, bottom = self._placement.bounds(self._card.box)
        is_near = (seen.real > left) & (seen.real < right) & (seen.imag > top) & (seen.imag < bottom)
        if not is_near.any():
            return added, cover
        rows, columns = (
            slice(at[0], at[-1] + 1) for at in map(np.flatnonzero, (is_near.any(1), is_near.any(0)))
        )
        within_pixel = (np.arange(SAMPLES) + 0.5) / SAMPLES - 0.5
        x = as_field(np.add.outer(camera.columns[columns], within_pixel)).reshape(1, -1)
        y = as_field(np.add.outer(camera.rows[rows], within_pixel)).reshape(-1, 1)
        points = self._look(x, y, time)
        samples = self._card.look(*self._placement.cast(points.real, points.imag), time)
        added[rows, columns], cover[rows, columns] = (binned(layer, SAMPLES) for layer in samples)

        half = camera.exposure_seconds / 2
        streak, angle = cmath.polar(complex(self._slide(time + half) - self._slide(time - half)))
        if streak:
            return _streaked(added, streak, angle), _streaked(cover, streak, angle)
        return added, cover

    def ends_in_view(self, time: float) -> tuple[Point, Point] | None:
        """The pixels of the first and last bar's centres, or None if no bar's centre is in the frame."""
        along, down = self._placement.project(*self._card.bar_centres())
        wanted = along + 1j * down
        # The lens and the shutter have no inverse, so the answer is approached in steps.
        guess = wanted + self._slide(time)
        for _ in range(10):
            guess = guess + 0.7 * (wanted - self._look(guess.real, guess.imag, time))
        x, y = guess.real, guess.imag
        width, height = self._camera.size
        if not np.any((x >= 0) & (x < width) & (y >= 0) & (y < height)):
            return None
        return (float(x[0]), float(y[0])), (float(x[-1]), float(y[-1]))

    def _slide(self, time: ArrayLike) -> Points:
        """How far the card is from its place on the desk. It moves most slowly when it is nearest."""
        since_rest = np.asarray(time) * FRAMES_A_SECOND - REST_FRAME
        away = {"arrives": -since_rest, "leaves": since_rest}.get(self._action, 0)
        return np.asarray(self._way_out * np.clip(away / _SLIDE_FRAMES, 0, 1) ** 2, np.complex64)

    def _look(self, x: Field, y: Field, time: float) -> Points:
        """As the camera's `look`, but with the card put back in its place."""
        return self._camera.look(x, y, time) - self._slide(self._camera.row_time(y, time))


def _streaked(layer: Field, streak: float, angle: float) -> Field:
    """A sliding card's streak is longer than the frame's border, so it needs more room not to wrap round."""
    spare = math.ceil(streak)
    return blurred(np.pad(layer, spare, "edge"), 0, streak, angle)[spare:-spare, spare:-spare]
