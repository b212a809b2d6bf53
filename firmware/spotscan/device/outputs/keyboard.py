"""Types each read on a USB keyboard: the prefix, the ref and the suffix."""

from ...viper import TYPE_CHECKING, const
from ..clock import Countdown, sleep_ms
from ..keys import RELEASED, reports_for, untypable
from ..output import Output, Report
from ..settings import format_value

if TYPE_CHECKING:
    from ..board import Keyboard

_REPLY_MS = const(500)  # for the reply to `set` to get out, before the serial port drops
_FRESH_MS = const(3000)  # a read waits this long for a PC; later it would land in who knows what
_STALL_MS = const(40)  # without a report being taken
_SETTLE_MS = const(100)  # after typing, for the PC to tell the state of its locks
_HELD = "note the button was held at the reset, so the keyboard is off until the next one"


class Handler(Output):
    _is_held_off = False

    def open(self) -> None:
        unit = self.unit
        self._keyboard: Keyboard | None = None
        self._waiting: list[Report] = []
        self._freshness = Countdown()  # of the first of them
        is_at_reset = not (unit.frames or unit.faults.standing.get("camera"))
        self._pause = Countdown(0 if is_at_reset else _REPLY_MS)
        if is_at_reset and unit.board.is_pressed():
            self._is_held_off = True
            unit.console.say(_HELD)

    def take_read(self, report: Report) -> None:
        """Needs no memory, since even an empty list has room for four."""
        if not self._waiting:
            self._freshness.start(_FRESH_MS)
        if not self._is_held_off:
            self._waiting.append(report)

    def poll(self) -> None:
        if self._is_held_off or self._pause.is_running():
            return
        try:
            keyboard = self._keyboard = self._keyboard or self.unit.board.open_keyboard()
            keyboard.advance()
            if keyboard.was_cut_off:
                self._complain("the PC let go of the keyboard in the middle of a ref; delete what was typed")
                keyboard.was_cut_off = False
            # A report cannot be taken back, so an empty one finds out whether the PC is listening.
            if self._waiting and keyboard.is_connected and _send(keyboard, (RELEASED,)):
                self._type(keyboard)
            if self._waiting and not self._freshness.is_running():
                self._waiting.clear()
                if keyboard.is_connected:
                    self._complain("the PC takes no keys, and may be asleep")
        except MemoryError:
            pass  # the reads go on waiting

    def close(self) -> None:
        """The keyboard stays, in silence, since removing it would drop the serial port too."""
        self.unit.faults.forget("typing")

    def _type(self, keyboard: "Keyboard") -> None:
        layout, prefix, suffix = [self.unit.settings[name] for name in ("keyboard", "prefix", "suffix")]
        text = b"".join([prefix + str(report.ref).encode() + suffix for report in self._waiting])
        reports, left_out = reports_for(text, layout, keyboard.lights[0]), untypable(text, layout)
        self._waiting.clear()
        _send(keyboard, reports)  # if the PC stalls, the rest follows when it goes on
        self._pause.start(_SETTLE_MS)
        if left_out:
            self._complain(
                "the %s layout cannot type %s, so it is left out" % (layout, format_value(left_out))
            )
        else:
            self.unit.faults.clear("typing")

    def _complain(self, cause: str) -> None:
        self.unit.faults.report("typing", OSError(cause))


def _send(keyboard: "Keyboard", reports: "tuple[bytes, ...] | list[bytes]") -> bool:
    """Waits while the PC takes them, so that no scan comes between a key's press and its release."""
    if keyboard.unsent:
        return False
    keyboard.send(reports)
    unsent = waited_ms = 0
    while keyboard.unsent and waited_ms < _STALL_MS:
        waited_ms = waited_ms + 1 if keyboard.unsent == unsent else 0
        unsent = keyboard.unsent
        sleep_ms(1)
    return keyboard.is_connected and not keyboard.unsent
