"""A key ring as makers' programs write it: models, cut files and artwork. Lengths are in millimetres."""

import io
import struct
import zipfile

import ezdxf
import numpy as np

from host_tests.staging import drawn

PLATE = 0, 0, 72, 18
_MM = 0.18  # in a unit of the official card
# Of a box's corners, which count in binary by x, y and z.
_QUADS = (0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)


def bars(**changes):
    """Each one's left, top, right and bottom. `changes` are those of `drawn`."""
    boxes = drawn(logo=False, **changes).boxes
    return [tuple(_MM * np.array([x - w / 2, y - h / 2, x + w / 2, y + h / 2])) for x, y, w, h, *_ in boxes]


def extruded(outlines, low, high):
    corners = np.array(
        [[(x, y, z) for x in box[::2] for y in box[1::2] for z in (low, high)] for box in outlines]
    )
    faces = [face for a, b, c, d in _QUADS for face in ((a, b, c), (a, c, d))]
    return corners[:, faces].reshape(-1, 3, 3).astype(float)


def joined(*meshes):
    return np.concatenate(meshes)


def raised(low=2, high=3, **changes):
    return joined(extruded([PLATE], 0, 2), extruded(bars(**changes), low, high))


def pierced(low, high, holes=None):
    """A plate with a hole for each bar."""
    strips, start = [], 0
    for left, top, right, bottom in holes or bars():
        strips += [(start, 0, left, 18), (left, 0, right, top), (left, bottom, right, 18)]
        start = right
    return extruded([*strips, (start, 0, 72, 18)], low, high)


def binary_stl(mesh, header=b""):
    records = b"".join(struct.pack("<12x9f2x", *triangle.ravel()) for triangle in mesh)
    return struct.pack("<80sI", header, len(mesh)) + records


def text_stl(mesh, normal="0 0 0"):
    loops = ("".join(f"vertex {x:e} {y:e} {z:e}\n" for x, y, z in triangle) for triangle in mesh)
    facets = "".join(f"facet normal {normal}\nouter loop\n{loop}endloop\nendfacet\n" for loop in loops)
    return f"solid ring\n{facets}endsolid ring\n".encode()


def mesh_object(number, mesh):
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in mesh.reshape(-1, 3))
    faces = "".join(f'<triangle v1="{n}" v2="{n + 1}" v3="{n + 2}"/>' for n in range(0, 3 * len(mesh), 3))
    body = f"<mesh><vertices>{vertices}</vertices><triangles>{faces}</triangles></mesh>"
    return f'<object id="{number}" name="Körper" type="model">{body}</object>'


def group(number, members, path=None):
    where = f'p:path="{path}"' if path else ""
    components = "".join(f'<component {where} objectid="{member}"/>' for member in members)
    return f'<object id="{number}"><components>{components}</components></object>'


def model_part(objects, build='<item objectid="1"/>', unit="millimeter"):
    schemas = "http://schemas.microsoft.com/3dmanufacturing"
    names = f'xmlns="{schemas}/core/2015/02" xmlns:p="{schemas}/production/2015/06"'
    return f'<model unit="{unit}" {names}><resources>{objects}</resources><build>{build}</build></model>'


def three_mf(root, others=None):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in {"3D/3dmodel.model": root, **(others or {})}.items():
            archive.writestr(name, part)
    return file.getvalue()


def slots(layout, scale=1, gap=0):
    """The bars in a DXF, as loose lines and arcs."""
    for left, top, right, bottom in np.array(bars()) * scale:
        radius = (right - left) / 2
        for x in left, right:
            layout.add_line((x, top + radius + gap), (x, bottom - radius))
        layout.add_arc((left + radius, top + radius), radius, 180, 360)
        layout.add_arc((left + radius, bottom - radius), radius, 0, 180)


def dxf(fill=slots, unit=ezdxf.units.MM, form="asc"):
    """`fill` draws in the model space."""
    document = ezdxf.new(units=unit)
    fill(document.modelspace())
    file = io.StringIO() if form == "asc" else io.BytesIO()
    document.write(file, form)
    return file.getvalue().encode() if form == "asc" else file.getvalue()


def rectangles(outlines=None):
    return "".join(
        f'<rect x="{left}" y="{top}" width="{right - left}" height="{bottom - top}"/>'
        for left, top, right, bottom in outlines or bars()
    )


def svg(style, more="", width="72mm"):
    """The bars in a style, over the elements in `more`."""
    start = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" viewBox="0 0 72 18">'
    return f'{start}{more}<g style="{style}">{rectangles()}</g></svg>'.encode()
