"""Reads a 3MF with trimesh, after counting what it would unpack to."""

import io
import re
import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from xml.parsers import expat

import numpy as np
from trimesh.exchange.threemf import load_3MF

from ...errors import UserError
from .faces import MAX_TRIANGLES, TOO_MANY_TRIANGLES, draw_model
from .projection import Mesh
from .sheet import Sheet
from .slicer_roles import SlicerRoles

MAX_UNPACKED_BYTES = 60_000_000  # of the meshes; a slicer's G-code and pictures are not unpacked
MAX_COPIES = 10_000  # of objects, with each one that a component makes

_MM_PER_UNIT = {
    "micron": 0.001,
    "millimeter": 1,
    "centimeter": 10,
    "inch": 25.4,
    "foot": 304.8,
    "meter": 1000,
}
_OBJECT_TAG = re.compile(rb"""<object(\s+(?:id=["'](\d+)["']|[^\s=]+=(?:"[^"]*"|'[^']*')))+\s*>""")

_Object = tuple[str, str]  # the name of its part of the archive, and its id


def draw(content: bytes) -> Iterator[Sheet]:
    try:
        parts = _unpack(content)
        count = _Census(parts).checked_count()
        mesh = _load(parts)
    except (zipfile.BadZipFile, zlib.error, EOFError, expat.ExpatError, SyntaxError) as error:
        raise UserError(f"the 3MF is cut off or damaged ({error})") from None
    except RecursionError:
        raise UserError("its components hold themselves, or are nested too deeply") from None
    except (LookupError, ValueError, AttributeError, TypeError, RuntimeError):
        raise UserError("the 3MF is damaged or locked, or lacks a part that it names") from None
    if len(mesh.triangles) != count:  # trimesh stops following components after a while
        raise UserError("its objects are copied too many times over; export it as STL")
    yield draw_model(mesh, "3MF")


def _load(parts: dict[str, bytes]) -> Mesh:
    scene = load_3MF(_archive(parts), postprocess=False)  # type: ignore[no-untyped-call]
    slicer = SlicerRoles(parts)
    triangles, roles = [], []
    for node in scene["graph"]:
        if body := scene["geometry"].get(node["geometry"]):
            matrix = node["matrix"]
            triangles.append((body["vertices"] @ matrix[:3, :3].T + matrix[:3, 3])[body["faces"]])
            roles.append(slicer.of_triangles(node["geometry"].partition(" ")[0], len(body["faces"])))
    unit = _MM_PER_UNIT[scene["metadata"]["units"].removesuffix("s")]
    return Mesh(np.concatenate(triangles) * unit, np.concatenate(roles))


def _unpack(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        endings = ".model", ".rels", ".config"
        wanted = [entry for entry in archive.infolist() if entry.filename.lower().endswith(endings)]
        if sum(entry.file_size for entry in wanted) > MAX_UNPACKED_BYTES:
            raise UserError(f"it is too large: the limit is {MAX_UNPACKED_BYTES // 10**6} MB once unpacked")
        # Reading no more than the stated size keeps a false one harmless.
        return {_part_name(entry.filename): archive.open(entry).read(entry.file_size) for entry in wanted}


def _archive(parts: dict[str, bytes]) -> io.BytesIO:
    """trimesh keeps only the names of objects, so each is named by its id."""

    def named(tag: re.Match[bytes]) -> bytes:
        return b'<object id="%s" name="%s ">' % (tag[2], tag[2]) if tag[2] else tag[0]

    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, _OBJECT_TAG.sub(named, part))
    file.seek(0)
    return file


def _part_name(path: str) -> str:
    return path.strip("/").lower()


class _Census:
    """Counts triangles and copies without building them, since components can multiply without bound."""

    _BUILD: _Object = "", ""

    def __init__(self, parts: dict[str, bytes]) -> None:
        self._triangles: Counter[_Object] = Counter()
        self._components: defaultdict[_Object, list[_Object]] = defaultdict(list)
        self._object = self._BUILD
        for name, part in parts.items():
            if name.endswith(".model"):
                self._part = name
                parser = expat.ParserCreate()
                parser.StartElementHandler = self._note
                parser.Parse(part, True)

    def checked_count(self) -> int:
        @cache
        def size(key: _Object) -> tuple[int, int]:
            if key != self._BUILD and key not in self._triangles:
                raise LookupError(key)
            sizes = [size(component) for component in self._components[key]]
            return self._triangles[key] + sum(each[0] for each in sizes), 1 + sum(each[1] for each in sizes)

        triangles, copies = size(self._BUILD)
        if triangles > MAX_TRIANGLES:
            raise UserError(TOO_MANY_TRIANGLES)
        if copies > MAX_COPIES + 1:
            raise UserError(f"it has too many objects, copies included: the limit is {MAX_COPIES:,}")
        if not triangles:
            raise UserError("the model is empty")
        return triangles

    def _note(self, tag: str, attributes: dict[str, str]) -> None:
        kind = tag.rpartition(":")[2]
        if kind == "triangle":
            self._triangles[self._object] += 1
        elif kind == "object":
            self._object = self._part, attributes["id"]
            self._triangles[self._object] += 0
        elif kind in ("component", "item"):
            path = next((text for name, text in attributes.items() if name.endswith(":path")), self._part)
            holder = self._BUILD if kind == "item" else self._object
            self._components[holder].append((_part_name(path), attributes["objectid"]))
