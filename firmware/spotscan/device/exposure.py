"""Exposure for a hand-held reader: short, and set by the highlights rather than the average.

A camera left to itself lengthens the exposure in a dim room, which smears the bars, and meters the room
round a phone, which washes out its screen. What we believe about a sensor may be wrong, though. So every
change is checked against the picture, and if the picture does not follow, the camera takes over again.
"""

from ..viper import TYPE_CHECKING, const
from .clock import Countdown
from .console import Console
from .faults import describe
from .meter import BLACK_GRAY, DARK_GRAY, WHITE_GRAY, Meter

if TYPE_CHECKING:
    from .board import Board

# Levels lie about half a stop apart. Time rises to 8 ms, then gain does, and only then time again.
_SHORT_TIMES = (64, 90, 125, 180, 250, 350, 500, 700, 1000, 1400, 2000, 2800, 4000, 5600, 8000)
_GAINS = (2, 3, 4, 6, 8, 11, 16, 22, 32)
_LONG_TIMES = (11000, 16000, 22000, 32000, 45000, 64000, 90000, 128000)
_FIRST_MICROSECONDS = const(4000)

_DIM_GRAY = const(112)  # two levels up from here is still not washed out
_SENSOR_LAG = const(2)  # a change shows in the second frame that begins after it
_HOLD_MS = const(700)

# The highlights may be a lamp behind a dark code, so a mostly dark view gets a brighter look now and then.
_FRAMES_BETWEEN_LOOKS = const(10)
_LOOK_LEVELS = const(5)

_TEST_LEVELS = const(3)  # a picture that needs no correction is tested with a change of this size
_MOST_IGNORED_LEVELS = const(6)
_FIRST_WAIT_MS = const(60000)  # before the next try, once the camera's control has twice done better
_MOST_FAILURES = const(6)  # the wait doubles with each, up to 16 minutes
_BLANK_VIEW_MS = const(3000)  # if the camera's control shows nothing for this long, there is nothing to see


def exposure_levels(sensor: dict[str, int]) -> list[tuple[int, int]]:
    """The pairs of microseconds and gain that a sensor can do, darkest first."""
    step = sensor["step_us"]
    wanted = [(time, 1) for time in _SHORT_TIMES]
    wanted += [(_SHORT_TIMES[-1], gain) for gain in _GAINS]
    wanted += [(time, _GAINS[-1]) for time in _LONG_TIMES]
    levels: list[tuple[int, int]] = []
    for time, gain in wanted:
        level = max(1, min(time, sensor["longest_us"]) // step) * step, min(gain, sensor["most_gain"])
        if level not in levels:
            levels.append(level)
    return levels


def _correction(meter: Meter) -> int:
    """In levels. A step up is never so large that it would wash the picture out."""
    highlights = meter.highlights()
    if highlights >= WHITE_GRAY:
        if meter.gray_at(10) >= WHITE_GRAY:
            return -7
        return -3 if meter.gray_at(75) >= WHITE_GRAY else -2
    if highlights < DARK_GRAY:
        return 7 if highlights < BLACK_GRAY else 3
    return 1 if highlights < _DIM_GRAY else 0


class Exposure:
    def __init__(self, board: "Board", console: Console) -> None:
        self._board, self._console = board, console
        self.levels: list[tuple[int, int]] = []  # none if the sensor keeps its own control
        self.is_wanted = True
        self.is_ours = False
        self._level = self._good_level = 0  # the present one, and the last that needed no correction
        self._detour = 0  # levels added for a look or a test
        self._applied = self._change = 0  # the level in force, and its distance from the one before
        self._earlier_mean = 0
        self._ignored_levels = 0
        self._has_followed = False
        self._steady_frames = 0
        self._hold = Countdown()
        self._failures = 0  # in a row, with a picture to be had
        self._cause = ""
        self._is_reported = False
        self._wait = Countdown()
        self._blank_view = Countdown()

    def restart(self) -> None:
        """Notes that the camera has just been opened, with its own control."""
        self.is_ours = False
        self.unsettle()
        levels = exposure_levels(self._board.sensor) if self._board.sensor else []
        if levels != self.levels:
            self.levels = levels
            self._good_level = len([1 for time, _ in levels if time <= _FIRST_MICROSECONDS]) - 1

    def follow_setting(self) -> None:
        """Starts or stops controlling an open camera, as `is_wanted` says."""
        if not self.is_wanted:
            self._failures = 0
            if self.is_ours:
                self._hand_back()
        elif self.levels and not (self.is_ours or self._failures):
            self._take_over()

    def hold(self) -> None:
        """Keeps an exposure that reads: a change could hide the code and so report it twice."""
        if self._steady_frames + 1 >= self.lag():  # an earlier frame says nothing of the exposure in force
            self._hold.start(_HOLD_MS)

    def unsettle(self) -> None:
        """Notes that the light has just changed."""
        self._steady_frames = 0

    def lag(self) -> int:
        """How many frames must be taken until one shows a change."""
        return _SENSOR_LAG + self._board.early_frames

    def is_settled(self) -> bool:
        """Whether the last frame that was adapted to showed the latest change."""
        return self._steady_frames >= self.lag()

    def adapt(self, meter: Meter, may_look: bool) -> None:
        """Call it once a frame, when the frame is no longer needed."""
        self._steady_frames = min(self._steady_frames + 1, _FRAMES_BETWEEN_LOOKS)
        if not self.is_settled():
            return
        if self.is_ours:
            self._check_response(meter)
            if not self._hold.is_running():
                self._steer(meter, may_look)
        elif self._failures:
            self._watch(meter)

    def _check_response(self, meter: Meter) -> None:
        """Sees whether the picture has followed the latest change, in the right direction."""
        if self._change:
            rise = meter.mean - self._earlier_mean
            if abs(rise) <= (self._earlier_mean // 16) + 1:
                self._ignored_levels += abs(self._change)
            elif rise * self._change > 0:  # a change the other way means that the view has moved
                self._has_followed, self._ignored_levels = True, 0
            self._change = 0
        self._earlier_mean = meter.mean

    def _steer(self, meter: Meter, may_look: bool) -> None:
        correction = _correction(meter)
        level = max(0, min(self._level + correction, len(self.levels) - 1))
        # A picture that is dark or partly washed out may show no change, however well the control works.
        is_ignored = self._ignored_levels >= _MOST_IGNORED_LEVELS
        if is_ignored and DARK_GRAY <= meter.highlights() < WHITE_GRAY:
            self._give_up("the picture ignores it")
        elif self._detour:
            self._apply(self._level, 0)
        elif level != self._level:
            self._apply(level, 0)
        elif correction and (meter.is_black() or meter.is_white()):
            self._give_up("the picture stays " + ("black" if correction > 0 else "white"))
        elif is_ignored and not self._has_followed:
            self._give_up("the picture ignores it")
        elif not self._has_followed:
            self._apply(level, -_TEST_LEVELS if level >= _TEST_LEVELS else _TEST_LEVELS)
        else:
            self._rest(correction)
            if may_look and self._steady_frames == _FRAMES_BETWEEN_LOOKS and meter.gray_at(50) < DARK_GRAY:
                self._apply(level, _LOOK_LEVELS)

    def _rest(self, correction: int) -> None:
        """Notes that our control works, and has come as near to a good picture as it can."""
        self._failures = 0
        if not correction:
            self._good_level = self._level
        if self._is_reported:
            self._is_reported = False
            self._console.say("note short exposures work again")

    def _watch(self, meter: Meter) -> None:
        """While the camera has control, decides whether ours was at fault, and when to try it again."""
        if meter.highlights() < DARK_GRAY or meter.is_white():
            if not self._blank_view.is_running():
                self._failures = 1  # the lens is covered, or the room is dark
                self._wait.start(0)
            return
        self._blank_view.start(_BLANK_VIEW_MS)
        # One failure proves nothing, since the lens may have been uncovered just then.
        if self._failures > 1 and not self._is_reported:
            self._console.say("note the camera now sets its own exposure; under ours, " + self._cause)
            self._is_reported = True
        if not (self._wait.is_running() or self._hold.is_running()):
            self._take_over()

    def _take_over(self) -> None:
        self.is_ours = True
        self._hold.start(0)
        self._has_followed, self._ignored_levels = False, 0
        self._applied = self._good_level  # so that the step from the camera's own choice is not judged
        self._apply(self._good_level, 0)

    def _give_up(self, cause: str) -> None:
        self._cause = cause
        self._failures = min(self._failures + 1, _MOST_FAILURES)
        self._wait.start((_FIRST_WAIT_MS << (self._failures - 2)) if self._failures > 1 else 0)
        self._blank_view.start(_BLANK_VIEW_MS)
        self._hand_back()

    def _hand_back(self) -> None:
        self.unsettle()
        self._board.expose(0, 0)
        self.is_ours = False

    def _apply(self, level: int, detour: int) -> None:
        self.unsettle()
        self._level, self._detour = level, detour
        applied = min(level + detour, len(self.levels) - 1)
        self._applied, self._change = applied, applied - self._applied
        try:
            self._board.expose(*self.levels[applied])
        except (OSError, RuntimeError, ValueError) as error:
            self._give_up("the sensor reports: " + describe(error))
