"""Verdicts on makers' working files."""

import json
import re
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from fpdf import FPDF
from PIL import Image

from host_tests.staging import REF, drawn
from host_tests.tools.pictures import designs
from host_tests.tools.pictures.designs import PLATE, bars, binary_stl, extruded, joined, raised
from spotscan.tools.cards.drawing import to_image

PAPER = '<rect width="72" height="18" fill="white"/>'
SPINE = 15, 8.6, 70, 9.4


@pytest.fixture
def checked(spotscan):
    def check(content):
        """The only code's entry in the JSON."""
        Path("design").write_bytes(content)
        [code] = json.loads(spotscan("check", "--json", "design").out)["codes"]
        assert code["ref"] == REF
        return code

    return check


def test_a_sound_model_passes_with_its_own_sizes(checked):
    code = checked(binary_stl(raised()))
    assert (code["verdict"], code["form"], code["bar_height_mm"]) == ("pass", "raised", 1)
    assert code["bars_width_mm"] == pytest.approx(50.4, abs=0.3)
    assert "the verdict is for bars in a second colour" in " ".join(code["reasons"])


@pytest.mark.slow
def test_a_wrong_bar_is_named_in_a_model_that_has_no_plate(checked):
    code = checked(designs.text_stl(extruded(bars(levels={4: 5}), 2, 3)))
    assert (code["verdict"], code["wrong_bars"]) == ("fail", [{"bar": 4, "found": 5, "wanted": 1}])


@pytest.mark.slow
def test_a_drawing_that_is_too_small_is_weak_and_is_told_its_width(checked):
    code = checked(designs.svg("fill:black", PAPER, "10mm"))
    assert (code["verdict"], "size" in code["limits"]) == ("weak", True)
    [said] = re.findall(r"makes the row of bars (\S+) mm wide", " ".join(code["reasons"]))
    assert [float(said), code["bars_width_mm"]] == pytest.approx([7, 7], abs=0.05)


UNFIT = {
    "too small": lambda: binary_stl(raised() / 5),
    "Such low bars": lambda: binary_stl(raised(high=2.05)),
    "a gap between the face and the bars": lambda: binary_stl(raised(low=2.5)),
    "Make bar 7 like the rest": lambda: binary_stl(
        joined(designs.pierced(0, 2, bars()[7:8]), extruded(bars(hidden=[7]), 2, 3))
    ),
    "was not drawn": lambda: designs.svg("fill:color(display-p3 1 1 0.9)", PAPER),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("reason", "limit"),
    list(zip(UNFIT, ["size", "height", "height", "height", "undrawn"], strict=True)),
)
def test_the_right_bars_are_not_enough(checked, reason, limit):
    code = checked(UNFIT[reason]())
    assert (code["verdict"], limit in code["limits"]) == ("weak", True)
    assert reason in " ".join(code["reasons"])


@pytest.mark.slow
def test_a_line_that_joins_the_bars_does_not_widen_them(checked):
    code = checked(binary_stl(joined(raised(), extruded([SPINE], 2, 3))))
    assert (code["verdict"], code["bar_height_mm"]) == ("pass", 1)
    assert code["bar_width"] == pytest.approx(0.54, abs=0.03)


@pytest.mark.slow
def test_a_code_round_a_bracelet(checked):
    edges = np.linspace(0, PLATE[2], 49)
    band = extruded([(left, 0, right, 18) for left, right in pairwise(edges)], 0, 2)
    x, y, z = joined(band, extruded(bars(), 1, 2.6)).transpose(2, 0, 1)
    code = checked(binary_stl(np.stack([(30 + z) * np.sin(x / 32), y, (30 + z) * np.cos(x / 32)], axis=2)))
    assert (code["verdict"], code["form"]) == ("pass", "raised")


@pytest.mark.slow
def test_outlines_in_a_pdf_are_judged_as_cut(checked):
    file = FPDF(format=PLATE[2:])
    file.add_page()
    for left, top, right, bottom in bars():
        file.rect(left, top, right - left, bottom - top)
    code = checked(bytes(file.output()))
    assert (code["verdict"], code["form"]) == ("pass", "cut")
    assert "judged as the shapes that will be cut" in " ".join(code["reasons"])


@pytest.mark.slow
def test_scan_and_inspect_take_a_dxf(spotscan):
    Path("ring.dxf").write_bytes(designs.dxf())
    assert spotscan("scan", "ring.dxf").out == f"{REF}\n"
    assert spotscan("inspect", "ring.dxf").status == 0


@pytest.mark.slow
def test_a_deep_picture_gets_the_verdict_of_its_twin(checked):
    gray = np.asarray(to_image(drawn(colours=((230,) * 3, (240,) * 3)), 240).convert("L"))
    codes = []
    for samples in gray, gray.astype(np.uint16) * 257, gray.astype(np.float32) / 255:
        Image.fromarray(samples).save("faint.tif")
        codes.append(checked(Path("faint.tif").read_bytes()))
    assert codes == [codes[0]] * 3
    assert (codes[0]["verdict"], codes[0]["contrast"]) == ("fail", 10)


def test_what_a_folder_holds_and_cannot_be_opened_is_named(spotscan, monkeypatch):
    monkeypatch.setitem(sys.modules, "trimesh", None)
    Path("ring.step").write_text("ISO-10303-21;\n")
    Path("ring.stl").write_bytes(binary_stl(raised()))
    status, _, err = spotscan("check", ".")
    assert status == 2
    assert all(
        words in err for words in ("ring.step: not checked", "ring.stl: reading STL needs", "pip install")
    )
