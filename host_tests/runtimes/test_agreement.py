"""CPython, desktop MicroPython, the Cortex-M7 and the Xtensa give the same answers."""

import functools
import random
from pathlib import Path

import pytest

from host_tests.runtimes import calls
from host_tests.vectors import PUBLISHED, REAL_CODES, WORKED_EXAMPLE
from spotscan import Scanner
from spotscan.tools.cards.geometry import BAR_COUNT, REFERENCE_BARS
from spotscan.tools.lab.bench.context import tracker_calls
from spotscan.tools.lab.emulators import PROCESSORS
from spotscan.tools.simulator import CLIP_KINDS, CONDITIONS, WORST_CASES, film, shoot, shoot_worst_case

CALLS = Path(calls.__file__)
GOLDEN = PUBLISHED | REAL_CODES
DATA_BARS = [bar for bar in range(BAR_COUNT) if bar not in REFERENCE_BARS]
SEED = 7


def ask_codec(runtime, name, arguments):
    return runtime.call(CALLS, "codec", [(name, argument) for argument in arguments])


def test_every_step_of_the_worked_example(each_runtime):
    assert each_runtime.call(CALLS, "encoding_steps", [(WORKED_EXAMPLE["ref"],)]) == [WORKED_EXAMPLE]


def test_golden_vectors_encode(each_runtime):
    assert len(REAL_CODES) >= 100
    assert ask_codec(each_runtime, "encode", GOLDEN) == list(GOLDEN.values())


def test_golden_vectors_decode(each_runtime):
    assert ask_codec(each_runtime, "decode", GOLDEN.values()) == list(GOLDEN)


def test_damaged_vectors_are_corrected(each_runtime):
    rng = random.Random(SEED)
    words = [list(levels) for levels in GOLDEN.values()]
    for word in words[::2]:
        bar = rng.choice(DATA_BARS)
        word[bar] = (word[bar] + rng.randrange(1, 8)) % 8
    for word in words[1::2]:
        for bar in rng.sample(DATA_BARS, 3):
            word[bar] = None
    assert ask_codec(each_runtime, "decode", words) == list(GOLDEN)


@functools.cache
def noisy_words():
    """From easy to hopeless, so that some fall close to the decoder's limit on either side."""
    rng = random.Random(SEED)
    words = [
        [round(16 * rng.gauss(levels[bar], 0.15 + 0.4 * n / len(GOLDEN))) for bar in DATA_BARS]
        for n, levels in enumerate(GOLDEN.values())
    ]
    return words, [calls.codec("decode_soft", word) for word in words]


def test_noisy_heights_decode_alike(each_runtime):
    words, expected = noisy_words()
    assert expected[:20] == list(GOLDEN)[:20]
    assert None in expected
    assert ask_codec(each_runtime, "decode_soft", words) == expected


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("encode", [-1, 0, 2**30, 2**31, 2**32, 2**37 - 1, 2**37, 2**64]),
        ("decode", [[], [0] * 21, [8] * 20, [-1] * 20, [2**32] * 20, [None] * 20]),
        # A board that kept only 32 bits would take the last of these for a valid code.
        (
            "decode_soft",
            [[], [-(2**30)] * 20, [2**31] * 20, [16 * v + 2**32 for v in WORKED_EXAMPLE["data_levels"]]],
        ),
    ],
    ids=["encode", "decode", "decode_soft"],
)
def test_extreme_arguments_are_treated_alike(each_runtime, name, arguments):
    assert ask_codec(each_runtime, name, arguments) == [calls.codec(name, argument) for argument in arguments]


@functools.cache
def frames_and_reads():
    shots = [shoot(name, SEED, index) for name in CONDITIONS for index in range(2)]
    shots += [shoot_worst_case(name, SEED, 0) for name in WORST_CASES]
    shots += [shoot("aimed", SEED, 0, size=size) for size in ((160, 120), (320, 200), (333, 251), (640, 480))]
    frames = [shot.as_frame() for shot in shots]
    # A new scanner each time, so the comparison also shows that a frame leaves nothing behind.
    return frames, [[calls.describe(read) for read in Scanner(*size).scan(frame)] for frame, *size in frames]


def test_frames_read_alike(each_runtime):
    frames, expected = frames_and_reads()
    assert sum(map(bool, expected)) > len(frames) / 2
    assert each_runtime.call(CALLS, "scan", frames) == expected


@pytest.fixture(scope="module")
def clips_and_reads(runtime_named):
    clips = [film(kind, SEED, 0, length=7) for kind in CLIP_KINDS]
    clips += [film("swapped", SEED, 1, length=7, size=size) for size in ((160, 120), (333, 251))]
    frames = list(tracker_calls(clips))
    # A new tracker for each clip, so the comparison also shows that `reset` leaves nothing behind.
    return frames, runtime_named("micropython").call(CALLS, "track_afresh", frames)


def test_clips_read_alike(each_runtime, clips_and_reads):
    frames, expected = clips_and_reads
    assert sum(map(bool, expected)) > len(frames) / 3
    assert each_runtime.call(CALLS, "track", frames) == expected


def test_read_only_and_signed_views_read_like_bytes(each_runtime):
    frames, expected = frames_and_reads()
    assert any(expected[:4])
    for by_view, reads in zip(each_runtime.call(CALLS, "scan_views", frames[:4]), expected[:4], strict=True):
        assert by_view == [reads] * (2 if each_runtime.name == "micropython" else 3)


def test_a_frame_of_the_wrong_size_is_refused(each_runtime):
    frames = [(bytes(length), 160, 120) for length in (0, 160 * 120 - 1, 160 * 120, 160 * 120 + 1)]
    assert each_runtime.call(CALLS, "refuses", frames) == [True, True, False, True]


def test_importing_the_package_loads_only_the_reader(each_runtime):
    (modules,) = each_runtime.call(CALLS, "modules_loaded", [()])
    expected = {"codec", "tracker", "viper", "vision"}
    if each_runtime.name not in PROCESSORS:  # an emulator, like a board, has these merged into the tracker
        expected |= {"reading", "scanner", "track"}
    assert {name.split(".")[1] for name in modules if "." in name} == expected
