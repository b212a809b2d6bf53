"""Helpers for tests that talk to a virtual board in real time."""

import subprocess
import sys
import time

from host_tests.device.rig import pictures
from host_tests.tools.stand_ins import PATIENCE_SECONDS


def frames(*names):
    return [pictures()[name].tobytes() for name in names]


def mpremote(port, *words):
    command = [sys.executable, "-m", "mpremote", "connect", str(port), *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=2 * PATIENCE_SECONDS)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wait_for(link, wanted):
    """The next line that `wanted` accepts."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not wanted(line := link.read_line(deadline - time.monotonic()) or ""):
        assert time.monotonic() < deadline, "the line never came"
    return line


def next_refs(link, count):
    return [int(wait_for(link, str.isdigit)) for _ in range(count)]
