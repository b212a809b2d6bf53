"""Clips show what they say, measured without the reader."""

import math
from dataclasses import replace

import numpy as np
import pytest

from host_tests.vectors import WORKED_EXAMPLE
from spotscan.tools.cards import geometry
from spotscan.tools.simulator import CLIP_KINDS, film
from spotscan.tools.simulator.clip_kinds import (
    ON_A_STAND,
    REST_FRAME,
    SWAP_FRAME,
    TURN_FRAMES,
    ClipKind,
    Hand,
    Optics,
)
from spotscan.tools.simulator.conditions import Hold, Subject
from spotscan.tools.simulator.fields import look_up
from spotscan.tools.simulator.video_camera import VideoCamera

REF, LEVELS = WORKED_EXAMPLE["ref"], WORKED_EXAMPLE["levels"]
SMALL = (96, 72)
CONTRAST = 150
IDEAL = Optics(barrel=(0, 0), blur=(0.3, 0.3), exposure_ms=(0, 0), readout_ms=(0, 0), noise=(0, 0))
STUDIO = ClipKind(
    "",
    Subject(contrast=(CONTRAST, CONTRAST)),
    Hold(pitch=(8, 8), roll=(0, 0), tilt=(0, 0)),
    ON_A_STAND,
    IDEAL,
)


@pytest.fixture
def studio(monkeypatch):
    """Films the worked example square on, with only the given trouble."""

    def take(length=1, levels=None, **trouble):
        monkeypatch.setitem(CLIP_KINDS, "studio", replace(STUDIO, **trouble))
        return film("studio", 1, 0, length=length, ref=REF, levels=levels).frames

    return take


def levels_between_the_ends(shot):
    """From the ink along each bar. A bar that is no different from the margin above it gives None."""
    first, last = (complex(*end) - (0.5 + 0.5j) for end in shot.ends[0])
    unit = (last - first) / (geometry.BAR_COUNT - 1) / geometry.PITCH
    points = np.linspace(first, last, geometry.BAR_COUNT)[:, None] + 1j * unit * np.arange(-40, 41)
    grays = look_up(shot.pixels.astype(np.float32), points.real, points.imag)
    heights = np.abs(grays - grays[:, :1]).sum(1) / CONTRAST
    steps = np.rint((heights - geometry.SHORTEST_BAR) / geometry.HEIGHT_PER_LEVEL)
    return [int(step) if step >= 0 else None for step in steps]


def pixels(clip):
    return np.array([frame.pixels for frame in clip.frames])


@pytest.mark.parametrize("kind", CLIP_KINDS)
def test_a_clip_depends_on_its_seed_and_index_alone_and_a_longer_one_continues_it(kind):
    first, longer, *others = (
        pixels(film(kind, seed, index, length=length, size=SMALL))
        for seed, index, length in ((1, 2, 2), (1, 2, 3), (2, 2, 2), (1, 3, 2))
    )
    assert (first.shape, first.dtype) == ((2, 72, 96), np.uint8)
    assert np.array_equal(first, longer[:2])
    assert not any(np.array_equal(first, other) for other in others)


def test_the_ends_follow_the_bars_while_the_hand_moves(studio):
    frames = studio(4, hand=Hand(sway=(20, 20), twist=(5, 5)), optics=replace(IDEAL, readout_ms=(30, 30)))
    assert math.dist(frames[0].ends[0][0], frames[3].ends[0][0]) > 5
    assert [levels_between_the_ends(frame) for frame in frames] == [LEVELS] * 4


def test_a_worn_print_has_the_levels_given_in_every_frame(studio):
    worn = [None if digit == "?" else int(digit) for digit in "03473134?25730?36221230"]
    frames = studio(2, levels=worn)
    assert [(levels_between_the_ends(frame), frame.refs) for frame in frames] == [(worn, [REF])] * 2


def test_levels_without_a_ref_count_as_no_code():
    (frame,) = film("steady", 1, 0, length=1, levels=[0] * 23, size=SMALL).frames
    assert (frame.refs, len(frame.ends)) == ([], 1)


def test_a_misprint_has_as_many_wrong_bars_as_asked_for(studio):
    (frame,) = studio(wrong_bars=(2,))
    assert np.count_nonzero(np.subtract(levels_between_the_ends(frame), LEVELS)) == 2


def test_a_swap_changes_the_bars_and_nothing_else(studio):
    frames = studio(SWAP_FRAME + 1, cards=("is swapped",))
    before, after = frames[-2:]
    assert [frame.refs == [REF] for frame in frames] == [True] * SWAP_FRAME + [False]
    assert after.ends == before.ends
    assert levels_between_the_ends(after) != LEVELS
    assert 0 < np.mean(np.abs(after.pixels.astype(int) - before.pixels) > 1) < 0.05


@pytest.mark.parametrize(
    ("kind", "counts"),
    [
        ("arriving", [0, 1, 1]),
        ("leaving", [1, 1, 0]),
        ("two", [2, 2, 2]),
        ("second", [1, 2, 2]),
        ("lookalike", [0, 0, 0]),
        ("moving", [0, 0, 0]),
    ],
)
def test_the_refs_are_those_of_the_codes_in_view(kind, counts):
    frames = film(kind, 1, 0, size=SMALL).frames
    assert [len(frames[number].refs) for number in (0, REST_FRAME, -1)] == counts


def test_only_noise_changes_in_a_still_view():
    still, moving = (pixels(film(kind, 1, 0, length=3)).astype(int) for kind in ("still", "moving"))
    assert np.std(still[2] - still[0]) < 4.5 < np.std(moving[2] - moving[0])


def test_a_reflection_hides_other_bars_as_it_wanders(studio):
    hidden = [
        {bar for bar, level in enumerate(levels_between_the_ends(frame)) if level != LEVELS[bar]}
        for frame in studio(10, reflection=(5, 5))
    ]
    assert min(map(len, hidden)) >= 3
    assert set.intersection(*hidden) == set()


def test_creases_bend_the_row_of_bars(studio):
    (frame,) = studio(creases=(3,))
    assert levels_between_the_ends(frame) != LEVELS


def camera(hand=ON_A_STAND, **optics):
    return VideoCamera(np.random.default_rng(1), hand, replace(IDEAL, **optics), (320, 240))


def test_the_lens_distorts_the_corners_by_the_share_asked_for():
    seen = camera(barrel=(0.1, 0.1)).look(np.array([160.0, 320.0]), np.array([120.0, 240.0]), 0)
    assert seen == pytest.approx([160 + 120j, 336 + 252j])


def test_a_rolling_shutter_takes_the_bottom_row_later():
    rolling, at_once = (camera(Hand(sway=(30, 30)), readout_ms=(ms, ms)) for ms in (40, 0))
    for y, delay in (0, -0.02), (240, 0.02):
        point = np.array([50.0]), np.array([float(y)])
        assert rolling.look(*point, 1) == pytest.approx(at_once.look(*point, 1 + delay), abs=0.01)
        assert rolling.look(*point, 1) != pytest.approx(at_once.look(*point, 1), abs=0.1)


def test_flicker_makes_bands_that_move_from_frame_to_frame():
    lit = camera(flicker=(0.3, 0.3), readout_ms=(30, 30))
    wall = np.full((len(lit.rows), len(lit.columns)), 100, np.float32)
    first, second = (lit.record(np.random.default_rng(1), wall, time) for time in (0, 1 / 15))
    assert (first.min(), first.max(), np.ptp(first, axis=1).max()) == (70, 130, 0)
    assert np.abs(np.fft.rfft(first[:, 0] - 100.0)).argmax() == 3  # 100 Hz for 30 ms
    assert not np.array_equal(first, second)


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("foggy", {}, "choose from steady"),
        ("steady", {"length": 0}, "at least one frame"),
        ("still", {"ref": REF}, "takes no ref"),
        ("lookalike", {"levels": LEVELS}, "no levels"),
        ("steady", {"levels": LEVELS[1:]}, "23 levels"),
        ("steady", {"levels": [8] * 23}, "from 0 to 7"),
    ],
)
def test_a_bad_request_names_its_cause(kind, options, message):
    with pytest.raises(ValueError, match=message):
        film(kind, 1, 0, **options)


def axis_and_tips(shot):
    """The grays along the axis, and two pitches above and below it, at each bar and halfway to the next."""
    first, last = (complex(*end) - (0.5 + 0.5j) for end in shot.ends[0])
    points = np.linspace(first, last, 45) + (last - first) / 22 * np.array([[0], [-2j], [2j]])
    return look_up(shot.pixels.astype(np.float32), points.real, points.imag)


def test_a_thumb_hides_tips_on_one_side_and_leaves_the_axis(studio):
    (bare,), (held,) = studio(), studio(thumb=(6, 6))
    axis, *sides = (np.abs(axis_and_tips(held) - axis_and_tips(bare)) > 12).sum(1)
    assert axis == min(sides) == 0
    assert 6 <= max(sides) <= 13


def test_a_fumbling_thumb_drifts_and_then_goes(studio):
    bare, *_ = studio()
    frames = studio(5, thumb=(6, 6), fumbling_frames=4)
    assert not np.array_equal(frames[0].pixels, frames[3].pixels)
    assert [np.array_equal(frame.pixels, bare.pixels) for frame in frames] == [False] * 4 + [True]


@pytest.mark.parametrize(
    "trouble",
    [{"optics": replace(IDEAL, defocus=(9.8, 9.8))}, {"subject": replace(STUDIO.subject, walls=(0.7, 0.7))}],
    ids=["blur", "walls"],
)
def test_blur_and_walls_fill_the_gaps(studio, trouble):
    def depth_of_gaps(shot):
        axis = axis_and_tips(shot)[0]
        return np.median(np.abs(axis[1::2] - axis[:-1:2])) / CONTRAST

    assert depth_of_gaps(studio(**trouble)[0]) < 0.27 < 0.9 < depth_of_gaps(studio()[0])


def test_two_cards_take_turns_with_an_empty_desk_between():
    frames = film("alternating", 1, 0, length=4 * TURN_FRAMES + 1, size=SMALL).frames
    first, gap, second, other_gap, again = (frame.refs for frame in frames[::TURN_FRAMES])
    assert gap == other_gap == [] != second != first == again
