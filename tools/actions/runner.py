"""Runs the user's commands when cards are read and removed. docs/listen.md gives the rules."""

import math
import subprocess
import threading
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import warn
from ..library.catalog import Entry
from . import processes
from .backlog import Backlog, Event, EventKind
from .commands import Template

PATIENCE_SECONDS = 3.0  # how long a command may hold up the next
# A command that has outlasted that twice in a row is a player, so it only needs time to start.
PLAYER_PATIENCE_SECONDS = 0.5
_OVERRUNS_OF_A_PLAYER = 2
RETRY_SECONDS = 1.0  # at first; the pause grows to a tenth of the time for which the card has lain there
_LONGEST_RETRY_SECONDS = 60.0
_IDLE_SECONDS = 0.2


@dataclass(frozen=True)
class Hooks:
    """The commands for each occasion, in the order in which they run."""

    on_read: Sequence[Template] = ()
    on_remove: Sequence[Template] = ()  # not for a card that a later one has taken over from
    on_repeat: Sequence[Template] = ()  # replaces `on_read` for the card that it last ran for
    on_text: Mapping[str, Sequence[Template]] = field(default_factory=dict)  # replaces all the others


class _Job(NamedTuple):
    command: Template
    process: "subprocess.Popen[bytes]"


class Runner:
    """Takes events from one thread without blocking, and runs their commands in order on another."""

    def __init__(self, hooks: Hooks, output: int | None, may_retry: bool) -> None:
        self._hooks = hooks
        self._may_retry = may_retry
        self._output = output
        self._backlog = Backlog()
        self._jobs: list[_Job] = []  # those that outlasted their turn, and the one whose turn it is
        self._unreported: set[_Job] = set()
        self._overruns: Counter[Template] = Counter()
        self._playing: Entry | None = None
        self._latest: Event | None = None  # the read of the card that took over last, until it is removed
        self._retry_at = math.inf
        self._is_ending = threading.Event()
        self._starting = threading.RLock()  # a signal handler may take it while its own thread holds it

    @classmethod
    @contextmanager
    def start(cls, hooks: Hooks, output: int | None = None, *, may_retry: bool = False) -> Iterator["Runner"]:
        """`output` is the file descriptor for the commands' stdout. No command outlives the block.

        If the block ends well, the events that are still waiting get their turn first.
        """
        runner = cls(hooks, output, may_retry)
        worker = threading.Thread(target=runner._work, daemon=True)
        with processes.before_ending_signals(runner._end):
            worker.start()
            try:
                yield runner
                runner._backlog.close()
                while worker.is_alive():
                    worker.join(_IDLE_SECONDS)  # on Windows, Ctrl-C does not interrupt a wait
            finally:
                runner._end()

    def handle(self, kind: EventKind, card: Entry) -> None:
        """A card that is not in the library has an empty URI and title."""
        self._backlog.put(Event(kind, card, card.uri in self._hooks.on_text, time.monotonic()))

    def _end(self) -> None:
        with self._starting:
            self._is_ending.set()
        processes.stop([job.process for job in self._jobs])

    def _work(self) -> None:
        while not (self._is_ending.is_set() or self._backlog.is_finished()):
            with suppress(OSError):  # a closed stderr must not stop the music
                self._forget_finished()
                if event := self._backlog.take(_IDLE_SECONDS):
                    self._respond(event)
                elif self._latest and time.monotonic() >= self._retry_at:
                    self._play(self._latest)

    def _respond(self, event: Event) -> None:
        if event.is_control:
            if event.kind == "read":
                self._run(self._hooks.on_text[event.card.uri], event)
        elif event.kind == "read":
            self._latest = event
            self._play(event)
        # A quick swap arrives as "read B, removed A", and what is playing by then is B.
        elif self._latest and event.card.ref == self._latest.card.ref:
            self._latest = None
            self._run(self._hooks.on_remove, event)

    def _play(self, read: Event) -> None:
        self._retry_at = math.inf
        if self._hooks.on_repeat and read.card == self._playing:
            self._run(self._hooks.on_repeat, read)
        else:
            self._stop(self._jobs)
            self._playing = read.card  # unless a command fails or is left out
            if not self._run(self._hooks.on_read, read):
                self._playing = None

    def _run(self, commands: Sequence[Template], event: Event) -> bool:
        """Stops what is left of the commands' last run, and runs them in turn. False if any is left out."""
        self._stop([job for job in self._jobs if job.command in commands])
        for command in commands:
            if not event.is_control and event.age >= PATIENCE_SECONDS and self._catch_up(event):
                return False
            self._take_turn(command, event.card)
        return True

    def _catch_up(self, late: Event) -> bool:
        """Goes on to the last card that has been read since, if there is one."""
        dropped = self._backlog.skip_to_last_card()
        if dropped is None:
            return False
        if any(event.takes_over and event.card != self._playing for event in dropped):
            self._playing = None  # so the last card is no repeat
        refs = ", ".join(dict.fromkeys(str(event.card.ref) for event in (late, *dropped)))
        warn(f"the commands are running late, so those that are still due for {refs} are left out")
        return True

    def _take_turn(self, command: Template, card: Entry) -> None:
        with self._starting:
            process = None if self._is_ending.is_set() else command.start(card, self._output)
            if process is None:
                self._note_failure(command)
                return
            job = _Job(command, process)
            self._jobs = [*self._jobs, job]
        self._unreported.add(job)
        is_player = self._overruns[command] >= _OVERRUNS_OF_A_PLAYER
        deadline = time.monotonic() + (PLAYER_PATIENCE_SECONDS if is_player else PATIENCE_SECONDS)
        while process.poll() is None and time.monotonic() < deadline:
            time.sleep(processes.POLL_SECONDS)
        self._overruns[command] += 1
        self._forget_finished()
        if process.returncode:  # this early, even a signal is a failure
            self._note_failure(command)

    def _note_failure(self, command: Template) -> None:
        if command in self._hooks.on_read:
            self._playing = None
        if self._may_retry and self._latest and command in (*self._hooks.on_read, *self._hooks.on_repeat):
            pause = min(max(RETRY_SECONDS, self._latest.age / 10), _LONGEST_RETRY_SECONDS)
            self._retry_at = time.monotonic() + pause

    def _forget_finished(self) -> None:
        """Runs often, because the number of a process group that has ended can be given to another."""
        finished = [job for job in self._unreported if job.process.poll() is not None]
        self._unreported.difference_update(finished)
        self._jobs = [
            job for job in self._jobs if job in self._unreported or processes.is_running(job.process)
        ]
        for command, process in finished:
            self._overruns[command] = 0
            if process.returncode > 0:
                self._note_failure(command)
            if not self._is_ending.is_set():
                command.report_status(process.returncode)

    def _stop(self, jobs: list[_Job]) -> None:
        self._unreported.difference_update(jobs)
        processes.stop([job.process for job in jobs])
        self._jobs = [job for job in self._jobs if job not in jobs]
