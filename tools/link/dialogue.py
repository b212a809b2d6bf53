"""What to say to a port and what to believe of it. Bytes and the time come in; there is no I/O here."""

import math
import re
import secrets
from collections.abc import Callable

from ..errors import printable
from .checked import CheckedLines
from .plain import PlainLines
from .port import unseal
from .presence import Event, Heard, Presence
from .prompt import LEAVE_RAW_REPL, installation_answer, installation_question, is_prompt
from .restarting import Restarter

_MID_LINE_SECONDS = 0.1  # bytes this soon after opening may belong to a line that began before
_LONGEST_PAUSE_SECONDS = 0.8  # inside a line; after a longer one, the rest may be from after a reset
_ANSWER_SECONDS = 1.0  # how long plain lines wait for the scanner to show that it has better
_REMINDER_SECONDS = 2.0  # a reset turns checked reads off, and its `# ready` can be lost
_DOUBT_SECONDS = 0.5  # the same, while it is not known whether a card is still there
_SILENCE_SECONDS = 10.0  # longer than a board takes to start
_LONGEST_LINE = 4096
_VIEW_COMMANDS = ("removals on", "view")
_TROUBLE = re.compile(r"# (fault|note|info fault) (.*)")
_KNOWN_COMMANDS = re.compile(r"# error unknown command; try ([a-z, ]*, trigger(?:, [a-z]+)*)$")


class Dialogue:
    """One opening of a port. Once the scanner has answered, only its checked lines count."""

    def __init__(
        self,
        now: float,
        report: Callable[[str], None],
        presence: Presence | None = None,
        restarter: Restarter | None = None,
    ) -> None:
        self._in_step_at = now + _MID_LINE_SECONDS
        self._report = report
        self._presence = presence or Presence()
        self._restarter = restarter or Restarter(report)
        self._plain: PlainLines | None = PlainLines(report)
        self._checked = CheckedLines(self._presence, report)
        self._word = secrets.token_hex(4)
        self._partial = b""
        self._in_one_piece = True
        self._last_byte = now
        self._faults: set[str] = set()
        self._knows_view = True  # until the firmware shows that it is too old
        self._is_unanswered = False
        self._follow_up = b""  # to be sent at once, in reply to what the board has said
        self._silence_ends = now + _SILENCE_SECONDS
        self._next_request = self._pause = self._answer_due = 0.0
        self._start_asking(self._in_step_at)
        self._presence.interrupt()

    def request(self, now: float) -> bytes:
        """What is due to be sent. A port that never answers is asked ever more rarely."""
        if self._follow_up:
            follow_up, self._follow_up = self._follow_up, b""
            return follow_up
        if now < self._next_request:
            return b""
        commands = ["checked on"]
        if self._plain:
            self._pause *= 2
        else:
            self._pause = _DOUBT_SECONDS if self._presence.has_doubts else _REMINDER_SECONDS
            commands += _VIEW_COMMANDS * self._knows_view
        self._next_request = now + self._pause
        start = LEAVE_RAW_REPL if self._is_unanswered and self._restarter.is_allowed else b""
        self._is_unanswered = True
        return start + _as_lines("", *commands, f"ping {self._word}")

    def farewell(self) -> bytes:
        """Leaves the scanner's output as the next program will expect it."""
        return b"" if self._plain else _as_lines("checked off", *["removals off"] * self._knows_view)

    def receive(self, data: bytes, now: float) -> list[Event]:
        """Call it also when nothing came, since plain reads are released by time."""
        events = []
        if data:
            paused = self._partial.strip(b"\r") and now - self._last_byte > _LONGEST_PAUSE_SECONDS
            self._in_one_piece &= not paused and now >= self._in_step_at
            self._last_byte = now
        *lines, rest = (self._partial + data).split(b"\n")
        for line in lines:
            events += self._take(line.rstrip(b"\r").decode("ascii", "replace"), now)
            self._in_one_piece = True
        self._in_one_piece &= len(rest) <= _LONGEST_LINE
        self._partial = rest[-_LONGEST_LINE:]
        if now >= self._answer_due:
            events += self._release(now)
        if events:
            self._silence_ends = math.inf
        if now >= self._silence_ends:
            self._silence_ends = math.inf
            self._report(
                "no scanner answers, so only plain reads can arrive. "
                "If this is a board's USB port, reset the board, or end `listen` and run `spotscan flash`"
            )
        return events

    def finish(self) -> list[Event]:
        """The reads that were still held back when the port went away."""
        return self._release(math.inf)

    def _release(self, now: float) -> list[Event]:
        return [Heard(ref) for ref in self._plain.release(now)] if self._plain else []

    def _start_asking(self, now: float) -> None:
        self._next_request = now
        self._pause = _ANSWER_SECONDS / 4
        self._answer_due = now + _ANSWER_SECONDS

    def _take(self, line: str, now: float) -> list[Event]:
        # An ESP32-S3 sends its last 256 bytes again when its port is opened, old reads included.
        if now >= self._in_step_at and (words := unseal(line)):
            self._note_answer(now)
            return self._checked.take(" ".join(words))
        if line.endswith(f"# pong {self._word}"):
            self._note_answer(now)
        elif "# ready " in line:
            self._knows_view = True
            self._faults.clear()
            self._checked.note_reset()
            self._start_asking(now)
        elif trouble := _TROUBLE.search(line):
            self._pass_on_trouble(trouble[1], printable(trouble[2]))
        elif known := _KNOWN_COMMANDS.search(line):
            self._check_firmware(known[1].split(", "))
        elif is_prompt(line):
            self._silence_ends = math.inf
            if now >= self._in_step_at and self._restarter.is_due(now):
                self._restarter.note_asked(now)
                self._follow_up = installation_question(line, self._word)
        elif (is_installed := installation_answer(line, self._word)) is not None:
            self._follow_up = self._restarter.respond(is_installed)
        if self._plain:
            self._plain.add(line, now, in_one_piece=self._in_one_piece)
        return []

    def _note_answer(self, now: float) -> None:
        if self._plain:
            self._plain = None
            self._follow_up = _as_lines(*_VIEW_COMMANDS, "info")
            self._next_request = min(self._next_request, now + _REMINDER_SECONDS)
        self._is_unanswered = False
        self._silence_ends = math.inf
        self._restarter.note_running()

    def _pass_on_trouble(self, kind: str, text: str) -> None:
        if kind != "info fault" or text not in self._faults:
            self._faults.add(text)
            self._report(f"the scanner says: {text}")

    def _check_firmware(self, commands: list[str]) -> None:
        if self._knows_view and "view" not in commands:
            self._knows_view = False
            self._presence.stop_watching()
            self._report(
                "this scanner's firmware is too old to report removals, or a card that is already in view. "
                "Reads work; for the rest, update it with `spotscan flash`"
            )


def _as_lines(*lines: str) -> bytes:
    return "".join(f"{line}\r\n" for line in lines).encode()
