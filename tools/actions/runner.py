"""Runs the user's commands when cards are read and removed. docs/listen.md gives the rules."""

import queue
import subprocess
import threading
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..library.catalog import Entry
from . import processes
from .commands import Template

EventKind = Literal["read", "removed"]

PATIENCE_SECONDS = 3.0  # how long a command may hold up the next
# A command that has outlasted that twice in a row is a player, so it only needs time to start.
PLAYER_PATIENCE_SECONDS = 0.5
_OVERRUNS_OF_A_PLAYER = 2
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

    def __init__(self, hooks: Hooks, output: int | None) -> None:
        self._hooks = hooks
        self._output = output
        self._events: queue.SimpleQueue[tuple[EventKind, Entry] | None] = queue.SimpleQueue()
        self._jobs: list[_Job] = []  # those that outlasted their turn, and the one whose turn it is
        self._unreported: set[_Job] = set()
        self._overruns: Counter[Template] = Counter()
        self._playing: Entry | None = None
        self._latest_ref: int | None = None
        self._is_ending = threading.Event()
        self._starting = threading.RLock()  # a signal handler may take it while its own thread holds it

    @classmethod
    @contextmanager
    def start(cls, hooks: Hooks, output: int | None = None) -> Iterator["Runner"]:
        """`output` is the file descriptor for the commands' stdout. No command outlives the block.

        If the block ends well, the events that are still waiting get their turn first.
        """
        runner = cls(hooks, output)
        worker = threading.Thread(target=runner._work, daemon=True)
        with processes.before_ending_signals(runner._end):
            worker.start()
            try:
                yield runner
                runner._events.put(None)
                while worker.is_alive():
                    worker.join(_IDLE_SECONDS)  # on Windows, Ctrl-C does not interrupt a wait
            finally:
                runner._end()

    def handle(self, kind: EventKind, card: Entry) -> None:
        """A card that is not in the library has an empty URI and title."""
        self._events.put((kind, card))

    def _end(self) -> None:
        with self._starting:
            self._is_ending.set()
        processes.stop([job.process for job in self._jobs])

    def _work(self) -> None:
        while not self._is_ending.is_set():
            with suppress(queue.Empty, OSError):  # a closed stderr must not stop the music
                self._forget_finished()
                event = self._events.get(timeout=_IDLE_SECONDS)
                if event is None:
                    return
                self._respond(*event)

    def _respond(self, kind: EventKind, card: Entry) -> None:
        hooks = self._hooks
        if card.uri in hooks.on_text:
            if kind == "read":
                self._run(hooks.on_text[card.uri], card)
        elif kind == "removed":
            # A quick swap arrives as "read B, removed A", and what is playing by then is B.
            if card.ref == self._latest_ref:
                self._run(hooks.on_remove, card)
        elif hooks.on_repeat and card == self._playing:
            self._run(hooks.on_repeat, card)
        else:
            self._latest_ref = card.ref
            self._stop(self._jobs)
            self._playing = card if self._run(hooks.on_read, card) else None

    def _run(self, commands: Sequence[Template], card: Entry) -> bool:
        """Stops what is left of the commands' last run, and runs them in turn. False if one failed."""
        self._stop([job for job in self._jobs if job.command in commands])
        outcomes = [self._take_turn(command, card) for command in commands]
        return all(outcomes)

    def _take_turn(self, command: Template, card: Entry) -> bool:
        with self._starting:
            process = None if self._is_ending.is_set() else command.start(card, self._output)
            if process is None:
                return False
            job = _Job(command, process)
            self._jobs = [*self._jobs, job]
        self._unreported.add(job)
        is_player = self._overruns[command] >= _OVERRUNS_OF_A_PLAYER
        deadline = time.monotonic() + (PLAYER_PATIENCE_SECONDS if is_player else PATIENCE_SECONDS)
        while process.poll() is None and time.monotonic() < deadline:
            time.sleep(processes.POLL_SECONDS)
        self._overruns[command] += 1
        self._forget_finished()
        return not process.returncode

    def _forget_finished(self) -> None:
        """Runs often, because the number of a process group that has ended can be given to another."""
        finished = [job for job in self._unreported if job.process.poll() is not None]
        self._unreported.difference_update(finished)
        self._jobs = [
            job for job in self._jobs if job in self._unreported or processes.is_running(job.process)
        ]
        for command, process in finished:
            self._overruns[command] = 0
            if not self._is_ending.is_set():
                command.report_status(process.returncode)

    def _stop(self, jobs: list[_Job]) -> None:
        self._unreported.difference_update(jobs)
        processes.stop([job.process for job in jobs])
        self._jobs = [job for job in self._jobs if job not in jobs]
