"""Cheap measures of the middle of a frame: its brightness, its change and its sharpness."""

from array import array

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16

if TYPE_CHECKING:
    from .board import Frame

BLACK_GRAY = const(16)  # a gray level below this one is black
DARK_GRAY = const(48)
WHITE_GRAY = const(240)

_HIGHLIGHTS = const(97)  # percentile
_GRID = const(20)  # samples each way, over the middle five eighths of the frame
_SPACING_SHIFT = const(5)  # they lie a 32nd of the frame apart
_MARGIN = const(6)  # spacings before the first
_BINS = const(16)
_BIN_SHIFT = const(4)
_CHANGE = const(20)  # gray levels; more than a sensor's noise
_FOCUS_ROW_STEP = const(4)
_FOCUS_SCALE = const(10000)  # makes the figure a handy whole number


@micropython.viper
def _sample(frame: object, width: int, height: int, samples: object, histogram: object) -> int:
    """Renews the samples and their histogram, and counts the samples that changed."""
    pixels = ptr8(frame)
    earlier = ptr8(samples)
    counts = ptr16(histogram)
    for index in range(_BINS):
        counts[index] = 0
    changed = 0
    for row in range(_GRID):
        start = (((row + _MARGIN) * height) >> _SPACING_SHIFT) * width
        for column in range(_GRID):
            gray = pixels[start + (((column + _MARGIN) * width) >> _SPACING_SHIFT)]
            index = row * _GRID + column
            if gray > earlier[index] + _CHANGE or gray < earlier[index] - _CHANGE:
                changed += 1
            earlier[index] = gray
            counts[gray >> _BIN_SHIFT] += 1
    return changed


def _edge_energy(frame: "Frame", start: int, count: int, width: int) -> int:
    """The sum of squared steps to the right and down, along part of a row that is not the last."""
    total = 0
    for index in range(start, start + count):
        gray = frame[index] & 255  # an ESP32's frames are signed
        across = (frame[index + 1] & 255) - gray
        down = (frame[index + width] & 255) - gray
        total += across * across + down * down
    return total


class Meter:
    def __init__(self, width: int, height: int) -> None:
        self._width, self._height = width, height
        self.samples = bytearray(_GRID * _GRID)
        self.mean = 0
        self._histogram = array("H", [0] * _BINS)

    def measure(self, frame: "Frame") -> int:
        """Takes in a frame, and gives the percentage of it that differs from the one before."""
        self._check(frame)
        changed = _sample(frame, self._width, self._height, self.samples, self._histogram)
        self.mean = sum(self.samples) // (_GRID * _GRID)
        return (changed * 100) // (_GRID * _GRID)

    def highlights(self) -> int:
        return self.gray_at(_HIGHLIGHTS)

    def is_black(self) -> bool:
        return self.highlights() < BLACK_GRAY

    def is_white(self) -> bool:
        return self.gray_at(100 - _HIGHLIGHTS) >= WHITE_GRAY

    def gray_at(self, percentile: int) -> int:
        """Of the frame last measured, rounded down to a multiple of 16."""
        brighter = ((100 - percentile) * _GRID * _GRID) // 100
        index = _BINS
        while index and brighter >= 0:
            index -= 1
            brighter -= self._histogram[index]
        return index << _BIN_SHIFT

    def sharpness(self, frame: "Frame") -> int:
        """Edge energy over brightness squared, so that a change of exposure is no change of focus."""
        self._check(frame)
        width, height = self._width, self._height
        rows = range(height // 4, height * 3 // 4, _FOCUS_ROW_STEP)
        energy = sum([_edge_energy(frame, row * width + width // 4, width // 2, width) for row in rows])
        # The brightness has a floor, so that the noise of a dark frame does not count as edges.
        brightness = self.mean + _CHANGE
        return (energy * _FOCUS_SCALE) // (len(rows) * (width // 2) * brightness * brightness)

    def _check(self, frame: "Frame") -> None:
        if len(frame) != self._width * self._height:
            raise ValueError("a frame of %d bytes is not %dx%d" % (len(frame), self._width, self._height))
