"""Each stage, on clean frames whose geometry is known."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageDraw

from host_tests.staging import REF, bar_centre, drawn, staged
from spotscan import Scanner, encode
from spotscan.vision.arithmetic import length
from spotscan.vision.level_fit import HEIGHT_ZERO
from spotscan.vision.locate import Locator
from spotscan.vision.orientation import FAINT_LOOK, PLAIN_LOOK, WIDE_LOOK
from spotscan.vision.pitch import find_pitch
from spotscan.vision.sampling import (
    FIRST_ROW,
    ORIGIN,
    RELIEFS,
    SKEWS,
    ZERO,
    Sampler,
    sample_line,
    sample_strip,
)
from spotscan.vision.work import CAMERA_SHARE, WorkBudget

parts = st.integers(1 - 2**14, 2**14 - 1)


def sampler_at(image, x, y, across=(4096, 0), work=100_000):
    sampler = Sampler(*image.size, WorkBudget(CAMERA_SHARE))
    sampler.open(image.tobytes())
    sampler.aim(x, y, *across, 0)
    sampler.work.ensure(work)
    return sampler


def measured(image):
    """Levels and trusts of the first candidate that calibrates, from left to right."""
    found = []
    scanner = Scanner(*image.size)

    def observe(stage, refusal):
        if stage == "calibrate" and not refusal:
            chain, start = scanner.pipeline.chain, scanner.pipeline.outline.start
            step = 1 if chain.x(start) < chain.x(start + 22) else -1
            levels = [(height - HEIGHT_ZERO) / 16 for height in scanner.reader.fit.heights]
            found.append((levels[::step], list(scanner.reader.fit.trusts)[::step]))

    scanner.scan(image.tobytes(), observe)
    return found[0]


@given(parts, parts)
def test_length_is_exact(x, y):
    assert length(x, y) == math.isqrt(x * x + y * y)


def test_samples_interpolate_between_pixels_and_repeat_the_edge():
    ramp = Image.linear_gradient("L")  # a pixel's gray is its row
    sampler = sampler_at(ramp, 50, 1)
    assert sample_line(sampler, ORIGIN, ORIGIN + 192, 0, -128, FIRST_ROW + 5) == FIRST_ROW + 5
    assert list(sampler.rows[FIRST_ROW : FIRST_ROW + 6]) == [28, 20, 12, 4, 0, 0]


def relief_and_skew(grays, work=100_000):
    """In gray levels, of one row across five pixels."""
    image = Image.new("L", (20, 20))
    for x, gray in enumerate(grays, 8):
        image.paste(gray, (x, 0, x + 1, 20))
    sampler = sampler_at(image, 10, 10, work=work)
    sample_strip(ORIGIN, ORIGIN, sampler, 0, 256, 256, FIRST_ROW, FIRST_ROW, 0)
    return tuple((sampler.rows[run + FIRST_ROW] - ZERO) / 16 for run in (RELIEFS, SKEWS))


def test_a_slope_in_the_lighting_changes_neither_relief_nor_skew():
    assert relief_and_skew([10, 30, 50, 40, 10]) == (40, 10)
    assert relief_and_skew([10, 50, 90, 100, 90]) == (40, 10)


def test_no_row_has_relief_once_the_work_is_spent():
    assert relief_and_skew([10, 30, 50, 40, 10], work=5) == (0, 0)


@pytest.mark.parametrize("roll", range(0, 180, 25))
def test_the_best_anchor_lies_on_the_bars_and_points_across_them(roll):
    locator = Locator(320, 240, 0)
    locator.survey(staged(drawn(), roll=roll).tobytes(), 0, PLAIN_LOOK)
    assert locator.next_anchor()
    locator.find_direction()
    assert min(math.dist((locator.x, locator.y), bar_centre(bar, roll=roll)) for bar in range(23)) < 14
    angle = -math.degrees(math.atan2(locator.across_y, locator.across_x))
    assert abs((angle - roll + 90) % 180 - 90) < 12


@pytest.mark.parametrize(("look", "top"), [(WIDE_LOOK, 120), (FAINT_LOOK, 0)])
def test_only_the_faint_look_puts_a_faint_code_before_a_bold_one(look, top):
    frame = Image.new("L", (320, 240))
    half = staged(drawn(), size=(320, 120))
    frame.paste(half.point(lambda gray: gray // 16), (0, 0))
    frame.paste(half, (0, 120))
    locator = Locator(320, 240, 0)
    locator.survey(frame.tobytes(), 0, look)
    assert locator.next_anchor()
    assert abs(locator.y - (top + 60)) < 14


@pytest.mark.parametrize(("look", "is_forgotten"), [(PLAIN_LOOK, True), (FAINT_LOOK, False)])
def test_a_failure_is_forgotten_once_its_cells_have_been_seen_blank(look, is_forgotten):
    frame, locator = staged(drawn()).tobytes(), Locator(320, 240, 0)
    locator.survey(frame, 0, PLAIN_LOOK)
    scores = bytes(locator.scores)
    locator.next_anchor()
    locator.find_direction()
    locator.mark_down_anchor()
    locator.survey(bytes(320 * 240), 16, look)
    locator.survey(frame, 16, PLAIN_LOOK)
    assert (locator.scores == scores) == is_forgotten


def test_a_plain_edge_gives_no_anchor():
    frame = Image.new("L", (320, 240))
    frame.paste(255, (0, 0, 163, 240))
    locator = Locator(320, 240, 0)
    locator.survey(frame.tobytes(), 0, PLAIN_LOOK)
    assert not locator.next_anchor()


@pytest.mark.parametrize("pitch", [3, 4.5, 7, 9.5])
def test_the_pitch_is_found(pitch):
    x, y = bar_centre(8, pitch=pitch)
    found = find_pitch(sampler_at(staged(drawn(), pitch=pitch), round(x), round(y)))
    assert found / 256 == pytest.approx(pitch, rel=0.05)


@pytest.mark.parametrize("roll", [0, 30, -55])
@pytest.mark.parametrize("pitch", [4, 6.5])
def test_heights_are_measured_to_a_quarter_of_a_level(pitch, roll):
    levels, trusts = measured(staged(drawn(), pitch=pitch, roll=roll))
    assert levels == pytest.approx(encode(REF), abs=0.25)
    assert all(trusts)


def first_chain_length(tips):
    """How many bars the first walk takes in, of a row with these tops and bottoms."""
    image = Image.new("L", (320, 240))
    for bar, (top, bottom) in enumerate(tips):
        ImageDraw.Draw(image).rectangle((40 + (6 * bar), 120 - top, 42 + (6 * bar), 120 + bottom), fill=255)
    scanner, lengths = Scanner(320, 240), []
    chain = scanner.pipeline.chain
    scanner.scan(
        image.tobytes(), lambda stage, _: stage == "walk" and lengths.append(chain.last + 1 - chain.first)
    )
    return lengths[0]


def test_a_walk_soon_gives_up_on_stripes_and_on_bars_with_a_baseline():
    reaches = [8, 10, 9, 11, 8, 11] * 6
    assert first_chain_length([(10, 10)] * 36) <= 8
    assert first_chain_length([(reach, 10) for reach in reaches]) <= 8
    assert first_chain_length([(reach, reach) for reach in reaches]) > 23


def test_a_missing_bar_has_no_trust_and_one_between_levels_has_less():
    levels, trusts = measured(staged(drawn(hidden=[6], levels={14: 3.5})))
    assert levels[14] == pytest.approx(3.5, abs=0.2)
    assert 0 == trusts[6] < trusts[14] < trusts[13]
