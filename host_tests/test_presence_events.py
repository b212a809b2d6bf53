"""Reads and removals under CPython, with no clock and no device."""

import subprocess
import sys
from types import SimpleNamespace

from spotscan.presence import Presence

A, B = (SimpleNamespace(ref=ref) for ref in (1, 2))


def events(presence, *frames, elapsed_ms=100):
    """Each as the index of its frame, + or -, and the ref."""
    found = []
    for index, reads in enumerate(frames):
        presence.observe(reads, elapsed_ms)
        while event := presence.next_event():
            found.append((index, "-" if event.is_removal else "+", event.read.ref))
    return found


def test_it_loads_no_device_code():
    script = "import sys, spotscan.presence; print([name for name in sys.modules if 'device' in name])"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"


def test_a_code_is_read_once_and_removed_after_repeat_ms():
    frames = [[A]] * 3 + [[]] * 3 + [[A]] + [[]] * 6 + [[A]]
    assert events(Presence(), *frames) == [(0, "+", 1), (12, "-", 1), (13, "+", 1)]


def test_a_stall_is_no_removal():
    presence = Presence()
    assert events(presence, [A], [], [], [], [A], elapsed_ms=5000) == [(0, "+", 1)]


def test_a_press_repeats_its_code_and_keeps_quiet_about_the_others():
    presence = Presence()
    events(presence, [A])
    presence.insist(A)
    presence.observe([A, B], 100, is_quiet=True)
    event = presence.next_event()
    assert (event.read, event.number, presence.next_event()) == (A, 2, None)
    assert events(presence, [A, B]) == []
