"""What `check` measures, on drawings whose every bar is known."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter

from host_tests.staging import REF, drawn
from spotscan import encode
from spotscan.tools.cards import geometry
from spotscan.tools.cards.drawing import BLACK, WHITE, Box, Drawing, to_image
from spotscan.tools.cards.layouts import place_card
from spotscan.tools.pictures.checking.artwork import describe
from spotscan.tools.pictures.checking.margin import measure_margin
from spotscan.tools.pictures.checking.rows import Row, find_rows, measure_row
from spotscan.tools.pictures.checking.verdict import Wishes, identify, judge
from spotscan.tools.pictures.page import Page

LEVELS = encode(REF)


def identified(picture, **wishes):
    page = Page(picture)
    return [identify(page, row, Wishes(**wishes)) for row in find_rows(page)]


def located(drawing, width=400, ref=None):
    """A card and its row, without the time that a search takes."""
    first, middle, last = (round(geometry.bar_x(bar) * width / 400) for bar in (0, 11, 22))
    y = width // 8
    return Page(to_image(drawing, width)), Row(middle, y, ((first, y), (last, y)), ref)


def edited(drawing, bar, **changes):
    drawing.boxes[1 + bar] = drawing.boxes[1 + bar]._replace(**changes)
    return drawing


def with_box(drawing, *box):
    drawing.boxes.append(Box(*box, 0, WHITE))
    return drawing


def with_bar_width(share):
    drawing = drawn()
    for bar in range(23):
        edited(drawing, bar, width=share * geometry.PITCH, radius=share * geometry.PITCH / 2)
    return drawing


@pytest.mark.parametrize("width", [100, 131, 5000])
def test_a_perfect_card_passes_at_any_size(width):
    page, row = located(drawn(), width, REF)
    code = judge(page, identify(page, row, Wishes()))
    assert (code.verdict, code.comparison.levels, code.artwork.crowded_bars) == ("pass", LEVELS, [])
    assert code.least_picture_mm == pytest.approx(code.least_bars_mm * 400 / 280, abs=2)


@pytest.mark.parametrize("bar", range(23))
def test_one_wrong_bar_is_named_without_being_told_the_code(bar):
    level = (LEVELS[bar] + 1 + bar % 7) % 8
    code = identify(*located(drawn(levels={bar: level})), Wishes())
    assert (code.ref, code.source) == (REF, "corrected")
    assert (code.comparison.wrong_bars, code.comparison.unclear_bars) == ([(bar, level, LEVELS[bar])], [])


@pytest.mark.parametrize("count", [2, 4, 9, 20])
def test_any_number_of_wrong_bars_are_found_in_a_photograph(count):
    rng = np.random.default_rng(count)
    edits = {
        int(bar): int(LEVELS[bar] + rng.integers(1, 8)) % 8 for bar in sorted(rng.choice(23, count, False))
    }
    picture = to_image(drawn(levels=edits), 260).convert("L")
    picture = picture.rotate(rng.uniform(0, 360), Image.Resampling.BICUBIC, expand=True, fillcolor=110)
    light = 0.7 * np.asarray(picture.filter(ImageFilter.GaussianBlur(0.7)))
    [code] = identified(Image.fromarray(rng.normal(light + 30, 3).astype(np.uint8)), expected=[REF])
    assert code.comparison.wrong_bars == [(bar, level, LEVELS[bar]) for bar, level in edits.items()]


@pytest.mark.parametrize("hidden", [[0], [22], [11], [5, 6, 7, 8]], ids=str)
def test_missing_bars_are_named(hidden):
    [code] = identified(to_image(drawn(hidden=hidden), 220), expected=[REF])
    assert code.comparison.wrong_bars == [(bar, None, LEVELS[bar]) for bar in hidden]


def test_the_library_gives_a_guess_where_error_correction_cannot():
    page, row = located(drawn(levels={2: 1, 7: 2, 15: 0}))
    assert identify(page, row, Wishes(known=[1, 2])).ref is None
    code = identify(page, row.turned(), Wishes(known=[1, REF]))
    assert (code.ref, code.source, code.row.ends) == (REF, "library", row.ends)
    assert [wrong.bar for wrong in code.comparison.wrong_bars] == [2, 7, 15]


@pytest.mark.parametrize(
    ("drawing", "wrong", "unclear"),
    [
        (drawn(levels={4: 1.42}), [], [4]),
        (drawn(levels={2: 9}), [(2, 9, 7)], []),
        (edited(drawn(), 4, y=57), [], [4]),
        (edited(drawn(), 4, y=57, height=32), [(4, 3, 1)], []),
        (with_box(drawn(), geometry.bar_x(2), 84, 60, 9), [], [2]),
    ],
    ids=["between levels", "too tall", "off centre", "longer at one end", "touched by a line"],
)
def test_a_bar_that_is_not_plainly_right(drawing, wrong, unclear):
    comparison = identify(*located(drawing, ref=REF), Wishes()).comparison
    assert (comparison.wrong_bars, comparison.unclear_bars) == (wrong, unclear)


def test_redrawn_and_slanted_bars_are_right():
    drawing = drawn()
    for bar, level in enumerate(LEVELS):
        edited(drawing, bar, height=9 + 9 * level)
    page, row = located(drawing, ref=REF)
    slanted = page.image.transform(
        (440, 100), Image.Transform.AFFINE, (1, 0.7, -35, 0, 1, 0), Image.Resampling.BICUBIC
    )
    assert identify(Page(slanted), row, Wishes()).comparison.levels == LEVELS


@pytest.mark.parametrize(
    ("drawing", "name", "value"),
    [
        (drawn(colours=((255, 0, 0), (0, 130, 0))), "contrast", 0),
        (drawn(colours=(BLACK, (30, 215, 96))), "contrast", 146),
        (with_bar_width(0.25), "bar_width", pytest.approx(0.25, abs=0.04)),
        (with_bar_width(0.8), "bar_width", pytest.approx(0.8, abs=0.04)),
        (with_box(drawn(), geometry.bar_x(2), 88, 12, 4), "crowded_bars", [2]),
        (with_box(drawn(), 390, 50, 4, 90), "crowded_bars", [22]),
        (drawn(), "has_logo", True),
        (drawn(logo=False), "has_logo", False),
        (with_box(drawn(logo=False), 30, 50, 60, 100), "has_logo", False),
    ],
)
def test_what_limits_a_print(drawing, name, value):
    assert getattr(describe(measure_row(*located(drawing))), name) == value


def test_the_margin_is_repeatable_and_zero_for_what_a_gray_camera_cannot_see():
    faint = measure_row(*located(drawn(colours=((120,) * 3, (150,) * 3))))
    margin = measure_margin(faint, REF)
    assert 0 < margin.percent < 100
    assert measure_margin(faint, REF) == margin
    unseen = measure_margin(measure_row(*located(drawn(colours=((255, 0, 0), (0, 130, 0))))), REF)
    assert (unseen.percent, unseen.least_pitch) == (0, None)


def test_a_spoilt_card_among_good_ones_is_found():
    sheet = Drawing(820, 320, WHITE)
    for index in range(6):
        card = drawn(levels={2: 1, 7: 2, 15: 0} if index == 4 else None)
        place_card(sheet, card, 410 * (index % 2), 110 * (index // 2), 400)
    codes = identified(to_image(sheet, 400), expected=[REF])
    assert [len(code.comparison.wrong_bars) for code in codes] == [0, 0, 0, 0, 3, 0]


def test_text_stripes_and_a_long_waveform_are_no_codes():
    picture = Image.new("L", (400, 240), 255)
    pen = ImageDraw.Draw(picture)
    pen.multiline_text(
        (8, 4), "Playlist: 2hXLRT minimum illumination\nlittle illicit filling still", font_size=21
    )
    for index, half in enumerate(np.random.default_rng(1).integers(3, 16, 60).tolist()):
        pen.rectangle((20 + 6 * index, 100 - half, 22 + 6 * index, 100 + half), 0)
        pen.rectangle((20 + 6 * index, 160, 21 + 6 * index + half % 3, 200), 0)
    assert find_rows(Page(picture)) == []
