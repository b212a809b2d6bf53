"""DXF, and outlines in an SVG: what falls out is filled in. No worker process is started."""

from functools import partial

import numpy as np
import pytest
from ezdxf import units
from PIL import Image

from host_tests.tools.pictures import designs
from host_tests.tools.pictures.designs import PLATE, bars, slots
from spotscan.tools.errors import UserError
from spotscan.tools.pictures.vector import dxf, svg

ROW_MM = 50.4
FRAME = '<rect x="1" y="1" width="70" height="16" fill="none" stroke="red" stroke-width="0.1"/>'


def row_mm(sheet):
    """The width of all that is dark along the picture's middle."""
    gray = Image.frombytes("RGBA", sheet.size, sheet.rgba).convert("L")
    dark = np.flatnonzero(np.asarray(gray)[sheet.size[1] // 2] < 64)
    return np.ptp(dark) * sheet.width_mm / sheet.size[0]


def on_a_plate_in_a_block(layout):
    block = layout.doc.blocks.new("ring")
    slots(block)
    block.add_lwpolyline([(0, 0), (72, 0), (72, 18), (0, 18)], close=True)
    layout.add_blockref("ring", (500, 500), {"xscale": -1})
    layout.doc.layers.add("guides").off()
    layout.add_line((400, 509), (600, 509), {"layer": "guides"})


@pytest.mark.parametrize(
    "options",
    [
        {"fill": on_a_plate_in_a_block},
        {"fill": partial(slots, scale=1 / 25.4), "unit": units.IN, "form": "bin"},
        {"fill": partial(slots, gap=0.08), "unit": units.M},
    ],
    ids=["mirrored block", "binary in inches", "gaps, and metres by default"],
)
def test_a_dxf(options):
    [sheet] = dxf.draw(designs.dxf(**options))
    assert (len(sheet.shapes), sheet.omissions) == (23, [])
    assert row_mm(sheet) == pytest.approx(ROW_MM, abs=0.2)


def test_one_outline_round_joined_bars():
    upper = [
        (x, y)
        for left, top, right, _ in bars()
        for x, y in ((left, 8.7), (left, top), (right, top), (right, 8.7))
    ]
    outline = upper + [(x, 18 - y) for x, y in reversed(upper)]
    [sheet] = dxf.draw(designs.dxf(lambda layout: layout.add_lwpolyline(outline, close=True)))
    assert row_mm(sheet) == pytest.approx(ROW_MM, abs=0.2)


def test_a_dxf_opens_no_other_file(tmp_path):
    def linked(layout):
        layout.add_circle((0, 0), 1)
        layout.doc.add_xref_def(str(tmp_path / "ring.dxf"), "ring")
        layout.add_blockref("ring", (0, 0))

    (tmp_path / "ring.dxf").write_bytes(designs.dxf())
    [sheet] = dxf.draw(designs.dxf(linked))
    assert (sheet.shapes, sheet.omissions) == ([], ["its links to other files, which are not opened"])


def multiplied(layout, inner=slots):
    inner(layout.doc.blocks.new("ring"))
    layout.add_blockref("ring", (0, 0)).grid((999, 999), (99, 99))


@pytest.mark.parametrize(
    ("fill", "cause"),
    [
        (multiplied, "too many entities"),
        (partial(multiplied, inner=lambda block: block.add_blockref("ring", (0, 0))), "hold themselves"),
        (lambda layout: layout.add_text("57639171874"), "no lines"),
    ],
)
def test_a_dxf_that_cannot_be_drawn_is_refused(fill, cause):
    with pytest.raises(UserError, match=cause):
        next(dxf.draw(designs.dxf(fill)))


@pytest.mark.parametrize(
    ("style", "count"),
    [
        ("fill:none;stroke:red;stroke-width:0.001", 23),
        ("fill:lightgray;stroke:black;stroke-width:0.5", 23),  # as OpenSCAD writes it
        ("fill:#fbfbfb;stroke:#fbfbfb;stroke-width:0.2", 0),
    ],
)
def test_outlines_are_cut_and_filled_bars_are_printed(style, count):
    [sheet] = svg.draw(designs.svg(style, FRAME))
    assert len(sheet.shapes) == count


def test_the_frame_of_a_printed_code_is_not_cut_out_with_other_outlines():
    letters = designs.rectangles([(3 * n, 0.2, 3 * n + 1 + n / 20, 0.7) for n in range(1, 20)])
    lettering = f'<g fill="none" stroke="red" stroke-width="0.05">{letters}</g>'
    [sheet] = svg.draw(designs.svg("fill:black", FRAME + lettering))
    assert all(shape.bottom < sheet.size[1] / PLATE[3] for shape in sheet.shapes)
