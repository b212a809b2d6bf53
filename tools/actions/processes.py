"""Stopping commands together with whatever they have started, also when a signal ends this program."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

GRACE_SECONDS = 1.0  # between asking a process to end and killing it
POLL_SECONDS = 0.01

_ENDING_SIGNALS = ("SIGTERM", "SIGHUP", "SIGQUIT")


def is_running(leader: "subprocess.Popen[bytes]") -> bool:
    """Whether a process, or any other in its group, is still there."""
    return leader.poll() is None or (sys.platform != "win32" and _signal_group(leader, 0))


def stop(leaders: Sequence["subprocess.Popen[bytes]"]) -> None:
    running = list(filter(is_running, leaders))
    if sys.platform == "win32":
        for leader in running:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader.pid)], capture_output=True)
        return
    try:
        for leader in running:
            _signal_group(leader, signal.SIGTERM)
        deadline = time.monotonic() + GRACE_SECONDS
        while (running := list(filter(is_running, running))) and time.monotonic() < deadline:
            time.sleep(POLL_SECONDS)
    finally:  # a second Ctrl-C must not leave them running
        for leader in running:
            _signal_group(leader, signal.SIGKILL)


@contextmanager
def before_ending_signals(clean_up: Callable[[], None]) -> Iterator[None]:
    """Calls `clean_up` when a signal is about to end the program, and then lets the signal end it."""

    def handle(number: int, _: object) -> None:
        try:
            clean_up()
        finally:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)

    numbers = [getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)]
    may_handle = threading.current_thread() is threading.main_thread()
    # A signal that is ignored, as SIGHUP is under nohup, stays ignored.
    handled = [number for number in numbers if may_handle and signal.getsignal(number) == signal.SIG_DFL]
    for number in handled:
        signal.signal(number, handle)
    try:
        yield
    finally:
        for number in handled:
            signal.signal(number, signal.SIG_DFL)


def _signal_group(leader: "subprocess.Popen[bytes]", number: int) -> bool:
    try:
        os.killpg(leader.pid, number)
    except (ProcessLookupError, PermissionError):
        return False
    return True
