"""Reads and removals under CPython, with no clock and no device."""

import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from host_tests.codec.test_rivals import NEAREST, changed, data_levels
from host_tests.staging import REF, drawn, staged
from spotscan import Scanner, decode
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


def events_without_reads(later, roll=0, other_reads=False):
    """A card is read once. Then it is never read again, while `later` turns its picture into each frame."""
    rng, presence, found = np.random.default_rng(1), Presence(), []
    picture = np.asarray(staged(drawn(), roll=roll)) * 0.3 + 80
    for index in range(12):
        frame = rng.normal(later(picture) if index else picture, 3).astype(np.uint8).tobytes()
        reads = Scanner(320, 240).scan(frame) if index == 0 or other_reads else []
        presence.observe(reads, 100, frame=frame, width=320)
        while event := presence.next_event():
            found.append(("-" if event.is_removal else "+", event.read.ref, index))
    return found


def showing(ref, **damage):
    return lambda picture: np.asarray(staged(drawn(ref, **damage))) * 0.3 + 80


@pytest.mark.parametrize("roll", [0, 125])
@pytest.mark.parametrize("gain", [1, 0.5, 1.5])
def test_a_code_whose_place_has_not_changed_is_not_removed_in_any_light(roll, gain):
    assert events_without_reads(lambda picture: picture * gain, roll) == [("+", REF, 0)]


@pytest.mark.parametrize(
    "later",
    [
        lambda picture: np.full_like(picture, 80),
        lambda picture: np.roll(picture, 60, axis=0),
        showing(26560102031),
        showing(REF, hidden=range(3, 20)),
    ],
    ids=["blank", "moved", "another card", "covered"],
)
def test_a_real_removal_takes_no_longer_than_without_the_frames(later):
    assert events(Presence(), [A], *[[]] * 11)[1] == (6, "-", 1)
    assert events_without_reads(later) == [("+", REF, 0), ("-", REF, 6)]


def test_a_card_is_removed_when_the_most_similar_one_is_read_in_its_place():
    twin = decode(changed(data_levels(REF), NEAREST[1]))
    found = events_without_reads(showing(twin), other_reads=True)
    assert found == [("+", REF, 0), ("+", twin, 1), ("-", REF, 6)]
