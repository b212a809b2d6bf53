"""The tracker on staged frames, where a test decides what each frame hides."""

import math

import numpy as np
import pytest
from PIL import Image

from host_tests.codec.test_budget import guesses_within
from host_tests.codec.test_rivals import NEAREST, changed, data_levels
from host_tests.staging import REF, bar_centre, drawn, staged
from host_tests.test_scanner import OTHER_REF, TWO_WAY_PAIRS
from spotscan import Scanner, Tracker, decode, encode
from spotscan.codec.correction import Corrector
from spotscan.codec.decoder import Decoder
from spotscan.tools.simulator import film
from spotscan.tracker import NOT_IN_THIS_FRAME
from spotscan.vision.orientation import FAINT_LOOK, GLANCE, PLAIN_LOOK, WIDE_LOOK
from spotscan.vision.work import TRACKING_WORK, WORK_FOR_A_SEARCH

BLANK = Image.new("L", (320, 240))
LEFT, RIGHT = range(2, 7), range(14, 19)  # five bars each, too many for one frame to do without
# Each has two hidden bars and one or two of the wrong height, and is that close to other refs too.
WORN = ["03473134?25730?36221230", "03165410?16763354250?40", "0156?102?50716401012650"]


def refs(frames, tracker=None):
    tracker = tracker or Tracker(320, 240)
    return [sorted(read.ref for read in tracker.scan(frame.tobytes())) for frame in frames]


def card(ref=REF, roll=0, **damage):
    return staged(drawn(ref, **damage), roll=roll)


def stacked(upper, lower):
    frame = BLANK.copy()
    for ref, top in (upper, 0), (lower, 120):
        if ref:
            frame.paste(staged(drawn(ref), size=(320, 120)), (0, top))
    return frame


def searches(frames):
    """Whether each frame was searched as a whole."""
    tracker, stages, searched = Tracker(320, 240), [], []
    for frame in frames:
        stages.clear()
        tracker.scan(frame.tobytes(), lambda stage, refusal: stages.append(stage))
        searched.append("locate" in stages)
    return searched


def record_guesses(monkeypatch):
    """The set of all the guesses that any decoder tries from now on."""
    guesses = set()
    find, find_clean = Decoder.find, Decoder.find_clean
    for name, method in ("find", find), ("find_clean", find_clean):
        monkeypatch.setattr(
            Decoder,
            name,
            lambda decoder, *rest, method=method: (
                guesses.update(guesses_within(decoder)) or method(decoder, *rest)
            ),
        )
    return guesses


def test_a_code_is_read_in_every_frame_that_shows_it_and_in_no_other():
    frames = [BLANK, card(), card(roll=3), BLANK, card(), card(OTHER_REF), card()]
    assert refs(frames) == [[], [REF], [REF], [], [REF], [OTHER_REF], [REF]]


def test_a_read_says_where_it_is_in_this_frame_whichever_way_the_card_was_first_seen():
    tracker = Tracker(320, 240)
    for roll in (10, 14, 194, 100):
        [read] = tracker.scan(card(roll=roll, hidden=[5] * (roll == 194)).tobytes())
        for found, bar in zip([read.ends[0], (read.x, read.y), read.ends[1]], [0, 11, 22], strict=True):
            assert math.dist(found, bar_centre(bar, roll=roll)) < 1
        assert read.corrected == (roll == 194)


@pytest.mark.parametrize("roll", [0, 180])
def test_frames_that_each_hide_too_much_add_up(roll):
    frames = [card(hidden=LEFT), card(roll=roll, hidden=RIGHT)]
    assert [Scanner(320, 240).scan(frame.tobytes()) for frame in frames] == [(), ()]
    assert refs(frames) == [[], [REF]]


def test_after_a_reset_earlier_frames_count_for_nothing():
    tracker = Tracker(320, 240)
    refs([card(), card(hidden=LEFT)], tracker)
    tracker.reset()
    assert refs([card(hidden=RIGHT)], tracker) == [[]]


def test_parts_of_two_cards_do_not_add_up():
    assert refs([card(hidden=LEFT), card(OTHER_REF, hidden=RIGHT)] * 2) == [[]] * 4


@pytest.mark.parametrize("changes", NEAREST, ids=str)
def test_a_swap_for_the_most_similar_card_never_gives_the_old_ref(changes):
    twin = decode(changed(data_levels(REF), changes))
    telling = [bar for bar in range(23) if encode(REF)[bar] != encode(twin)[bar]]
    frames = [card()] * 6 + [card(twin, hidden=telling), card(twin), card(twin)]
    assert refs(frames)[5:] == [[REF], [], [twin], [twin]]


def test_a_frame_that_hides_too_much_of_a_known_print_is_refused_for_that_reason():
    tracker, refusals = Tracker(320, 240), []
    refs([card()] * 3, tracker)
    assert not tracker.scan(card(hidden=range(2, 10)).tobytes(), lambda stage, why: refusals.append(why))
    assert NOT_IN_THIS_FRAME in refusals


@pytest.mark.parametrize("logo", [True, False])
@pytest.mark.parametrize("damage", [{"hidden": [4, 5]}, {"hidden": [0, 9]}, {"levels": {3: 5}}], ids=str)
def test_damage_is_corrected_in_the_first_frame(damage, logo):
    assert refs([card(logo=logo, roll=180, **damage)]) == [[REF]]


def test_two_hidden_bars_are_not_guessed_where_two_slips_could_give_another_ref():
    assert refs([card(hidden=[8, 14])] * 3) == [[]] * 3


@pytest.mark.parametrize("ref", TWO_WAY_PAIRS[0])
def test_the_logo_decides_between_two_valid_directions(ref):
    assert refs([card(ref), card(ref, roll=180)]) == [[ref]] * 2
    assert refs([card(ref, logo=False)] * 2) == [[]] * 2


def test_a_card_that_is_valid_both_ways_is_not_taken_for_the_one_before():
    first, second = TWO_WAY_PAIRS[0]
    assert refs([card(first), card(second), card(first, logo=False)]) == [[first], [second], []]


@pytest.mark.parametrize("wait", [1, 2, 3, 9])
@pytest.mark.parametrize("second", [REF, OTHER_REF])
def test_a_second_code_is_found_within_three_frames(second, wait):
    found = refs([stacked(REF, None)] * wait + [stacked(REF, second)] * 5)
    assert all(REF in each for each in found)
    assert found[-3:] == [sorted([REF, second])] * 3


def test_a_card_that_jumps_too_far_to_be_followed_is_read_in_every_frame():
    assert refs([stacked(REF, None), stacked(None, REF)] * 4) == [[REF]] * 8


def test_a_faint_code_among_bold_combs_is_read_within_three_frames():
    frame = BLANK.copy()
    for top in range(0, 240, 30):
        for left in range(top // 30, 320, 6):
            frame.paste(255, (left, top, left + 3, top + 14))
    face = staged(drawn(), size=(220, 60)).point(lambda gray: 100 + (gray // 16))
    frame.paste(face, (0, 170))
    assert refs([frame] * 3)[2] == [REF]


@pytest.mark.parametrize("rest", range(25, 30))
def test_a_resting_tracker_tries_every_look_and_wakes_with_a_glance(monkeypatch, rest):
    tracker, looks = Tracker(320, 240), []
    monkeypatch.setattr(tracker.pipeline, "next_outline", lambda reserve: None)
    monkeypatch.setattr(tracker.pipeline, "survey", lambda memory, look: looks.append(look))
    refs([BLANK] * rest + [card()], tracker)
    assert (set(looks[3:-1]), looks[-1]) == ({PLAIN_LOOK, WIDE_LOOK, FAINT_LOOK}, GLANCE)


def test_a_still_view_is_seldom_searched_and_a_change_is_searched_at_once():
    rng = np.random.default_rng(1)
    desk = np.asarray(Image.linear_gradient("L").resize((320, 240))) / 2 + 40
    flickering = [desk * rng.uniform(0.8, 1) + rng.normal(0, 3, desk.shape) for _ in range(15)]
    flickering[-1][100:130, 100:180] += 30
    searched = searches([Image.fromarray(pixels.astype(np.uint8)) for pixels in flickering])
    assert (sum(searched[3:13]), searched[-2:]) == (2, [False, True])


def test_a_held_code_is_followed_without_a_search_in_two_frames_of_three():
    assert sum(searches([card(roll=roll) for roll in range(11)])[2:]) == 3


def test_a_print_that_a_gain_puts_a_level_off_is_read_as_a_flat_one():
    ref = 26560102031  # its first tall bars are 6, 6, 7 and 6, and a twentieth less looks like a level less
    short = card(ref, levels={1: 5.55, 2: 5.55, 4: 6.6, 5: 5.4})
    reads = refs([short] * 8)
    assert (reads[0], reads[-1]) == ([], [ref])


@pytest.mark.parametrize("is_aiming", [False, True])
@pytest.mark.parametrize(("left", "is_searched"), [(WORK_FOR_A_SEARCH - 1, False), (WORK_FOR_A_SEARCH, True)])
def test_no_survey_is_made_that_the_frames_work_could_not_follow_up(
    monkeypatch, is_aiming, left, is_searched
):
    tracker, stages = Tracker(320, 240), []
    tracker.set_aiming(is_aiming)
    work = tracker.pipeline.work
    monkeypatch.setattr(work, "refill", lambda: work.ensure(TRACKING_WORK + left))
    tracker.scan(card().tobytes(), lambda stage, refusal: stages.append(stage))
    assert ("locate" in stages) == is_searched


@pytest.mark.parametrize("levels", WORN)
def test_a_worn_print_held_in_view_gives_no_ref(levels):
    clip = film("steady", 1, 0, length=15, levels=[None if each == "?" else int(each) for each in levels])
    assert refs([shot.pixels for shot in clip.frames]) == [[]] * 15


def test_a_print_gets_167_distinct_guesses_at_most_however_long_it_stays(monkeypatch):
    guesses = record_guesses(monkeypatch)
    rng = np.random.default_rng(2)
    fake = {bar: rng.uniform(0, 7) for bar in range(23) if bar % 11}
    unsteady = [{bar: level + rng.normal(0, 0.15) for bar, level in fake.items()} for _ in range(30)]
    assert refs([card(levels=levels, roll=n % 7) for n, levels in enumerate(unsteady)]) == [[]] * 30
    assert 100 < len(guesses) <= 167


def test_prints_that_used_up_their_guesses_do_not_keep_a_good_one_from_being_read():
    rng = np.random.default_rng(3)
    fakes = [{bar: int(rng.integers(8)) for bar in range(23) if bar % 11} for _ in range(6)]
    frames = [card(levels=levels, hidden=[3, 16], logo=False) for levels in fakes]
    assert refs([*frames, card(hidden=[4, 5], logo=False)]) == [[]] * 6 + [[REF]]


def test_a_bad_size_or_frame_is_named():
    with pytest.raises(ValueError, match="119x240 is out of range"):
        Tracker(119, 240)
    with pytest.raises(ValueError, match="has 76800 bytes, not 5"):
        Tracker(320, 240).scan(b"short")


def test_running_out_of_memory_while_taking_a_word_leaves_no_half_of_it(monkeypatch):
    def take_only_the_ref(corrector, word):
        word.ref = twin
        raise MemoryError

    twin = decode(changed(data_levels(REF), NEAREST[0]))
    tracker = Tracker(320, 240)
    refs([card()] * 3, tracker)
    with monkeypatch.context() as patch, pytest.raises(MemoryError):
        patch.setattr(Corrector, "take", take_only_the_ref)
        refs([card(twin)] * 3, tracker)
    assert refs([card()], tracker) == [[REF]]
