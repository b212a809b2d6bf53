import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from host_tests.staging import REF, bar_centre, drawn, staged
from spotscan import Scanner, encode
from spotscan.codec.decoder import Decoder
from spotscan.tools.cards import geometry
from spotscan.tools.cards.drawing import BLACK, WHITE
from spotscan.tools.lab.bench.whole_pictures import sheet
from spotscan.tools.simulator import shoot_worst_case

OTHER_REF = 26560102031
# The bars of each are those of the other, read from the far end.
TWO_WAY_PAIRS = [(14086696398, 92817887213), (108467805415, 133991050970), (4513050135, 19324239025)]
PALINDROME = 4774812973


def scan(image, effort=1):
    return Scanner(*image.size, effort).scan(image.tobytes())


def refs(image, effort=1):
    return [read.ref for read in scan(image, effort)]


@given(st.integers(0, 2**37 - 1), st.integers(0, 359), st.booleans(), st.booleans())
def test_any_ref_any_way_up_in_either_shade(ref, roll, is_dark, is_mirrored):
    frame = staged(drawn(ref, colours=(BLACK, WHITE) if is_dark else (WHITE, BLACK)), roll=roll)
    assert refs(frame.transpose(Image.Transpose.FLIP_LEFT_RIGHT) if is_mirrored else frame) == [ref]


@pytest.mark.parametrize("ref", [11870321604, 16944808610])
def test_a_print_whose_uneven_tips_pass_for_folds_is_read_as_a_flat_one(ref):
    short = {bar: level - 0.55 for bar, level in enumerate(encode(ref)[:11]) if level >= 5}
    card = drawn(ref, levels=short)
    card.boxes[1::2] = [bar._replace(y=bar.y + (geometry.PITCH / 8)) for bar in card.boxes[1::2]]
    assert [refs(staged(card, roll=roll)) for roll in (20, 45, 75)] == [[ref]] * 3


@pytest.mark.parametrize("ref", [0, 1, 2**24, 2**30, 2**31, 2**37 - 1])
def test_refs_at_the_limits(ref):
    assert refs(staged(drawn(ref), roll=20)) == [ref]


@pytest.mark.parametrize("roll", [0, 37, 90, 180, 250])
def test_a_read_says_where_it_is(roll):
    [read] = scan(staged(drawn(), roll=roll))
    for found, bar in zip([read.ends[0], (read.x, read.y), read.ends[1]], [0, 11, 22], strict=True):
        assert math.dist(found, bar_centre(bar, roll=roll)) < 1
    assert read.corrected == 0


@pytest.mark.parametrize("roll", [0, 180])
@pytest.mark.parametrize(
    ("damage", "corrected"),
    [
        ({"hidden": [4]}, 1),
        ({"hidden": [4, 5]}, 2),
        ({"hidden": [0, 9, 17]}, 2),
        ({"levels": {3: 5}}, 1),
        ({"levels": {3: 4.6, 14: 3.4}}, 2),
        ({"hidden": [0]}, 0),
        ({"hidden": [11]}, 0),
        ({"hidden": [22]}, 0),
    ],
    ids=str,
)
def test_damage_is_corrected_and_counted(damage, corrected, roll):
    assert [(read.ref, read.corrected) for read in scan(staged(drawn(**damage), roll=roll))] == [
        (REF, corrected)
    ]


@pytest.mark.parametrize("damage", [{"hidden": [2, 7, 13]}, {"levels": {2: 1, 7: 2, 15: 0}}], ids=str)
def test_more_damage_than_the_budget_allows_gives_no_read(damage):
    assert refs(staged(drawn(**damage))) == []


@pytest.mark.parametrize("roll", [0, 70, 180, 305])
@pytest.mark.parametrize("pair", TWO_WAY_PAIRS, ids=str)
def test_the_logo_decides_between_two_valid_directions(pair, roll):
    assert encode(pair[0]) == encode(pair[1])[::-1]
    for ref in pair:
        [read] = scan(staged(drawn(ref), roll=roll))
        assert read.ref == ref
        assert math.dist(read.ends[0], bar_centre(0, roll=roll)) < 1
        assert refs(staged(drawn(ref, hidden=[5]), roll=roll)) == [ref]
        assert refs(staged(drawn(ref, logo=False), roll=roll)) == []


def test_a_disc_at_both_ends_decides_nothing():
    frame = staged(drawn(TWO_WAY_PAIRS[0][0]))
    left = round(bar_centre(-1)[0])
    logo_end = frame.crop((left - 40, 0, left, 240)).transpose(Image.Transpose.FLIP_LEFT_RIGHT)
    frame.paste(logo_end, (round(bar_centre(23)[0]) + 1, 0))
    assert refs(frame) == []


def test_a_palindrome_needs_no_logo():
    assert encode(PALINDROME) == encode(PALINDROME)[::-1]
    assert refs(staged(drawn(PALINDROME, logo=False))) == [PALINDROME]


@pytest.mark.parametrize("lower", [REF, OTHER_REF])
def test_each_code_in_view_is_one_read(lower):
    frame = Image.new("L", (320, 240))
    for ref, top in (REF, 0), (lower, 120):
        frame.paste(staged(drawn(ref), size=(320, 120)), (0, top))
    assert [read.ref for read in sorted(scan(frame), key=lambda read: read.y)] == [REF, lower]


@pytest.mark.parametrize("roll", range(0, 180, 15))
def test_on_a_sheet_of_codes_the_one_aimed_at_is_read(roll):
    page, printed = sheet(roll, pitch=5, columns=3, rows=11)
    x, y = page.width // 2, page.height // 2
    frame = (
        page.convert("L").rotate(roll, Image.Resampling.BICUBIC).crop((x - 160, y - 120, x + 160, y + 120))
    )
    assert printed[len(printed) // 2] in refs(frame)


@pytest.mark.parametrize(("roll", "contrast"), [(0, 16), (90, 60)], ids=["dimmer", "turned"])
def test_bold_combs_all_over_the_frame_do_not_take_all_the_work(roll, contrast):
    frame = Image.new("L", (320, 240), 100)
    for top in range(0, 240, 30):
        for left in range(top // 30, 320, 6):
            frame.paste(160, (left, top, left + 3, top + 14))
    face = staged(drawn(), size=(220, 60)).point(lambda gray: 100 + (gray * contrast // 256))
    frame.paste(face.rotate(roll, expand=True), (0, 0))
    assert refs(frame) == [REF]


def test_more_effort_finds_more_of_a_page():
    shot = shoot_worst_case("page_of_codes", 1, 0)
    few, many = (set(refs(Image.fromarray(shot.pixels), effort)) for effort in (1, 8))
    assert set() < few < many <= set(shot.refs)


@pytest.mark.parametrize(
    ("size", "pitch"),
    [
        ((160, 120), 4),
        ((120, 160), 3.5),
        ((320, 200), 9),
        ((640, 480), 4),
        ((640, 480), 19),
        ((1280, 960), 38),
    ],
    ids=str,
)
def test_frame_sizes(size, pitch):
    assert refs(staged(drawn(), pitch=pitch, roll=8, size=size)) == [REF]


def test_a_frame_admits_no_more_guesses_than_its_budget(monkeypatch):
    admitted = []
    admit = Decoder.admit
    monkeypatch.setattr(
        Decoder, "admit", lambda *arguments: admitted.append(admit(*arguments)) or admitted[-1]
    )
    totals = []
    for index in range(6):
        admitted.clear()
        assert refs(Image.fromarray(shoot_worst_case("page_of_lookalikes", 1, index).pixels)) == []
        totals.append(sum(admitted))
    assert 100 < max(totals) <= 800


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((119, 240), "119x240 is out of range"),
        ((320, 8193), "320x8193 is out of range"),
        ((320.5, 240), "a width must be a whole number"),
        ((320, None), "a height must be a whole number"),
        ((320, 240, 0), "effort 0 is out of range"),
        ((320, 240, 17), "effort 17 is out of range"),
    ],
)
def test_a_bad_size_or_effort_is_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        Scanner(*arguments)


def test_a_colour_frame_is_refused_by_its_size():
    with pytest.raises(ValueError, match="has 76800 bytes, not 230400"):
        Scanner(320, 240).scan(Image.new("RGB", (320, 240)).tobytes())
