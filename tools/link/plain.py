"""Judges bare numbers, which have no checksum, by the text and the timing around them."""

import re
from collections.abc import Callable

from ..refs import MAX_REF

_NUMBER = re.compile(r"0|[1-9][0-9]*")
# Of real refs, 99.3% are at least this long, and most pieces of one are shorter.
_USUAL_DIGITS = 10
# An ESP32 starts this message with a line break, which makes the number that it cuts look whole.
_BREAKS_A_LINE = "Brownout"
_SETTLE_SECONDS = 0.15  # by when the text that cut a line has followed it


class PlainLines:
    """Takes every line from a port, and releases the refs that show no sign of being cut."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self._report = report
        self._held: list[tuple[float, int]] = []
        self._last_line_is_held = False
        self._after_clean_line = False
        self._cut_head = ""  # digits whose remainder may yet come, on a line of its own

    def add(self, line: str, now: float, *, in_one_piece: bool) -> None:
        if not line:
            return
        is_number = _NUMBER.fullmatch(line) is not None
        is_clean = in_one_piece and (_is_ref(line) or line.startswith("# "))
        if self._last_line_is_held and not (is_clean or is_number):
            self._doubt_last(line)
        self._last_line_is_held = False
        if line.isdigit():
            is_tail = bool(self._cut_head) and _is_ref(self._cut_head + line)
            self._cut_head = ""
            if is_clean and not is_tail and (self._after_clean_line or len(line) >= _USUAL_DIGITS):
                self._held.append((now, int(line)))
                self._last_line_is_held = True
            else:
                self._refuse()
        elif "# ready " in line:
            self._cut_head = ""
        elif head := _NUMBER.match(line):
            self._cut_head = head[0]
        self._after_clean_line = is_clean

    def release(self, now: float) -> list[int]:
        """The refs that nothing has spoken against by now."""
        due = [ref for arrival, ref in self._held if now - arrival >= _SETTLE_SECONDS]
        del self._held[: len(due)]
        self._last_line_is_held &= bool(self._held)
        return due

    def _doubt_last(self, noise: str) -> None:
        digits = str(self._held[-1][1])
        if len(digits) < _USUAL_DIGITS or (_BREAKS_A_LINE in noise and _is_ref(digits + "0")):
            self._held.pop()
            self._cut_head = digits
            self._refuse()

    def _refuse(self) -> None:
        self._report("dropped a number that may be cut or garbled; scan the code again")


def _is_ref(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None and len(text) <= len(str(MAX_REF)) and int(text) <= MAX_REF
