"""The events whose commands have yet to run."""

import threading
import time
from collections import deque
from typing import Literal, NamedTuple

from ..library.catalog import Entry

EventKind = Literal["read", "removed"]


class Event(NamedTuple):
    kind: EventKind
    card: Entry
    is_control: bool  # the card has commands of its own, and does not take over from the one that plays
    time: float

    @property
    def takes_over(self) -> bool:
        return self.kind == "read" and not self.is_control

    @property
    def age(self) -> float:
        return time.monotonic() - self.time


class Backlog:
    """A queue between two threads, from which the events of cards that have been replaced can be dropped."""

    def __init__(self) -> None:
        self._events: deque[Event] = deque()
        self._change = threading.Condition()
        self._is_closed = False

    def put(self, event: Event) -> None:
        with self._change:
            self._events.append(event)
            self._change.notify()

    def close(self) -> None:
        with self._change:
            self._is_closed = True
            self._change.notify()

    def is_finished(self) -> bool:
        with self._change:
            return self._is_closed and not self._events

    def take(self, timeout: float) -> Event | None:
        with self._change:
            self._change.wait_for(lambda: self._events or self._is_closed, timeout)
            return self._events.popleft() if self._events else None

    def skip_to_last_card(self) -> list[Event] | None:
        """Drops and returns what came before the last card that takes over. None if no card does.

        The events of control cards stay, since no later card makes up for them.
        """
        with self._change:
            events = list(self._events)
            last = max((place for place, event in enumerate(events) if event.takes_over), default=None)
            if last is None:
                return None
            self._events = deque([event for event in events[:last] if event.is_control] + events[last:])
            return [event for event in events[:last] if not event.is_control]
