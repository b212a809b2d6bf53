"""Finds out what a scanner is pointed at: the print at the centre, whether or not it can be read."""

from ..viper import const
from .arithmetic import length
from .bar import CLEAN
from .framing import BARS
from .orientation import FAINT_LOOK, PLAIN_LOOK, WIDE_LOOK
from .pipeline import Pipeline
from .place import Band
from .search_schedule import MEMORY

_SILHOUETTES = const(-1)  # a plain look on a board that lacks them
# Each frame's look, and whether it keeps to the centre.
_LOOKS = (PLAIN_LOOK, WIDE_LOOK, _SILHOUETTES, PLAIN_LOOK, WIDE_LOOK, WIDE_LOOK, PLAIN_LOOK, FAINT_LOOK)
_IS_CENTRAL = (True, True, True, False, True, False, True, False)
_CENTRE_SHARE = const(6)  # the centre reaches over this part of the frame's shorter side
_SLACK_SHARE = const(20)  # and a print that misses the middle by this part still lies there

# A row of bars at the centre keeps any code that lies further off from being chosen.
_BARS_OF_A_PRINT = const(6)
_FRAMES_TO_REMEMBER = const(21)  # of a changing view, in which the hand may have moved on
# A shorter row only gets more looks first.
_BARS_OF_A_HINT = const(4)
_FRAMES_FOR_A_HINT = const(6)
_LEAST_FRAMES = const(3)
_HIDDEN_BARS = const(5)  # that may lie beyond each end of a short row

_FAR = const(1 << 20)


class Aim:
    """Each frame, call `survey`, and `note_chain` after every walk. Distances are from the frame's middle."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._side = min(pipeline.width, pipeline.height)
        self._band = Band()  # working space
        self.restart()

    def restart(self) -> None:
        self._frames = self._next_look = self._print_age = 0
        self._print_distance = self._hint_distance = _FAR

    def survey(self, has_view_changed: bool) -> None:
        look = _LOOKS[self._next_look]
        if not (look == _SILHOUETTES and self._pipeline.survey_silhouettes()):
            self._pipeline.survey(MEMORY if self._frames else 0, max(look, PLAIN_LOOK))
        if _IS_CENTRAL[self._next_look]:
            self._pipeline.drop_anchors_beyond(self._side // _CENTRE_SHARE)
        self._next_look = (self._next_look + 1) % len(_LOOKS)
        self._frames = min(self._frames + 1, _FRAMES_FOR_A_HINT)
        self._print_age = min(self._print_age + has_view_changed, _FRAMES_TO_REMEMBER)
        if self._print_age == _FRAMES_TO_REMEMBER:
            self._print_distance = _FAR

    def note_chain(self) -> None:
        chain, band = self._pipeline.chain, self._band
        bars = tallest = 0
        for slot in range(chain.first, chain.last + 1):
            if chain.marks[slot] == CLEAN:
                bars += 1
                tallest = max(tallest, chain.sizes[slot])
        if bars < _BARS_OF_A_HINT or (chain.is_dull() and not chain.is_silhouette):
            return
        steps = chain.last - chain.first
        band.take(chain, chain.first, chain.last, tallest)
        band.lengthen(min(max(0, BARS - 1 - steps), _HIDDEN_BARS), steps)
        distance = self.distance(band)
        if distance > band.reach + self._side // _SLACK_SHARE:
            return
        self._hint_distance = min(self._hint_distance, distance)
        is_print = chain.is_silhouette or (bars >= _BARS_OF_A_PRINT and not chain.is_ragged())
        if is_print and distance <= self._print_distance + band.reach:
            self._print_distance = distance
            self._print_age = 0

    def distance(self, band: Band) -> int:
        """To the nearest point of a band's axis."""
        run_x, run_y = band.to_x - band.x, band.to_y - band.y
        x, y = self._pipeline.width // 2 - band.x, self._pipeline.height // 2 - band.y
        run = length(run_x, run_y) or 1
        along = (x * run_x + y * run_y) // run
        distance: int = length(max(0, -along, along - run), (x * run_y - y * run_x) // run)
        return distance

    def is_on(self, band: Band) -> bool:
        return self.distance(band) <= band.reach

    def allows(self, band: Band) -> bool:
        """Whether a code is aimed at, given that no other which was read is nearer."""
        gap = self.distance(band) - band.reach
        if gap <= 0:
            return True
        patience = _FRAMES_FOR_A_HINT if self._hint_distance < gap else _LEAST_FRAMES
        return self._frames >= patience and self._print_distance >= gap
