"""The simulator draws what it says, measured without the reader."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from host_tests.vectors import WORKED_EXAMPLE
from spotscan import decode
from spotscan.tools.cards import geometry
from spotscan.tools.simulator import CONDITIONS, WORST_CASES, shoot, shoot_worst_case
from spotscan.tools.simulator.conditions import Condition, Exposure, Hold, Subject
from spotscan.tools.simulator.placement import Placement, rotation

REF, LEVELS = WORKED_EXAMPLE["ref"], WORKED_EXAMPLE["levels"]
PITCH = 9
SQUARE_ON = Hold(pitch=(PITCH, PITCH), roll=(0, 0), tilt=(0, 0))
CLEAN = Exposure(blur=(0.3, 0.3), noise=(0, 0))
PLAIN = Subject(contrast=(150, 150), margin=math.inf)


@pytest.fixture
def studio(monkeypatch):
    """Shoots the worked example square on, with only the given trouble."""

    def take(subject=PLAIN, hold=SQUARE_ON, exposure=CLEAN, index=0):
        monkeypatch.setitem(CONDITIONS, "studio", Condition("", subject, hold, exposure))
        return shoot("studio", 1, index, ref=REF if subject.is_valid else None)

    return take


def ink(shot):
    return np.abs(shot.pixels - np.median(shot.pixels)) / 150


def bar_heights(shot):
    """In card units: the ink down the middle of each bar."""
    (first, _), (last, _) = shot.ends[0]
    columns = np.linspace(first, last, geometry.BAR_COUNT).astype(int)
    return ink(shot)[:, columns].sum(0) * geometry.PITCH / PITCH


def levels(shot):
    return (
        np.rint((bar_heights(shot) - geometry.SHORTEST_BAR) / geometry.HEIGHT_PER_LEVEL).astype(int).tolist()
    )


@pytest.mark.parametrize("name", [*CONDITIONS, *WORST_CASES])
def test_a_frame_depends_on_its_seed_and_index_alone(name):
    take = shoot if name in CONDITIONS else shoot_worst_case
    first, again, *others = (take(name, *key, size=(160, 120)) for key in ((1, 2), (1, 2), (2, 2), (1, 3)))
    assert (first.pixels.shape, first.pixels.dtype) == ((120, 160), np.uint8)
    assert np.array_equal(first.pixels, again.pixels)
    assert first.refs == again.refs
    assert not any(np.array_equal(first.pixels, other.pixels) for other in others)


@pytest.mark.parametrize("size", [(320, 200), (201, 333), (400, 40)], ids=str)
@pytest.mark.parametrize("name", ["close", "tilt60", "curved", "two"])
def test_codes_are_in_view_whatever_the_shape_of_the_frame(name, size):
    shot = shoot(name, 1, 0, size=size)
    assert len(shot.refs) == len(shot.ends) == CONDITIONS[name].count
    assert all(0 < x < size[0] and 0 < y < size[1] for ends in shot.ends for x, y in ends)


@pytest.mark.parametrize("name", ["empty", "lookalike"])
def test_frames_without_a_code_have_no_refs(name):
    assert shoot(name, 1, 0).refs == []


def test_a_chosen_ref_changes_only_the_bars():
    drawn, chosen = shoot("aimed", 1, 0), shoot("aimed", 1, 0, ref=REF)
    assert (chosen.refs, chosen.ends) == ([REF], drawn.ends)
    assert 0 < np.mean(np.abs(chosen.pixels.astype(int) - drawn.pixels) > 1) < 0.1


def test_bars_have_the_official_heights_and_pitch(studio):
    shot = studio()
    assert bar_heights(shot) == pytest.approx([geometry.bar_height(level) for level in LEVELS], abs=0.5)
    assert math.dist(*shot.ends[0]) == pytest.approx(22 * PITCH)


def test_both_polarities_are_drawn(studio):
    shots = [studio(index=index) for index in range(8)]
    assert {bool(shot.pixels.mean() > np.median(shot.pixels)) for shot in shots} == {True, False}


def test_a_mirror_turns_the_code_round(studio):
    shot = studio(hold=replace(SQUARE_ON, is_mirrored=True))
    assert shot.ends[0][0][0] > shot.ends[0][1][0]
    assert levels(shot) == LEVELS


@pytest.mark.parametrize(("has_logo", "size"), [(True, 1), (True, 0.6), (False, 1)])
def test_the_logo_lies_before_the_first_bar(studio, has_logo, size):
    shot = studio(replace(PLAIN, has_logo=has_logo, logo_size=(size, size)))
    area = ink(shot)[:, : int(shot.ends[0][0][0] - PITCH)].sum()
    disc = math.pi * (size * geometry.LOGO_RADIUS * PITCH / geometry.PITCH) ** 2
    assert area / disc == pytest.approx(0.83 * has_logo, abs=0.05)


def test_a_lookalike_keeps_only_the_reference_bars(studio):
    drawn = levels(studio(replace(PLAIN, is_valid=False)))
    assert [drawn[bar] for bar in geometry.REFERENCE_BARS] == [0, 7, 0]
    assert decode(drawn) is None


@pytest.mark.parametrize("index", range(6))
def test_a_smudge_hides_neighbouring_data_bars(studio, index):
    drawn = levels(studio(replace(PLAIN, covered_bars=(2,)), index=index))
    first, second = (bar for bar in range(geometry.BAR_COUNT) if drawn[bar] != LEVELS[bar])
    assert second == first + 1
    assert not {first, second} & set(geometry.REFERENCE_BARS)


def test_redrawn_bars_have_the_ratio_asked_for(studio):
    heights = bar_heights(studio(replace(PLAIN, height_ratio=(8, 8))))
    assert heights[11] / heights[0] == pytest.approx(8, rel=0.05)


def test_joined_bars_touch_and_keep_their_heights(studio):
    shot = studio(replace(PLAIN, joined_gaps=(5,)))
    (first, y), _ = shot.ends[0]
    gaps = (first + PITCH * (np.arange(geometry.BAR_COUNT - 1) + 0.5)).astype(int)
    assert np.count_nonzero(ink(shot)[int(y), gaps] > 0.5) == 5
    assert levels(shot) == LEVELS


def test_noise_has_the_deviation_asked_for(studio):
    noisy = studio(exposure=replace(CLEAN, noise=(4, 4)))
    assert np.std(noisy.pixels.astype(int) - studio().pixels) == pytest.approx(4, rel=0.03)


def test_blur_has_the_deviation_asked_for(studio):
    def variance(shot):
        """Of the ink about the axis. A blur adds its own variance to it."""
        weights = ink(shot).sum(1)
        return np.cov(np.arange(len(weights)), aweights=weights, ddof=0)

    blurred = studio(exposure=replace(CLEAN, blur=(2, 2)))
    assert variance(blurred) - variance(studio()) == pytest.approx(2**2 - 0.3**2, rel=0.1)


def test_a_shadow_takes_the_share_of_light_asked_for(studio):
    shares = studio(exposure=replace(CLEAN, shadow=(0.6, 0.6))).pixels / studio().pixels
    assert np.percentile(shares, [1, 99]) == pytest.approx([0.4, 1], abs=0.03)


def test_tilt_foreshortens():
    x, y = Placement((0, 0), geometry.PITCH, 1e9, rotation(0, 60, 0)).project(300, 90)
    assert (x, y) == pytest.approx((100, 40 * 0.5))


@given(
    st.floats(0, 360),
    st.floats(0, 30),
    st.floats(0, 360),
    st.integers(0, 90),
    st.floats(0, 400),
    st.floats(0, 100),
)
def test_a_ray_finds_the_point_that_was_projected(roll, tilt, towards, wrap, u, v):
    curvature = math.radians(wrap) / geometry.CARD_WIDTH
    placement = Placement((100, 80), 4, 300, rotation(roll, tilt, towards), curvature)
    assert placement.cast(*placement.project(u, v)) == pytest.approx((u, v), abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("foggy", 1, 0), {}, "unknown condition 'foggy'; choose from aimed"),
        (("aimed", -1, 0), {}, "cannot be negative"),
        (("aimed", 1, 0), {"size": (320, 0)}, "at least 32 pixels"),
        (("empty", 1, 0), {"ref": REF}, "takes no ref"),
        (("aimed", 1, 0), {"ref": 2**37}, "ref"),
    ],
)
def test_a_bad_request_names_its_cause(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        shoot(*arguments, **options)
