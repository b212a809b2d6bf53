"""Exposure for a hand-held reader: short, and set by the highlights rather than the average.

A camera left to itself lengthens the exposure in a dim room, which smears the bars, and meters the room
round a phone, which washes out its screen.
"""

from ..viper import const
from .board import Board
from .clock import Countdown
from .meter import Meter

# Levels lie about half a stop apart. Time rises to 8 ms, then gain does, and only then time again.
_MICROSECONDS = (64, 90, 125, 180, 250, 350, 500, 700, 1000, 1400, 2000, 2800, 4000, 5600, 8000)
_GAINS = (2, 3, 4, 6, 8, 11, 16)
_LAST_RESORTS = (11000, 16000, 22000, 32000)
_LEVELS = (
    [(time, 1) for time in _MICROSECONDS]
    + [(_MICROSECONDS[-1], gain) for gain in _GAINS]
    + [(time, _GAINS[-1]) for time in _LAST_RESORTS]
)
_FIRST_LEVEL = const(12)

_HIGHLIGHTS = const(97)  # percentile
_WASHED_OUT = const(240)
_DIM = const(112)  # two levels up from here is still not washed out
_DARK = const(48)
_SETTLING_FRAMES = const(2)  # a sensor applies a change one or two frames late
_HOLD_MS = const(700)

# The highlights may be a lamp behind a dark code, so a mostly dark view gets a brighter look now and then.
_FRAMES_BETWEEN_LOOKS = const(10)
_LOOK_LEVELS = const(5)


class Exposure:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._level = _FIRST_LEVEL
        self._is_ours = False
        self._is_looking = False
        self._steady_frames = 0
        self._hold = Countdown()

    def take_over(self, is_ours: bool) -> None:
        """Starts or stops controlling an open camera."""
        if is_ours:
            self._apply()
        elif self._is_ours:
            self._board.expose(0, 0)
        self._is_ours = is_ours

    def hold(self) -> None:
        """Keeps an exposure that reads: a change could hide the code and so report it twice."""
        self._hold.start(_HOLD_MS)

    def unsettle(self) -> None:
        """Notes that the light has just changed."""
        self._steady_frames = 0

    def is_settled(self) -> bool:
        """Whether the last two frames were lit and exposed alike."""
        return self._steady_frames > _SETTLING_FRAMES

    def adapt(self, meter: Meter, may_look: bool) -> None:
        self._steady_frames = min(self._steady_frames + 1, _FRAMES_BETWEEN_LOOKS)
        if not self._is_ours or self._steady_frames < _SETTLING_FRAMES or self._hold.is_running():
            return
        if self._is_looking:
            if self.is_settled():
                self._is_looking = False
                self._apply()
            return
        level = max(0, min(self._level + _correction(meter), len(_LEVELS) - 1))
        if level != self._level:
            self._level = level
            self._apply()
        elif may_look and self._steady_frames == _FRAMES_BETWEEN_LOOKS and meter.gray_at(50) < _DARK:
            self._is_looking = True
            self._apply()

    def _apply(self) -> None:
        self.unsettle()
        time, gain = _LEVELS[min(self._level + _LOOK_LEVELS * self._is_looking, len(_LEVELS) - 1)]
        self._board.expose(time, gain)


def _correction(meter: Meter) -> int:
    highlights = meter.gray_at(_HIGHLIGHTS)
    if highlights >= _WASHED_OUT:
        return -3 if meter.gray_at(75) >= _WASHED_OUT else -2
    if highlights < _DIM:
        return 3 if highlights < _DARK else 1
    return 0
