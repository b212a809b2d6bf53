"""What goes wrong only over many frames: guesses that run out, and evidence that outlives its card."""

import numpy as np
import pytest
from PIL import ImageFilter

from host_tests import read_counts
from host_tests.staging import REF, drawn, staged
from host_tests.test_tracker import BLANK, card, record_guesses, refs
from spotscan import Tracker, encode
from spotscan.tools.simulator import Clip, Shot, film
from spotscan.track import FRAMES_A_GUESS, GUESSES_A_PRINT
from spotscan.vision.change import ChangeWatch

FRAMES_TO_RECOVER = 20
# The cards of a pair differ in four bars, by six levels in all.
TWINS = [(170167551, 30550156094), (2325348894, 32687320543)]


@pytest.fixture
def track(runtime_named):
    """The refs in each frame. MicroPython is much the quicker on long clips."""

    def track(frames):
        clip = Clip([Shot(np.asarray(frame), [], []) for frame in frames])
        return read_counts.track(runtime_named("micropython"), [clip])

    return track


def fumbled(looks, frames_each):
    """In each look the same four bars are wrong, in another way."""
    rng, levels, frames = np.random.default_rng(4), encode(REF), []
    for _ in range(looks):
        wrong = {bar: (levels[bar] + rng.integers(2, 7)) % 8 for bar in (4, 5, 6, 7)}
        frames += [card(levels=wrong)] * frames_each
    return frames


def test_a_print_whose_changing_look_spent_its_guesses_is_read_once_it_is_clear(track):
    found = track(fumbled(40, 8) + [card()] * FRAMES_TO_RECOVER)
    assert (found[:-FRAMES_TO_RECOVER], found[-1]) == ([[]] * 320, [REF])


@pytest.mark.slow
def test_a_changing_print_earns_one_guess_in_six_frames_at_most(monkeypatch):
    guesses, frames = record_guesses(monkeypatch), fumbled(16, 12)
    assert refs(frames) == [[]] * len(frames)
    assert GUESSES_A_PRINT < len(guesses) <= GUESSES_A_PRINT + len(frames) // FRAMES_A_GUESS


@pytest.mark.slow
def test_a_print_that_is_seldom_found_in_a_still_view_gets_no_new_budget(monkeypatch):
    guesses, tracker = record_guesses(monkeypatch), Tracker(320, 240)
    rng = np.random.default_rng(2)
    fake = {bar: rng.uniform(0, 7) for bar in range(23) if bar % 11}
    monkeypatch.setattr(ChangeWatch, "has_changed", lambda watch, frame: False)
    for _ in range(3):
        unsteady = [{bar: level + rng.normal(0, 0.2) for bar, level in fake.items()} for _ in range(35)]
        refs([card(levels=levels) for levels in unsteady] + [BLANK] * 65, tracker)
    assert 100 < len(guesses) <= GUESSES_A_PRINT


@pytest.mark.parametrize("absence", [0, 25])
@pytest.mark.parametrize("twins", TWINS, ids=str)
def test_of_two_dim_and_similar_cards_the_one_that_has_gone_is_never_reported(track, twins, absence):
    rng = np.random.default_rng(absence)
    shown = [each for ref in twins * 3 for each in [ref] * 12 + [None] * absence]
    faces = {ref: staged(drawn(ref), pitch=4, roll=30).filter(ImageFilter.GaussianBlur(0.8)) for ref in twins}
    grays = [np.asarray(faces.get(ref, BLANK)) / 9 + 100 for ref in shown]
    found = track([rng.normal(gray, 3.5).astype(np.uint8) for gray in grays])
    assert all(set(each) <= {ref} for each, ref in zip(found, shown, strict=True))
    assert [sum(ref in each for each in found) > 12 for ref in twins] == [True, True]


@pytest.mark.slow
def test_a_filmed_card_is_read_within_a_second_of_the_thumb_leaving(runtime_named):
    clip = film("fumbled", 1, 0, ref=REF, length=135)
    found = read_counts.track(runtime_named("micropython"), [clip])
    assert ({ref for each in found for ref in each}, found[-1]) == ({REF}, [REF])


@pytest.mark.slow
def test_filmed_cards_that_take_turns_are_each_read_only_in_their_turn(runtime_named):
    clip = film("alternating", 1, 0, length=75)
    found = read_counts.track(runtime_named("micropython"), [clip])
    assert all(set(each) <= set(shot.refs) for each, shot in zip(found, clip.frames, strict=True))
    assert len({ref for each in found for ref in each}) == 2
