"""STL and 3MF: the marks on each face, with their sizes, and the limits. No worker process is started."""

import numpy as np
import pytest

from host_tests.tools.pictures import designs
from host_tests.tools.pictures.designs import PLATE, bars, extruded, group, joined, mesh_object, model_part
from spotscan.tools.errors import UserError
from spotscan.tools.pictures.formats import format_of
from spotscan.tools.pictures.vector import stl, three_mf

RING = designs.raised()
TURN = np.linalg.qr([[3, 1, 2], [1, -4, 1], [2, 2, -5]])[0]


def drawn(content):
    [sheet] = {"STL": stl, "3MF": three_mf}[format_of(content).name].draw(content)
    return sheet


def assert_has_the_bars(content, height):
    sheet = drawn(content)
    sizes = [(shape.right - shape.left, shape.bottom - shape.top) for shape in sheet.shapes]
    lengths = np.sort(np.max(sizes, axis=1)) * sheet.width_mm / sheet.size[0]
    assert lengths == pytest.approx(sorted(bottom - top for _, top, _, bottom in bars()), abs=0.1)
    assert [shape.height_mm for shape in sheet.shapes] == [pytest.approx(height, abs=0.01)] * 23


@pytest.mark.parametrize(
    ("mesh", "height"),
    [
        (RING @ TURN, 1),
        (joined(extruded([PLATE], 0, 2.4), designs.pierced(2.4, 3)) * [1, 1, -1], -0.6),
        (designs.pierced(0, 3)[..., [2, 0, 1]], None),
    ],
    ids=["raised and tilted", "sunk from below", "cut through and on edge"],
)
def test_the_bars_of_a_model(mesh, height):
    assert_has_the_bars(designs.binary_stl(mesh, b"solid, as SolidWorks starts a binary file"), height)


def test_a_text_stl_as_exporters_write_it():
    content = designs.text_stl(RING, "-1.#IND00e+000 -nan(ind) nan").upper().replace(b"\n", b"\r\n")
    assert_has_the_bars(b"\xef\xbb\xbf" + content.replace(b"RING", b"Schl\xfcssel vertex"), 1)


def test_a_3mf_has_its_own_unit_and_places_its_objects():
    objects = mesh_object(1, extruded([PLATE], 0, 2) / 25.4) + mesh_object(2, extruded(bars(), 0, 1) / 25.4)
    build = f'<item objectid="1"/><item objectid="2" transform="1 0 0 0 1 0 0 0 1 0 0 {2 / 25.4}"/>'
    assert_has_the_bars(designs.three_mf(model_part(objects, build, "inch")), 1)


@pytest.mark.parametrize(("role", "height"), [("negative_part", -0.5), ("normal_part", 0)])
def test_a_project_of_bambu_studio(role, height):
    meshes = extruded([PLATE], 0, 2), extruded(bars(), 1.5, 2), extruded([PLATE], 0, 9)
    roles = "normal_part", role, "support_blocker"
    parts = "".join(f'<part id="{number}" subtype="{name}"/>' for number, name in enumerate(roles, 1))
    others = {
        "3D/Objects/a.model": model_part("".join(map(mesh_object, (1, 2, 3), meshes)), ""),
        "Metadata/model_settings.config": f'<config><object id="4">{parts}</object></config>',
    }
    root = model_part(group(4, (1, 2, 3), "/3D/Objects/a.model"), '<item objectid="4"/>')
    assert_has_the_bars(designs.three_mf(root, others), height)


def test_a_project_of_prusaslicer_with_an_engraved_svg():
    settings = (
        f'<config><object id="1"><volume firstid="12" lastid="{len(RING) - 1}">'
        '<metadata key="volume_type" value="NegativeVolume"/><slic3rpe:shape depth="1"/>'
        "</volume></object></config>"
    )
    root = model_part(mesh_object(1, designs.raised(1, 2.1)))
    assert_has_the_bars(designs.three_mf(root, {"Metadata/Slic3r_PE_model.config": settings}), -1)


def copies(mesh, times):
    groups = "".join(group(number, [number + 1] * 10) for number in range(1, times + 1))
    return designs.three_mf(model_part(mesh_object(times + 1, mesh) + groups))


REFUSED = {
    "cut off or damaged": designs.binary_stl(RING)[:-70],
    "STL is cut off": designs.text_stl(RING)[:-900],
    "not numbers": designs.text_stl(joined(RING, RING[:1] * np.nan)),
    "limit is 1,000,000": designs.binary_stl(RING).replace(len(RING).to_bytes(4, "little"), b"\0\0\x10\0", 1),
    "too many triangles": copies(RING, 9),
    "too many objects": copies(RING[:1], 4),
    "hold themselves": designs.three_mf(model_part(group(1, [1]))),
    "lacks a part": designs.three_mf(model_part(group(1, [1], "/../ring.model"))),
    "empty": designs.three_mf(model_part("", "")),
    "3MF is cut off": copies(RING, 0)[:-30],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_model_that_is_damaged_or_past_a_limit_is_refused(cause):
    with pytest.raises(UserError, match=cause):
        drawn(REFUSED[cause])


def test_a_3mf_is_measured_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(three_mf, "MAX_UNPACKED_BYTES", 1_000_000)
    with pytest.raises(UserError, match="1 MB once unpacked"):
        drawn(designs.three_mf(" " * 1_000_001))
