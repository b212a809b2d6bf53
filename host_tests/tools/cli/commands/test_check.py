import json

import pytest
from PIL import Image

from host_tests.staging import drawn
from host_tests.tools.stand_ins import OTHER_REF, REF, URI
from spotscan.tools.cards.drawing import to_image

FOUR_EDITS = {2: 1, 7: 5, 11: 4, 15: 0}  # they should be 7, 6, 7 and 7


def card(ref=REF, **changes):
    return to_image(drawn(ref, **changes), 240)


def checked(spotscan, *words):
    status, out, _ = spotscan("check", "--json", *words)
    return status, json.loads(out)


def test_a_perfect_card_passes_and_is_named_from_the_library(spotscan):
    card().save("a.png")
    spotscan("library", "add", URI, "--ref", REF, "--title", "Blue \x1b[2J Train")
    status, out, err = spotscan("check", "a.png", "--expect", URI)
    assert (status, err) == (0, "")
    assert out.startswith("a.png: pass\n")
    assert f"This is ref {REF} (Blue" in out
    assert all(words in out for words in ("as expected", "mm wide", "assumes", "app was not tried"))
    assert "\x1b" not in out


def test_another_code_than_the_expected_one_fails(spotscan):
    card().save("a.png")
    status, report = checked(spotscan, "a.png", "--expect", OTHER_REF)
    [code] = report["codes"]
    assert (status, report["file"], report["verdict"]) == (1, "a.png", "fail")
    assert (code["ref"], code["guess"], code["as_expected"]) == (REF, False, False)
    assert f"It is not the expected ref {OTHER_REF}." in code["reasons"]


def test_wrong_bars_are_named_and_drawn_and_the_ref_is_a_guess(spotscan):
    card(levels=FOUR_EDITS).save("a.png")
    status, report = checked(spotscan, "a.png", "--expect", REF, "-o", "drawn.png")
    [code] = report["codes"]
    assert (status, code["ref"], code["guess"], code["margin"]) == (1, REF, True, 0)
    assert code["wrong_bars"] == [
        {"bar": bar, "found": found, "wanted": wanted}
        for (bar, found), wanted in zip(FOUR_EDITS.items(), (7, 6, 7, 7), strict=True)
    ]
    assert "As a guess" in code["reasons"][0]
    assert "Bar 7 has level 5, and should have level 6." in code["reasons"]
    with Image.open("drawn.png") as picture:
        colours = {colour for _, colour in picture.getcolors(99_999)}
    assert {(215, 20, 30), (0, 140, 255)} <= colours  # the wrong bars, and where they should end
    assert spotscan("scan", "a.png").out == ""


def test_a_wrong_bar_fails_although_the_code_reads(spotscan):
    card(levels={4: 2}).save("a.png")
    status, report = checked(spotscan, "a.png")
    assert (status, report["verdict"]) == (1, "fail")
    assert report["codes"][0]["wrong_bars"] == [{"bar": 4, "found": 2, "wanted": 1}]


def test_faint_colours_do_not_pass(spotscan):
    card(colours=((128,) * 3, (138,) * 3)).save("a.png")
    status, report = checked(spotscan, "a.png")
    [code] = report["codes"]
    assert (status, code["ref"], code["wrong_bars"]) == (1, REF, [])
    assert (code["contrast"], code["limits"]) == (10, ["contrast"])
    assert code["margin"] < 80


def test_each_page_is_judged_and_drawn_and_a_repeated_code_is_listed_once(spotscan, home):
    pages = [card().rotate(180), card(levels=FOUR_EDITS), Image.new("RGB", (240, 60))]
    card().save("a.tif", save_all=True, append_images=pages)
    status, report = checked(spotscan, "a.tif", "--expect", REF, "-o", "drawn.png")
    assert [(code["page"], code["verdict"]) for code in report["codes"]] == [(1, "pass"), (3, "fail")]
    assert (status, report["verdict"]) == (1, "fail")
    assert "No code was found on page 4." in report["notes"]
    assert sorted(path.name for path in home.glob("drawn*")) == ["drawn-1.png", "drawn-3.png"]


def test_a_drawn_waveform_beside_a_code_is_not_judged(spotscan):
    poster = Image.new("RGB", (240, 140))
    poster.paste(card())
    poster.paste(card(OTHER_REF, levels=dict(enumerate([3, 6, 1, 4, 7, 2] * 3)), logo=False), (0, 80))
    poster.save("a.png")
    status, report = checked(spotscan, "a.png")
    assert (status, len(report["codes"])) == (0, 1)
    assert "taken for decoration" in report["notes"][0]


def test_a_line_a_file_and_a_bad_file_does_not_stop_the_others(spotscan):
    Image.new("L", (200, 200), 90).save("blank.png")
    status, out, err = spotscan("check", "--json", "missing.png", "blank.png")
    missing, blank = map(json.loads, out.splitlines())
    assert (status, missing["verdict"], missing["error"] in err) == (2, "fail", True)
    assert (blank["verdict"], blank["codes"], "error" in blank) == ("fail", [], False)
    assert spotscan("check", "blank.png").status == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--expect", URI], "not in the library"),
        (["--expect", 2**37], "not a ref"),
        (["--expect", ""], "not a ref"),
        (["--expect", "yesterday"], "not a Spotify URI"),
        (["-o", "a.png"], "the picture itself"),
        (["-o", "b.jpg"], "end the name in"),
        (["a.png", "-o", "b.png"], "one file at a time"),
    ],
)
def test_bad_input(spotscan, words, cause):
    card().save("a.png")
    status, out, err = spotscan("check", "a.png", *words)
    assert (status, out) == (2, "")
    assert cause in err
