"""Makes events of the lines that came with a good checksum: reads, removals and the reply to `view`."""

import re
from collections.abc import Callable

from .presence import Event, Heard, Presence, Seen

_CODE = r"(\d+) (\d{1,12}) (-?\d+) (-?\d+) (\d+)"
_READ = re.compile(rf"read {_CODE}(?: |$)")
_SEEN = re.compile(rf"seen {_CODE} (-?\d+)(?: |$)")
_VIEW = re.compile(r"view (\d+) (\w+)")
_REMOVED = re.compile(r"removed (\d{1,12})(?: |$)")


class CheckedLines:
    def __init__(self, presence: Presence, report: Callable[[str], None]) -> None:
        self._presence = presence
        self._report = report
        self._last_number: int | None = None
        self._seen: list[Seen] = []

    def note_reset(self) -> None:
        self._last_number = 0
        self._presence.interrupt()

    def take(self, text: str) -> list[Event]:
        """`text` is a line without its `#` and its checksum."""
        if read := _READ.match(text):
            number, *facts = map(int, read.groups())
            self._check_sequence(number)
            return self._presence.read(Heard(*facts))
        if removed := _REMOVED.match(text):
            return self._presence.remove(int(removed[1]))
        if view := _VIEW.match(text):
            return self._end_view(int(view[1]), view[2])
        if seen := _SEEN.match(text):
            number, *facts, away_ms = map(int, seen.groups())
            self._seen.append(Seen(number, Heard(*facts), away_ms))
        return []

    def _check_sequence(self, number: int) -> None:
        if self._last_number is not None:
            if number <= self._last_number:
                self._presence.interrupt()  # by a reset whose `# ready` was lost
            elif lost := number - self._last_number - 1:
                self._report(f"{lost} read{'s' * (lost > 1)} did not arrive whole")
        self._last_number = number

    def _end_view(self, count: int, state: str) -> list[Event]:
        listed, self._seen = self._seen, []
        if state == "off":
            self._presence.stop_watching()
        if state == "off" or len(listed) != count:
            return []
        if numbers := [seen.number for seen in listed if seen.number]:  # a read that is listed is not lost
            self._last_number = max(self._last_number or 0, *numbers)
        return self._presence.compare(listed, state == "complete")
