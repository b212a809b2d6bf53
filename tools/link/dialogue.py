"""What to say to a port and what to believe of it. Bytes and the time come in; there is no I/O here."""

import math
import re
import secrets
from collections.abc import Callable
from typing import NamedTuple

from ..errors import printable
from .plain import PlainLines
from .port import unseal

_MID_LINE_SECONDS = 0.1  # bytes this soon after opening may belong to a line that began before
_LONGEST_PAUSE_SECONDS = 0.8  # inside a line; after a longer one, the rest may be from after a reset
_ANSWER_SECONDS = 1.0  # how long plain lines wait for the scanner to show that it has better
_REMINDER_SECONDS = 2.0  # a reset turns checked reads off, and its `# ready` can be lost
_LONGEST_LINE = 4096
_READ = re.compile(r"read (\d+) (\d{1,12}) (-?\d+) (-?\d+) (\d+)(?: |$)")
_TROUBLE = re.compile(r"# (?:fault|note) (.*)")


class Heard(NamedTuple):
    """A read. Only one that came with a checksum has more than the ref."""

    ref: int
    x: int | None = None
    y: int | None = None
    corrected: int | None = None


class Dialogue:
    """One opening of a port. Once the scanner has answered, only its checked reads count."""

    def __init__(self, now: float, report: Callable[[str], None]) -> None:
        self._in_step_at = now + _MID_LINE_SECONDS
        self._report = report
        self._plain: PlainLines | None = PlainLines(report)
        self._word = secrets.token_hex(4)
        self._partial = b""
        self._in_one_piece = True
        self._last_byte = now
        self._last_count: int | None = None
        self._at_prompt = False
        self._next_request = self._pause = self._answer_due = 0.0
        self._start_asking(self._in_step_at)

    @property
    def is_checked(self) -> bool:
        return self._plain is None

    def request(self, now: float) -> bytes:
        """What is due to be sent. A port that never answers is asked ever more rarely."""
        if now < self._next_request:
            return b""
        self._pause = _REMINDER_SECONDS if self.is_checked else 2 * self._pause
        self._next_request = now + self._pause
        return f"\r\nchecked on\r\nping {self._word}\r\n".encode()

    def receive(self, data: bytes, now: float) -> list[Heard]:
        """Call it also when nothing came, since plain reads are released by time."""
        reads = []
        if data:
            paused = self._partial.strip(b"\r") and now - self._last_byte > _LONGEST_PAUSE_SECONDS
            self._in_one_piece &= not paused and now >= self._in_step_at
            self._last_byte = now
        *lines, rest = (self._partial + data).split(b"\n")
        for line in lines:
            reads += self._take(line.rstrip(b"\r").decode("ascii", "replace"), now)
            self._in_one_piece = True
        self._in_one_piece &= len(rest) <= _LONGEST_LINE
        self._partial = rest[-_LONGEST_LINE:]
        return reads + (self._release(now) if now >= self._answer_due else [])

    def finish(self) -> list[Heard]:
        """The reads that were still held back when the port went away."""
        return self._release(math.inf)

    def _release(self, now: float) -> list[Heard]:
        return [Heard(ref) for ref in self._plain.release(now)] if self._plain else []

    def _start_asking(self, now: float) -> None:
        self._next_request = now
        self._pause = _ANSWER_SECONDS / 4
        self._answer_due = now + _ANSWER_SECONDS

    def _take(self, line: str, now: float) -> list[Heard]:
        # An ESP32-S3 sends its last 256 bytes again when its port is opened, old reads included.
        if now >= self._in_step_at and (read := _READ.match(" ".join(unseal(line) or ()))):
            self._trust_only_checked_reads(now)
            return [self._checked_read(*map(int, read.groups()))]
        if line.endswith(f"# pong {self._word}"):
            self._trust_only_checked_reads(now)
        elif "# ready " in line:
            self._last_count, self._at_prompt = 0, False
            self._start_asking(now)
        elif trouble := _TROUBLE.search(line):
            self._report(f"the scanner says: {printable(trouble[1])}")
        elif line.startswith(">>> ") and not self._at_prompt:
            self._at_prompt = True
            self._report("the board is at MicroPython's prompt; reset it to start the scanner")
        if self._plain:
            self._plain.add(line, now, in_one_piece=self._in_one_piece)
        return []

    def _trust_only_checked_reads(self, now: float) -> None:
        self._plain = None
        self._next_request = min(self._next_request, now + _REMINDER_SECONDS)

    def _checked_read(self, count: int, ref: int, x: int, y: int, corrected: int) -> Heard:
        if self._last_count is not None and (lost := count - self._last_count - 1) > 0:
            self._report(f"{lost} read{'s' * (lost > 1)} did not arrive whole")
        self._last_count = count
        return Heard(ref, x, y, corrected)
