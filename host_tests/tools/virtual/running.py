"""Helpers for tests that talk to a virtual board in real time."""

import subprocess
import sys
import time

from host_tests.device.rig import pictures

PATIENCE = 60  # seconds; only a failing test waits this long


def frames(*names):
    return [pictures()[name].tobytes() for name in names]


def mpremote(port, *words):
    command = [sys.executable, "-m", "mpremote", "connect", str(port), *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=2 * PATIENCE)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wait_for(link, wanted):
    """The next line that `wanted` accepts."""
    deadline = time.monotonic() + PATIENCE
    while not wanted(line := link.read_line(deadline - time.monotonic()) or ""):
        assert time.monotonic() < deadline, "the line never came"
    return line


def next_refs(link, count):
    return [int(wait_for(link, str.isdigit)) for _ in range(count)]
