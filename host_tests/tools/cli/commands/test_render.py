import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from host_tests.tools.stand_ins import REF

LEVELS = [int(level) for level in "05741466024734675560500"]


def test_svg_has_the_official_geometry(spotscan):
    assert spotscan("render", REF, "-o", "tag.svg", "--width", "6cm", "--background", "1ed760").status == 0
    svg = ElementTree.parse("tag.svg").getroot()
    assert [svg.get(name) for name in ("viewBox", "width", "height")] == ["0 0 400 100", "60mm", "15mm"]
    background, *marks = svg
    assert (background.get("fill"), {mark.get("fill") for mark in marks}) == ("#1ed760", {"#000000"})
    shapes = [[float(mark.get(name)) for name in ("x", "y", "width", "height", "rx")] for mark in marks]
    bars = [[100 + 12.4222 * n, 44.5 - 3.5 * h, 6.71, 11 + 7 * h, 3.355] for n, h in enumerate(LEVELS)]
    np.testing.assert_allclose(shapes, [[20, 20, 60, 60, 30], *bars], atol=0.001)


def test_png_has_the_same_bars(spotscan):
    assert spotscan("render", REF, "--width", 800).out == f"{REF}.png\n"
    with Image.open(f"{REF}.png") as picture:
        ink = np.asarray(picture.convert("L")) / 255
    assert ink.shape == (200, 800)
    heights = [ink[:, int(2 * (103.355 + 12.4222 * n))].sum() / 2 for n in range(23)]
    np.testing.assert_allclose(heights, [11 + 7 * level for level in LEVELS], atol=0.1)


def test_a_transparent_png_keeps_its_size_on_paper(spotscan):
    spotscan("render", REF, "-o", "a.png", "--width", "2in", "--background", "none", "--bars", "navy")
    with Image.open("a.png") as picture:
        assert picture.width / picture.info["dpi"][0] == pytest.approx(2, abs=0.01)
        assert (picture.getpixel((0, 0))[3], picture.getpixel((75, 75))) == (0, (0, 0, 128, 255))


def test_render_pipes_into_scan(home):
    command = [sys.executable, "-m", "spotscan.tools"]
    picture = subprocess.check_output([*command, "render", str(REF), "-o", "-"])
    assert subprocess.check_output([*command, "scan", "-"], input=picture).split() == [b"%d" % REF]


def test_each_card_of_the_sheet_reads_as_its_label(spotscan):
    spotscan("render", "--sheet", "--format", "svg")
    spotscan("render", "--sheet", "--width", 1200)
    texts = [node.text for node in ElementTree.parse("sheet.svg").getroot() if node.text]
    labels = [text.split()[0] for text in texts if text[0].isdigit()]
    assert len(set(labels)) == 12
    assert spotscan("scan", "sheet.png").out.split() == labels


def test_colours_that_a_gray_camera_cannot_tell_apart_get_a_warning(spotscan):
    status, _, err = spotscan("render", REF, "--bars", "red", "--background", "008200")
    assert status == 0
    assert "equally bright" in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "give a REF"),
        ([REF, "--bars", "blurple"], "not an opaque colour"),
        ([REF, "--bars", "#00000080"], "not an opaque colour"),
        ([REF, "--bars", "red", "--background", "f00"], "same colour"),
        ([REF, "--width", "wide"], "not a width"),
        ([REF, "--width", "0mm"], "out of range"),
        ([REF, "--width", "99999"], "out of range"),
        ([REF, "-o", "a.jpg"], ".png or .svg"),
        ([REF, "-o", "a.png", "--format", "svg"], "does not fit"),
        ([REF, "-o", "missing/a.png"], "cannot write"),
        (["--sheet", "--bars", "red"], "its own colours"),
    ],
)
def test_bad_input_writes_nothing(spotscan, home, words, cause):
    status, _, err = spotscan("render", *words)
    assert (status, list(home.iterdir())) == (2, [])
    assert cause in err


def test_a_poster_is_drawn_at_its_size(spotscan):
    assert spotscan("render", 1, "-o", "poster.svg", "--width", "90cm").status == 0
    assert ElementTree.parse("poster.svg").getroot().get("width") == "900mm"
