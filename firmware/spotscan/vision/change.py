"""Tells whether the view has changed, from a sparse grid of spots of 2x2 pixels."""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16
from .arithmetic import zeros

if TYPE_CHECKING:
    from ..viper import object

_COLUMNS = const(24)
_ROWS = const(18)

# A spot has changed if it differs by this many halves of the mean difference, which noise seldom does.
_NOISE_HALVES = const(9)
_LEAST_CHANGE = const(8)  # gray levels
_SURE_CHANGE = const(25)
_LEAST_SPOTS = const(3)


@micropython.viper
def _compare(watch: object, frame: ptr8, width: int, height: int, threshold: int) -> int:
    """Takes the frame's spots, and counts those that differ from the reference by more than `threshold`.

    Each row of spots is first brought to the reference's brightness, within a factor of two, so that
    neither a change of exposure nor the bands of a flickering lamp count.
    With a `threshold` of 0, it only takes the spots.
    """
    spots = ptr8(watch.spots)
    reference = ptr8(watch.reference)
    step = width // _COLUMNS
    count = total = 0
    for row in range(_ROWS):
        pixel = (2 * row + 1) * height // (2 * _ROWS) * width + (step >> 1) - (row & 1)
        first = row * _COLUMNS
        before = now = 1
        for spot in range(first, first + _COLUMNS):
            level = (
                frame[pixel] + frame[pixel + 1] + frame[pixel + width] + frame[pixel + width + 1] + 2
            ) >> 2
            spots[spot] = level
            now += level
            before += reference[spot]
            pixel += step
        if threshold == 0:
            continue
        gain = 512 if before > 2 * now else 128 if 2 * before < now else (before << 8) // now
        for spot in range(first, first + _COLUMNS):
            level = ((spots[spot] * gain) >> 8) - reference[spot]
            if level < 0:
                level = 0 - level
            if level > threshold:
                level = threshold
                count += 1
            total += level
    ptr16(watch.noise)[0] = total * _NOISE_HALVES // (2 * _ROWS * _COLUMNS)
    return count


class ChangeWatch:
    """Compares each frame with the last one that had changed, so that a slow drift adds up."""

    def __init__(self, width: int, height: int) -> None:
        self._width = width
        self._height = height
        self.spots = bytearray(_COLUMNS * _ROWS)
        self.reference = bytearray(_COLUMNS * _ROWS)
        self.noise = zeros("H", 1)  # the greatest difference to expect of it
        self._has_reference = False

    def reset(self) -> None:
        self._has_reference = False

    def has_changed(self, frame: object) -> bool:
        threshold = max(_LEAST_CHANGE, min(self.noise[0], _SURE_CHANGE)) if self._has_reference else 0
        count = _compare(self, frame, self._width, self._height, threshold)
        if not self._has_reference:
            self.noise[0] = _SURE_CHANGE
        elif count < _LEAST_SPOTS:
            return False
        self.spots, self.reference = self.reference, self.spots
        self._has_reference = True
        return True
