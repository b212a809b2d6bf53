"""Keeps a port open for as long as it is there, and opens it again when it comes back."""

import queue
import threading
import time
from collections.abc import Callable, Generator
from contextlib import suppress

import serial

from ..errors import UserError
from .dialogue import Dialogue
from .port import PortAbsent, closing_port, find_port, open_port
from .presence import Event, Presence
from .restarting import Restarter

_RETRY_SECONDS = 0.3
_WRITE_SECONDS = 0.2  # a port that takes no commands must not hold up its reads
_WAKE_SECONDS = 0.5  # on Windows, Ctrl-C does not interrupt a wait


def listen(
    port: str | None, report: Callable[[str], None], until: Callable[[], bool], *, may_restart: bool = False
) -> Generator[Event, None, None]:
    """Events, until `until` is true. Raises UserError only if the port is there at the start and unusable."""
    # A thread of its own, so that the timing of the bytes stays true while the caller is busy.
    watcher = _Watcher(port, report, may_restart)
    watcher.start()
    try:
        while not until():
            with suppress(queue.Empty):
                outcome = watcher.outcomes.get(timeout=_WAKE_SECONDS)
                if isinstance(outcome, Exception):
                    raise outcome
                yield outcome
    finally:
        watcher.stopping.set()
        watcher.join(2 * _WAKE_SECONDS)


class _Watcher(threading.Thread):
    def __init__(self, port: str | None, report: Callable[[str], None], may_restart: bool) -> None:
        super().__init__(daemon=True)
        self.outcomes: queue.SimpleQueue[Event | Exception] = queue.SimpleQueue()
        self.stopping = threading.Event()
        self._requested = port
        self._report = report
        self._presence = Presence()
        self._restarter = Restarter(report, is_allowed=may_restart)

    def run(self) -> None:
        try:
            self._keep_connected()
        except Exception as error:
            self.outcomes.put(error)

    def _keep_connected(self) -> None:
        is_first_try = True
        complaint = None
        while not self.stopping.is_set():
            try:
                name = find_port(self._requested)
                port = open_port(name)
            except UserError as error:
                # A port that has just appeared is often busy or forbidden for a moment.
                if is_first_try and not isinstance(error, PortAbsent):
                    raise
                if complaint != str(error):
                    complaint = str(error)
                    self._report(f"waiting: {complaint}")
            else:
                complaint = None
                with closing_port(port):
                    self._converse(name, port)
            is_first_try = False
            self.stopping.wait(_RETRY_SECONDS)

    def _converse(self, name: str, port: serial.Serial) -> None:
        dialogue = Dialogue(time.monotonic(), self._report, self._presence, self._restarter)
        is_announced = False
        try:
            port.write_timeout = _WRITE_SECONDS
            while not self.stopping.is_set():
                if request := dialogue.request(time.monotonic()):
                    if not is_announced:  # only from now on are whole lines sure to count
                        is_announced = True
                        self._report(f"listening on {name}")
                    _offer(port, request)
                data = port.read(max(1, port.in_waiting))
                self._pass_on(dialogue.receive(data, time.monotonic()))
            _offer(port, dialogue.farewell())
        except OSError:
            self._pass_on(dialogue.finish())
            self._report(f"lost {name}")

    def _pass_on(self, events: list[Event]) -> None:
        for event in events:
            self.outcomes.put(event)


def _offer(port: serial.Serial, request: bytes) -> None:
    with suppress(serial.SerialTimeoutException):
        port.write(request)
