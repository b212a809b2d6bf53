"""Codes whose gaps are filled by blur or by side walls."""

import sys

import numpy as np
import pytest
from PIL import Image, ImageChops

from host_tests.staging import REF, bar_centre, drawn, staged
from spotscan import Tracker
from spotscan.tools.cards.drawing import BLACK, WHITE
from spotscan.tools.pictures.finding import search

OTHER_REF = 26560102031


def defocused(image, diameter):
    pixels = np.asarray(image, float)
    y, x = (np.fft.fftfreq(side, 1 / side) for side in pixels.shape)
    disc = np.clip(diameter / 2 + 0.5 - np.hypot(x, y[:, None]), 0, 1)
    blurred = np.fft.irfft2(np.fft.rfft2(pixels) * np.fft.rfft2(disc / disc.sum()), pixels.shape)
    return Image.fromarray(blurred.round().clip(0, 255).astype(np.uint8))


def blurred(ref=REF, *, pitch=6.5, roll=0, size=(320, 240), **changes):
    return defocused(staged(drawn(ref, **changes), pitch=pitch, roll=roll, size=size), 1.25 * pitch)


def walled(lean):
    """Bars that are drawn out along the row until they touch, and then sheared."""
    image = face = staged(drawn(), pitch=6)
    for step in range(1, 5):
        image = ImageChops.lighter(image, ImageChops.offset(face, step, 0))
    shear = (1, lean, -120 * lean, 0, 1, 0)
    return image.transform(image.size, Image.Transform.AFFINE, shear, Image.Resampling.BILINEAR)


def watch(images, tracker=None):
    """The reads of each frame. A spot in the corner keeps the view changing, as a hand does."""
    tracker = tracker or Tracker(*images[0].size)
    seen = []
    for number, image in enumerate(images):
        frame = image.copy()
        frame.paste(255 * (number % 2), (0, 0, 30, 30))
        seen.append(tracker.scan(frame.tobytes()))
    return seen


def refs(images, tracker=None):
    return [[read.ref for read in reads] for reads in watch(images, tracker)]


@pytest.mark.parametrize("colours", [(WHITE, BLACK), (BLACK, WHITE)])
@pytest.mark.parametrize("roll", [0, 37, 90, 200])
def test_a_blurred_code_is_read_and_then_followed(roll, colours):
    [read], *later = watch([blurred(roll=roll, colours=colours)] * 5)[2:]
    assert [read.ref] + [each.ref for [each] in later] == [REF] * 3
    for end, bar in zip(read.ends, (0, 22), strict=True):
        assert end == pytest.approx(bar_centre(bar, pitch=6.5, roll=roll), abs=2)


@pytest.mark.parametrize(("pitch", "size"), [(4.5, (320, 240)), (9.5, (320, 240)), (13, (640, 480))])
def test_the_scale_may_vary(pitch, size):
    assert refs([blurred(pitch=pitch, roll=8, size=size)] * 9)[-1] == [REF]


@pytest.mark.parametrize("lean", [0, 0.3, -0.7, 0.7])
def test_side_walls_may_fill_the_gaps_of_bars_that_lean(lean):
    assert refs([walled(lean)] * 4)[-1] == [REF]


def test_the_read_lasts_while_the_focus_comes_and_goes():
    sharp = staged(drawn(), pitch=6.5)
    assert refs([blurred()] * 3 + [sharp] * 2)[2:] == [[REF]] * 3


def test_a_swapped_card_is_never_taken_for_the_one_before():
    seen = refs([blurred()] * 4 + [blurred(OTHER_REF)] * 3)
    assert (seen[3], seen[-1]) == ([REF], [OTHER_REF])
    assert [REF] not in seen[4:]


def test_a_misprint_gives_nothing():
    assert refs([blurred(levels={2: 1, 5: 6, 14: 0, 18: 0})] * 12) == [[]] * 12


def test_a_press_finds_a_blurred_code():
    tracker = Tracker(320, 240)
    tracker.set_aiming(True)
    watch([blurred(roll=20)] * 4, tracker)
    assert tracker.aimed_read().ref == REF


def test_a_picture_file_is_searched_for_silhouettes_too():
    [code] = search(blurred(pitch=13, roll=30, size=(640, 480)))
    assert code.ref == REF
    assert (code.x, code.y) == pytest.approx(bar_centre(11, pitch=13, roll=30, size=(640, 480)), abs=3)


def test_a_board_that_lacks_the_feature_reads_sharp_codes_only(monkeypatch):
    monkeypatch.setitem(sys.modules, "spotscan.silhouette.finder", None)
    assert refs([walled(0)] * 4 + [staged(drawn(OTHER_REF))] * 4)[3::4] == [[], [OTHER_REF]]
