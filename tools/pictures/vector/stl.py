"""Reads an STL, binary or text, with trimesh."""

import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from trimesh.exchange.stl import load_stl_ascii, load_stl_binary

from ...errors import UserError
from .faces import MAX_TRIANGLES, TOO_MANY_TRIANGLES, draw_model
from .projection import Mesh, Role
from .sheet import ASSUMED_UNIT, Sheet
from .signatures import STL_HEADER_BYTES, STL_TRIANGLE_BYTES, is_text_stl

_DAMAGED = "the STL is cut off or damaged"


def draw(content: bytes) -> Iterator[Sheet]:
    try:
        loaded = _load_text(content) if is_text_stl(content) else _load_binary(content)
        solids = loaded["geometry"].values() if "geometry" in loaded else [loaded]
        triangles = np.concatenate([solid["vertices"][solid["faces"]] for solid in solids], dtype=float)
    except ValueError:
        raise UserError(_DAMAGED) from None
    yield draw_model(Mesh(triangles, np.full(len(triangles), Role.SOLID)), "STL")._replace(
        remarks=[ASSUMED_UNIT]
    )


def _load_text(content: bytes) -> dict[str, Any]:
    content = content.lower()
    if content.count(b"endfacet") > MAX_TRIANGLES:
        raise UserError(TOO_MANY_TRIANGLES)
    if content.rfind(b"endsolid") < content.rfind(b"endfacet"):
        raise UserError(_DAMAGED)
    # A solid's name may be in any encoding, and may hold a keyword.
    unnamed = re.sub(rb"solid[^\r\n]*?(?=[\r\n]|facet normal|\Z)", b"solid\n", content)
    return dict(load_stl_ascii(io.BytesIO(unnamed)))


def _load_binary(content: bytes) -> dict[str, Any]:
    count = int.from_bytes(content[STL_HEADER_BYTES - 4 : STL_HEADER_BYTES], "little")
    if count > MAX_TRIANGLES:
        raise UserError(TOO_MANY_TRIANGLES)
    length = STL_HEADER_BYTES + count * STL_TRIANGLE_BYTES
    if not length <= len(content) < length + 2 * STL_TRIANGLE_BYTES:  # some exporters add a last line
        raise UserError(_DAMAGED)
    return dict(load_stl_binary(io.BytesIO(content[:length])))
