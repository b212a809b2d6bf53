"""Which of several cards a tracker says it is aimed at."""

import pytest
from PIL import Image, ImageFilter

from host_tests.staging import REF, drawn, staged
from spotscan import Tracker

ABOVE, BELOW = 26560102031, 6875667268


def face(ref, **damage):
    return staged(drawn(ref, **damage), size=(320, 60))


def dim(image):
    return image.point(lambda gray: gray // 5)


def answers(*placed, frames=8, roll=0):
    """Each frame's aimed ref, or None. The cards come with the row of their top edge."""
    frame, tracker, found = Image.new("L", (320, 240)), Tracker(320, 240), []
    for image, top in placed:
        frame.paste(image, (0, top))
    tracker.set_aiming(True)
    for _ in range(frames):
        tracker.scan(frame.rotate(roll).tobytes())
        found.append((read := tracker.aimed_read()) and read.ref)
    return found


@pytest.mark.parametrize("roll", [0, 70])
def test_a_dim_card_at_the_centre_goes_before_bold_neighbours_in_the_first_frame(roll):
    cards = (face(ABOVE), 25), (dim(face(REF)), 90), (face(BELOW), 155)
    assert answers(*cards, frames=2, roll=roll) == [REF] * 2


@pytest.mark.parametrize(("roll", "top", "nearest"), [(0, 10, BELOW), (0, 45, ABOVE), (180, 10, BELOW)])
def test_with_nothing_at_the_centre_the_nearest_card_is_given(roll, top, nearest):
    found = answers((face(ABOVE), top), (face(BELOW), top + 125), frames=5, roll=roll)
    assert (set(found) - {None}, found[-1]) == ({nearest}, nearest)


@pytest.mark.parametrize(
    "spoilt",
    [
        lambda: face(REF, hidden=range(12, 18)),
        lambda: face(REF, levels={2: 0, 5: 7, 14: 0, 17: 7, 20: 0}),
        lambda: face(REF, levels={2: 0, 5: 7, 14: 0, 17: 7, 20: 0}).filter(ImageFilter.GaussianBlur(2.6)),
    ],
    ids=["covered", "misprinted", "blurred"],
)
def test_a_print_at_the_centre_that_cannot_be_read_lets_no_neighbour_through(spoilt):
    assert answers((face(ABOVE), 25), (spoilt(), 90), (face(BELOW), 155), frames=9) == [None] * 9
