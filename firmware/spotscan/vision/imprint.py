"""Remembers how the picture looked where a code was read, to tell later whether it still lies there.

Spots are taken on each bar, where the tips of the shorter ones end. Only the steps from one bar to the next
are compared, by their correlation. Those differ from code to code, and do not depend on the light.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr32
from .arithmetic import zeros

if TYPE_CHECKING:
    from ..viper import object

_BARS = const(23)
_MIDDLE = const(11)
_HEIGHTS = b"\3\7\13\25\31\35"  # of the rows of spots: 16ths of the middle bar's reach, plus 16
_ROWS = const(6)

# A course has these points, each as x and y plus _MARGIN. The last is the middle bar's tip.
_FIRST = const(0)
_CENTRE = const(2)
_LAST = const(4)
_TIP = const(6)
_MARGIN = const(1 << 14)

# A likeness is a squared correlation, in 4096ths.
_LEAST_LIKENESS = const(1600)
# Noise limits how alike two frames can be. In good light, a backdrop that shows through must not pass.
_QUARTERS_OF_NOISE_LIMIT = const(3)


@micropython.viper
def _take_spots(spots: ptr8, frame: ptr8, course: ptr32, width: int, height: int) -> int:
    """Each spot is the mean of 2x2 pixels. Bars lie on a parabola through three points, for perspective."""
    heights = ptr8(_HEIGHTS)
    for spot in range(_ROWS * _BARS):
        along = spot % _BARS - _MIDDLE
        aside = heights[spot // _BARS] - 16
        x = y = 0
        for axis in range(2):
            first = course[_FIRST + axis] - course[_CENTRE + axis]
            last = course[_LAST + axis] - course[_CENTRE + axis]
            x = y
            y = along * (_MIDDLE * (last - first) + along * (last + first)) // (2 * _MIDDLE * _MIDDLE)
            y += (
                course[_CENTRE + axis]
                - _MARGIN
                + ((aside * (course[_TIP + axis] - course[_CENTRE + axis])) >> 4)
            )
        x = 0 if x < 0 else x if x < width - 2 else width - 2
        y = 0 if y < 0 else y if y < height - 2 else height - 2
        x += y * width
        spots[spot] = (frame[x] + frame[x + 1] + frame[x + width] + frame[x + width + 1]) >> 2
    return 0


@micropython.viper
def _likeness(spots: ptr8, others: ptr8) -> int:
    energy = other_energy = 1
    shared = 0
    for spot in range(_ROWS * _BARS):
        if spot % _BARS:
            step = spots[spot] - spots[spot - 1]
            other_step = others[spot] - others[spot - 1]
            energy += step * step
            other_energy += other_step * other_step
            shared += step * other_step
    return ((shared << 6) // energy) * ((shared << 6) // other_energy) if shared > 0 else 0


class Imprint:
    def __init__(self) -> None:
        self._course = zeros("i", _TIP + 2)
        self._spots = bytearray(_ROWS * _BARS)
        self._now = bytearray(_ROWS * _BARS)
        self._before = bytearray(_ROWS * _BARS)

    def take(self, frame: object, width: int, points: "tuple[tuple[int, int], ...]") -> None:
        """`points` are the centres of the first, middle and last bars, and a tip of the middle one."""
        for index, (x, y) in enumerate(points):
            self._course[2 * index] = x + _MARGIN
            self._course[2 * index + 1] = y + _MARGIN
        _take_spots(self._spots, frame, self._course, width, len(frame) // width)

    def matches(self, frame: object, width: int) -> bool:
        self._before, self._now = self._now, self._before
        _take_spots(self._now, frame, self._course, width, len(frame) // width)
        noise_limit = _likeness(self._now, self._before)
        likeness: int = _likeness(self._now, self._spots)
        return likeness >= _LEAST_LIKENESS and 4 * likeness >= _QUARTERS_OF_NOISE_LIMIT * noise_limit
