"""Each stage, on clean frames whose geometry is known."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from host_tests.staging import REF, bar_centre, drawn, staged
from spotscan import encode
from spotscan.vision.arithmetic import length
from spotscan.vision.heights import HEIGHT_ZERO
from spotscan.vision.locate import Locator
from spotscan.vision.pipeline import Pipeline
from spotscan.vision.pitch import PitchFinder
from spotscan.vision.sampling import ORIGIN, Sampler, sample

parts = st.integers(1 - 2**14, 2**14 - 1)


def view_of(image, x, y, across=(4096, 0), work=10_000):
    sampler = Sampler(*image.size)
    sampler.frame = image.tobytes()
    sampler.aim(x, y, *across, 0)
    sampler.allow(work)
    return sampler


def measured(image):
    """Levels and trusts of the first candidate that calibrates, from left to right."""
    found = []

    def accept(heights):
        chain = heights.chain
        step = 1 if chain.x(heights.start) < chain.x(heights.start + 22) else -1
        levels = [(height - HEIGHT_ZERO) / 16 for height in heights.shorter]
        found.append((levels[::step], list(heights.trusts)[::step]))
        return True

    Pipeline(*image.size, 1, accept).run(image.tobytes())
    return found[0]


@given(parts, parts)
def test_length_is_exact(x, y):
    assert length(x, y) == math.isqrt(x * x + y * y)


def test_samples_interpolate_between_pixels_and_repeat_the_edge():
    ramp = Image.linear_gradient("L")  # a pixel's gray is its row
    sampler = view_of(ramp, 50, 1)
    assert sample(ORIGIN, ORIGIN + 192, 0, -128, sampler, 0, 6, 0) == 6
    assert list(sampler.line[:6]) == [28, 20, 12, 4, 0, 0]


def test_lines_are_flat_once_the_work_is_spent():
    sampler = view_of(Image.linear_gradient("L"), 50, 10, work=5)
    sample(ORIGIN, ORIGIN, 0, 256, sampler, 0, 6, 0)
    assert (list(sampler.line[:6]), sampler.spend(0)) == ([160] * 6, 0)


@pytest.mark.parametrize("roll", range(0, 180, 25))
def test_the_best_anchor_lies_on_the_bars_and_points_across_them(roll):
    locator = Locator(320, 240, 0)
    locator.survey(staged(drawn(), roll=roll).tobytes())
    assert locator.next_anchor()
    locator.find_direction()
    assert min(math.dist((locator.x, locator.y), bar_centre(bar, roll=roll)) for bar in range(23)) < 14
    angle = -math.degrees(math.atan2(locator.across_y, locator.across_x))
    assert abs((angle - roll + 90) % 180 - 90) < 12


def test_a_plain_edge_gives_no_anchor():
    frame = Image.new("L", (320, 240))
    frame.paste(255, (0, 0, 163, 240))
    locator = Locator(320, 240, 0)
    locator.survey(frame.tobytes())
    assert not locator.next_anchor()


@pytest.mark.parametrize("pitch", [3, 4.5, 7, 9.5])
def test_the_probe_finds_the_pitch(pitch):
    x, y = bar_centre(8, pitch=pitch)
    probe = PitchFinder(view_of(staged(drawn(), pitch=pitch), round(x), round(y)))
    assert probe.look()
    assert probe.pitch / 256 == pytest.approx(pitch, rel=0.05)


@pytest.mark.parametrize("roll", [0, 30, -55])
@pytest.mark.parametrize("pitch", [4, 6.5])
def test_heights_are_measured_to_a_quarter_of_a_level(pitch, roll):
    levels, trusts = measured(staged(drawn(), pitch=pitch, roll=roll))
    assert levels == pytest.approx(encode(REF), abs=0.25)
    assert all(trusts)


def test_a_missing_bar_has_no_trust_and_one_between_levels_has_less():
    levels, trusts = measured(staged(drawn(hidden=[6], levels={14: 3.5})))
    assert levels[14] == pytest.approx(3.5, abs=0.2)
    assert 0 == trusts[6] < trusts[14] < trusts[13]
