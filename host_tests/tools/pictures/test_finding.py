import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from host_tests import staging
from host_tests.tools.stand_ins import OTHER_REF, REF
from spotscan.tools.cards.drawing import BLACK, WHITE, to_image
from spotscan.tools.cards.layouts import card
from spotscan.tools.lab.bench.whole_pictures import EQUALLY_BRIGHT, photograph, sheet
from spotscan.tools.pictures import views as cutting
from spotscan.tools.pictures.finding import Code, agreed, search
from spotscan.tools.pictures.page import Page
from spotscan.tools.pictures.second_looks import second_looks
from spotscan.tools.pictures.views import views


def drawn(width, bars=BLACK, background=WHITE, ref=REF):
    return to_image(card(ref, bars, background), width)


def page(size, *pieces):
    picture = Image.new("L", size, 255)
    for piece, corner in pieces:
        picture.paste(piece, corner)
    return picture


def refs(picture):
    return [code.ref for code in search(picture)]


@pytest.mark.parametrize("width", [100, 128, 200, 333, 480, 640, 1000, 1700, 4000])
def test_a_code_of_any_size_is_listed_once_and_in_its_place(width):
    [code] = search(drawn(width))
    assert code.ref == REF
    expected = np.multiply([(103.355, 50), (376.643, 50)], width / 400)
    np.testing.assert_allclose(code.ends, expected, atol=2 + width / 200)


@pytest.mark.parametrize("turn", list(Image.Transpose))
def test_bars_that_touch_the_edges_of_the_picture(turn):
    assert refs(drawn(400).crop((100, 20, 380, 80)).transpose(turn)) == [REF]


@pytest.mark.parametrize(
    "colours", [EQUALLY_BRIGHT, ((0, 0, 255), (29, 29, 29)), ((150, 120, 128), (110, 140, 130))], ids=str
)
@pytest.mark.parametrize("width", [200, 1200])
def test_colours_of_equal_brightness(colours, width):
    picture = drawn(width, *colours)
    assert np.ptp(picture.convert("L")) <= 2
    assert refs(picture) == [REF]


def test_a_faint_code():
    assert refs(drawn(300, (250, 250, 250))) == [REF]


@pytest.mark.parametrize(("pitch", "colours"), [(4, (WHITE, BLACK)), (8, EQUALLY_BRIGHT), (None, ())])
@pytest.mark.slow
def test_a_small_code_among_clutter(pitch, colours):
    picture, shown = photograph(1, pitch, colours, (2000, 1500))
    assert refs(picture) == shown


@pytest.mark.slow
def test_every_code_of_a_crowded_sheet_in_reading_order():
    picture, shown = sheet(1, 4)
    assert refs(picture) == shown


def test_a_ref_is_listed_for_each_place_that_has_it():
    small, large = drawn(200), drawn(900, ref=OTHER_REF)
    picture = page((900, 400), (small, (0, 0)), (small, (0, 50)), (large, (0, 150)))
    assert refs(picture) == [REF, REF, OTHER_REF]


def test_a_code_across_the_middle_of_a_picture_too_long_for_one_scanner():
    [code] = search(page((8400, 100), (drawn(130), (4120, 30))))
    assert (code.ref, code.x, code.y) == (REF, pytest.approx(4198, abs=2), pytest.approx(46, abs=2))


@pytest.mark.parametrize("size", [(1, 1), (1, 9000), (3, 2), (159, 119)])
def test_odd_sizes(size):
    assert search(Image.new("RGB", size, "teal")) == []


def test_the_picture_is_left_as_it_was():
    picture = drawn(640).convert("L")
    before = picture.tobytes()
    assert (refs(picture), picture.tobytes()) == ([REF], before)


def test_a_picture_without_colour_is_shown_in_gray_only():
    shown = list(views(drawn(640)))
    assert {(view.channel, view.image.mode) for view in shown} == {("gray", "L")}
    assert shown[0].scale == 1


@given(st.integers(1, 200_000), st.floats(0, 1))
def test_tiles_fit_a_scanner_and_any_code_lies_whole_in_one(side, place):
    spans = cutting._spans(0, side)
    start = int(place * side)
    assert all(0 <= first < last <= side and last - first < 8000 for first, last in spans)
    assert any(first <= start and min(side, start + 14 * 28) <= last for first, last in spans)


def test_a_place_that_reads_as_two_refs_gives_neither():
    def read(ref, y, corrected=0):
        return Code(ref, 110, y, ((0, y), (220, y)), corrected)

    reads = [read(1, 0, 2), read(2, 50, 1), read(1, 2), read(3, 51, 2), read(2, 49, 1)]
    assert agreed(reads) == [read(1, 2)]


def test_a_pale_code_among_strong_clutter_gets_a_close_up():
    picture, _ = photograph(3, None, size=(1000, 750))
    picture.paste(drawn(300, (215, 150, 170), (215, 162, 176)), (40, 600))
    close_ups = [view for view in views(picture) if view.channel == "mix"]
    assert REF in [read.ref for view in close_ups for read in view.scanner().scan(view.image.tobytes())]


def test_second_looks_turn_raised_bars_into_plain_ones():
    mask = drawn(320, WHITE, BLACK).convert("L")
    picture = Image.new("L", (400, 160), 40)
    for shift in range(6, 0, -1):  # the sides, which fill the gaps
        picture.paste(170, (40 + shift, 40 + shift // 2), mask)
    picture.paste(200, (40, 40), mask)
    hidden = page((400, 160), (drawn(320).crop((0, 0, 270, 80)), (40, 40)))  # most of the row, to locate it
    looks = list(second_looks(Page(picture), list(views(hidden))[:1]))
    assert REF in [read.ref for view in looks for read in view.scanner().scan(view.image.tobytes())]


def test_a_row_that_was_measured_whole_gets_no_second_look():
    picture = staging.staged(staging.drawn(levels={2: 1, 7: 2, 15: 0}))
    assert list(second_looks(Page(picture), views(picture))) == []


def test_a_long_thin_picture_gets_no_view():
    noise = Image.fromarray(np.random.default_rng(1).integers(256, size=(5, 250_000), dtype=np.uint8))
    assert list(views(noise)) == []
