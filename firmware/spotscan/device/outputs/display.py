"""Chooses what the OLED shows: the sharpness, the last read, a standing fault, or that it is ready."""

from ...viper import TYPE_CHECKING, const
from ..clock import Countdown
from ..output import Output, Report
from ..screen.layout import body, counts, heading, meter, small_print
from ..screen.oled import Oled
from ..screen.painter import Painter

if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..screen.layout import Strip
    from ..unit import Unit

_REVIEW_MS = const(250)  # between two looks at the counts and the faults
_READ_MS = const(4000)  # for which a read hides a fault
_HOLD_MS = const(3000)  # of the button, to start focusing
_FOCUS_MS = const(120000)
_VERDICTS = {True: "✓ YES", False: "✗ NO"}
# A part, a word of the cause, and what to tell someone with no PC. Any other fault is shown as it is.
_PLAIN_FAULTS = (
    ("camera", "", "No picture. Check the camera's cable"),
    ("memory", "", "Out of memory"),
    ("store", "full", "No room to store scans"),
    ("store", "", "Scans are not being stored"),
    ("list", "", "The list is damaged. Send it again"),
    ("check", "", "There is no list. Send one from a PC"),
)


class Handler(Output):
    def __init__(self, unit: "Unit") -> None:
        super().__init__(unit)
        self._painter: Painter | None = None
        self._read: Report | None = None
        self._verdict: bool | None = None
        self._read_time, self._review_pause = Countdown(), Countdown()
        self._hold, self._focus_time = Countdown(), Countdown()
        self._was_down = self._is_hold_used = True  # a button that is down at the start means something else
        self._best_sharpness = 0
        self._fault = ""

    def open(self) -> None:
        self._oled = Oled(self.unit.board.open_display_bus(), self.unit.settings["display"])
        self._painter = Painter(self._oled)
        self._shown: object = None
        self._is_due = True

    def take_read(self, report: Report) -> None:
        self._read = report
        if self._was_down:  # the button was held to aim, and no sharpness may hide the result
            self._focus_time.start(0)
            self._hold.start(_HOLD_MS)
        self.show_verdict(report.verdict)

    def show_verdict(self, verdict: bool | None) -> None:
        self._verdict, self._is_due = verdict, True
        self._read_time.start(_READ_MS)
        self.unit.schedule.wake()

    def poll(self) -> None:
        painter = self._painter
        assert painter
        self._follow_button()
        is_awake = not self.unit.schedule.is_idle()
        if not (is_awake or self._awaits_piece()):
            self._read = self._verdict = None  # an old verdict must not greet the next piece
        try:
            if self._is_due or not (painter.is_busy() or self._review_pause.is_running()):
                self._review(painter)
            painter.step(is_awake)
        except MemoryError:
            self._shown, self._is_due = None, True  # it starts again, and the loop reports a lack that lasts

    def close(self) -> None:
        self.unit.is_focusing_by_hand = False
        self._focus_time.start(0)
        painter, self._painter = self._painter, None
        if painter:
            self._oled.switch(False)

    def _follow_button(self) -> None:
        """A long press starts the focusing, and the next press ends it."""
        is_down = self.unit.board.is_pressed()
        if is_down and not self._was_down:
            self._hold.start(_HOLD_MS)
            self._is_hold_used = self._focus_time.is_running()
            self._focus_time.start(0)
        elif is_down and not (self._is_hold_used or self._hold.is_running()):
            self._is_hold_used = True
            self._focus_time.start(_FOCUS_MS)
        self._was_down = is_down
        self.unit.is_focusing_by_hand = self._focus_time.is_running()

    def _review(self, painter: Painter) -> None:
        """Starts a new screen if anything on it has changed."""
        unit = self.unit
        fault = self._standing_fault()
        if fault and fault != self._fault:
            unit.schedule.wake()
        self._fault = fault
        if self._read_time.is_running():
            fault = ""
        sharpness = unit.sharpness if unit.is_focusing or unit.is_focusing_by_hand else -1
        self._best_sharpness = 0 if sharpness < 0 else max(self._best_sharpness, sharpness)
        tallies = self._seen(), self._stored()
        state = fault, sharpness, tallies, self._read, self._verdict, self._awaits_piece()
        if state != self._shown:
            if sharpness >= 0 and not unit.faults.standing.get("camera"):
                best = self._best_sharpness
                painter.show(heading("Focus"), counts("", "best %d" % best), meter(sharpness, best))
            elif fault:
                painter.show(heading("Fault", True), _explanation(fault, unit.faults.standing[fault]))
            else:
                painter.show(self._heading(), counts(*tallies), self._body())
        self._shown, self._is_due = state, False
        self._review_pause.start(_REVIEW_MS)

    def _awaits_piece(self) -> bool:
        return self._read is not None and self._read.opens_pair

    def _standing_fault(self) -> str:
        standing = self.unit.faults.standing
        parts = [part for part in standing if standing[part] and part != "display"]
        gravest = [part for part, _, _ in _PLAIN_FAULTS if part in parts] + sorted(parts)
        return gravest[0] if gravest else ""

    def _seen(self) -> str:
        titles = self.unit.title_list
        is_counting = titles and self.unit.settings["verify"] == "list"
        return "%d/%d seen" % (titles.seen, titles.count) if is_counting else ""

    def _stored(self) -> str:
        try:
            return (
                "%d stored" % self.unit.storage.store.count() if self.unit.settings["store"] == "on" else ""
            )
        except (OSError, ValueError):
            return ""  # the next read reports it

    def _heading(self) -> "list[Strip]":
        if self._verdict is not None:
            return heading(_VERDICTS[self._verdict], not self._verdict)
        if self._read and not self._read.is_good:
            return heading("Error", True)
        return heading("1 of 2") if self._awaits_piece() else []

    def _body(self) -> "Iterator[Strip | None]":
        read = self._read
        if not read:
            return body("Ready")
        own_text = "" if read.uri.startswith("spotify:") else read.uri
        return body(read.title or own_text, str(read.ref))


def _explanation(part: str, cause: str) -> "Iterator[Strip | None]":
    for known, word, plain in _PLAIN_FAULTS:
        if part == known and word in cause:
            return body(plain)
    return small_print("%s: %s" % (part, cause))
