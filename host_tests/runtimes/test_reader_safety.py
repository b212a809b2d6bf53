"""No input makes the reader stray from a buffer, overflow 32 bits, divide by zero or report a wrong ref."""

import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spotscan
from host_tests.checked_viper import load_package
from host_tests.runtimes.calls import describe
from spotscan.tools.simulator import CONDITIONS, WORST_CASES, film, shoot, shoot_worst_case

checked = load_package()

SIZES = [(160, 120), (320, 200), (320, 240), (161, 123), (333, 251), (240, 320), (640, 480)]
SEED = 11

seeds = st.integers(0, 2**32)
sizes = st.sampled_from(SIZES) | st.tuples(st.integers(160, 360), st.integers(120, 260))
# A checked scan is slow, so frames get a share of the examples that the profile allows.
fewer = settings(max_examples=settings().max_examples // 3)


@functools.lru_cache(maxsize=len(SIZES))
def checked_scanner(width, height):
    return checked.Scanner(width, height)


def refs_in(pixels):
    return {read.ref for read in checked_scanner(*pixels.shape[::-1]).scan(pixels.astype(np.uint8).tobytes())}


def stretched(pixels):
    return np.clip((pixels.astype(int) - 128) * 3 + 128, 0, 255)


def test_the_checked_reader_is_the_same_reader():
    shot = shoot("aimed", SEED, 0)
    frame = shot.pixels.tobytes()
    reads = [describe(read) for read in checked.Scanner(320, 240).scan(frame)]
    assert [read["ref"] for read in reads] == shot.refs
    assert reads == [describe(read) for read in spotscan.Scanner(320, 240).scan(frame)]


@pytest.mark.parametrize("condition", CONDITIONS)
def test_simulated_frames(condition):
    size = SIZES[list(CONDITIONS).index(condition) % len(SIZES)]
    shot = shoot(condition, SEED, 0, size=size)
    assert refs_in(shot.pixels) <= set(shot.refs)


@pytest.mark.parametrize("size", [(160, 120), (333, 251), (640, 480)], ids=str)
@pytest.mark.parametrize("name", WORST_CASES)
def test_worst_cases(name, size):
    shot = shoot_worst_case(name, SEED, size[0], size=size)
    assert refs_in(shot.pixels) <= set(shot.refs)


@pytest.mark.parametrize("size", [(8192, 240), (320, 8192)], ids=str)
def test_a_code_at_the_far_end_of_the_longest_frames(size):
    shot = shoot("bare", SEED, 0)
    pixels = np.pad(shot.pixels, ((size[1] - 240, 0), (size[0] - 320, 0)), "edge")
    assert refs_in(pixels) == set(shot.refs)


@pytest.mark.parametrize("condition", ["close", "tilt60"])
def test_large_bars_at_full_contrast(condition):
    shot = shoot(condition, SEED, 0, size=(1280, 960))
    assert refs_in(stretched(shot.pixels)) <= set(shot.refs)


EXTREMES = {
    "black": lambda x, y: 0 * x,
    "white": lambda x, y: 0 * x + 255,
    "ramp": lambda x, y: (x + y) % 256,
    "one-pixel columns": lambda x, y: x % 2 * 255,
    "two-pixel rows": lambda x, y: y // 2 % 2 * 255,
    "three-pixel columns": lambda x, y: x // 3 % 2 * 255,
    "one-pixel checks": lambda x, y: (x + y) % 2 * 255,
    "bars on the border": lambda x, y: (
        ((x + y) // 3 % 2 & ((x < 9) | (y < 9) | (x > x.max() - 9) | (y > y.max() - 9))) * 255
    ),
}


@pytest.mark.parametrize("size", [(160, 120), (333, 251)], ids=str)
@pytest.mark.parametrize("name", EXTREMES)
def test_extreme_frames(name, size):
    y, x = np.indices(size[::-1])
    assert refs_in(EXTREMES[name](x, y)) == set()


@fewer
@given(seeds, sizes, st.integers(1, 12), st.integers(1, 40), st.sampled_from([2, 256]))
def test_random_blocks(seed, size, block_width, block_height, grays):
    y, x = np.indices(size[::-1])
    blocks = np.random.default_rng(seed).integers(grays, size=size[::-1]) * (255 // (grays - 1))
    assert refs_in(blocks[y // block_height, x // block_width]) == set()


@fewer
@given(
    st.sampled_from(["aimed", "rotated", "close", "tilt60", "tiny"]),
    seeds,
    sizes,
    st.floats(-0.2, 1.2),
    st.booleans(),
)
def test_codes_cut_by_the_edge_at_full_contrast(condition, seed, size, along, sideways):
    shot = shoot(condition, seed, 0, size=size)
    first, last = np.array(shot.ends[0])
    x, y = first + along * (last - first)
    # Rolling puts that point of the code on the frame's edge, and what is cut off on the opposite edge.
    moved = np.roll(shot.pixels, -round(x if sideways else y), axis=int(sideways))
    assert refs_in(stretched(moved)) <= set(shot.refs)


def assert_tracks_only_what_is_shown(frames):
    """Each frame is its pixels and the refs in them. Gives the number of reads."""
    tracker = checked.Tracker(*frames[0][0].shape[::-1])
    count = 0
    for number, (pixels, shown) in enumerate(frames):
        refs = {read.ref for read in tracker.scan(pixels.astype(np.uint8).tobytes())}
        assert refs <= set(shown), f"in frame {number}"
        count += len(refs)
    return count


@pytest.mark.parametrize(
    ("kind", "size"),
    [
        ("reflection", (320, 240)),
        ("creased", (333, 251)),
        ("night", (320, 200)),
        ("steep", (240, 320)),
        ("swapped", (320, 240)),
        ("leaving", (161, 123)),
        ("second", (320, 240)),
        ("worn", (160, 120)),
        ("blurred", (333, 251)),
        ("walls", (320, 240)),
    ],
    ids=str,
)
def test_simulated_clips(kind, size):
    clip = film(kind, SEED, 0, length=7, size=size)
    assert_tracks_only_what_is_shown([(shot.pixels, shot.refs) for shot in clip.frames])


@pytest.mark.parametrize("size", [(120, 120), (333, 251), (8192, 120), (730, 730)], ids=str)
def test_silhouettes_are_sought_safely_in_any_frame(size):
    pipeline = checked.Tracker(*size).pipeline
    y, x = np.indices(size[::-1])
    zigzag = np.where(abs(y - (size[1] // 2) - (x // 9)) < 4 + 3 * ((x * 5 // 7) % 6), 255, 0)
    blocks = np.random.default_rng(SEED).choice([0, 255], (size[1] // 9 + 1, size[0] // 9 + 1))[
        y // 9, x // 9
    ]
    for pixels in zigzag, blocks, zigzag ^ (blocks >> 2), 255 - zigzag:  # a scale each
        pipeline.open(pixels.astype(np.uint8).tobytes(), None)
        assert pipeline.survey_silhouettes()
        while pipeline.next_outline(0):
            assert pipeline.chain.is_silhouette


def test_an_extreme_frame_straight_after_a_read():
    shot = shoot("bare", SEED, 0)
    y, x = np.indices(shot.pixels.shape)
    frames = [frame for draw in EXTREMES.values() for frame in ((shot.pixels, shot.refs), (draw(x, y), []))]
    assert assert_tracks_only_what_is_shown(frames) > 0


@settings(max_examples=settings().max_examples // 8)
@given(seeds, st.integers(-30, 30), st.integers(-30, 30))
def test_a_tracked_code_crosses_the_edge_at_full_contrast(seed, right, down):
    shot = shoot("rotated", seed, 0)
    # It gathers speed, so that the tracker follows it at first and loses it in the end.
    steps = [(down * n * n // 4, right * n * n // 4) for n in range(6)]
    pixels = stretched(shot.pixels)
    assert_tracks_only_what_is_shown([(np.roll(pixels, step, (0, 1)), shot.refs) for step in steps])


heights = st.none() | st.integers(-40, 150) | st.integers(-(2**40), 2**40)


@given(st.lists(heights, min_size=20, max_size=20) | st.lists(heights, min_size=23, max_size=23))
def test_any_heights(word):
    assert checked.decode_soft(word) == spotscan.decode_soft(word)


@given(st.integers(0, 2**37 - 1), st.lists(st.integers(-14, 14), min_size=23, max_size=23))
def test_noisy_heights(ref, errors):
    word = [16 * level + error for level, error in zip(checked.encode(ref), errors, strict=True)]
    assert checked.decode_soft(word) == spotscan.decode_soft(word)


@given(st.lists(st.none() | st.integers(0, 7), min_size=20, max_size=20))
def test_any_levels(word):
    assert checked.decode(word) == spotscan.decode(word)
