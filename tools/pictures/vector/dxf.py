"""Draws the shapes that a DXF's outlines enclose, with ezdxf."""

import io
import re
from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np
from ezdxf import path, recover, units
from ezdxf.document import Drawing
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.insert import Insert
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.entities.polygon import DXFPolygon
from ezdxf.entities.polyline import Polyline
from ezdxf.enums import InsertUnits
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Vec3
from ezdxf.render.trace import TraceBuilder
from PIL import Image

from ...errors import UserError
from .outlines import closed_pieces, draw_lines
from .projection import Floats
from .sheet import ASSUMED_UNIT, Sheet, scale_for_shapes
from .signatures import BINARY_DXF_START

MAX_BYTES = 30_000_000
MAX_ENTITIES = 200_000  # with each vertex of a polyline, and each copy that a block makes

_TOO_MANY = f"it has too many entities, copies of blocks included: the limit is {MAX_ENTITIES:,}"
_TEXT = {"TEXT", "MTEXT", "ATTRIB"}
_ANNOTATIONS = re.compile("(ARC_|LARGE_RADIAL_)?DIMENSION|(M|MULTI)?LEADER|ATTDEF|POINT|VIEWPORT|XLINE|RAY")
_GUIDES = re.compile("(?i)cent(er|re)|dash.?dot|phantom")  # line types
_MARGIN = 0.03  # round the drawing, as a share of its longer side
_STEPS_A_CURVE = 16
_KERF_MM = 0.1
_LONGEST_BED_MM = 4000  # of a cutter


def draw(content: bytes) -> Iterator[Sheet]:
    try:
        document = _load(content)
        _check_count(document)
        drawing = _Outlines(document)
    except RecursionError:
        raise UserError("its blocks hold themselves, or are nested too deeply") from None
    except (DXFError, ValueError, LookupError, TypeError, ArithmeticError, StopIteration) as error:
        raise UserError(f"the DXF is cut off or damaged ({error})") from None
    if not drawing.lines:
        raise UserError("; ".join(["the drawing has no lines", *sorted(drawing.left_out)]))
    segments = _flattened(np.concatenate([np.stack([line[:-1], line[1:]], 1) for line in drawing.lines]))
    segments -= segments.min(axis=(0, 1))
    if not segments.any():
        raise UserError("the drawing has no size")
    mm_per_unit, remarks = _unit(document, segments.max())
    segments = _with_gaps_closed(segments * mm_per_unit)
    margin = _MARGIN * segments.max()
    width, height = segments.max(axis=(0, 1)) + 2 * margin
    scale = scale_for_shapes(width, height)
    size = round(width * scale), round(height * scale)
    lines = draw_lines((segments + margin) * scale, size)
    pieces = closed_pieces(lines)
    # Other lines stay in sight, as the edges that they will be.
    picture = Image.fromarray(255 - np.where(pieces.mask(), pieces.cover(), lines * np.uint8(128)))
    remarks += ["Its text was left out."] * drawing.has_text
    rgba = picture.convert("RGBA").tobytes()
    yield Sheet(
        rgba, size, width, shapes=pieces.shapes(), omissions=sorted(drawing.left_out), remarks=remarks
    )


def _load(content: bytes) -> Drawing:
    if len(content) > MAX_BYTES:
        raise UserError(f"it is too large: the limit for a DXF is {MAX_BYTES // 10**6} MB")
    if content.startswith(BINARY_DXF_START):
        return Drawing.load(binary_tags_loader(content))
    content = re.sub(rb"\r\n?", b"\n", content.removeprefix(b"\xef\xbb\xbf").lstrip())
    if not re.search(rb"\n *(EOF|ENDSEC)[\s\x1a\0]*\Z", content[-1000:]):
        raise UserError("the DXF is cut off")
    if sum(code.strip() == b"0" for code in content.split(b"\n")[::2]) > MAX_ENTITIES + 1000:
        raise UserError(_TOO_MANY)
    return recover.read(io.BytesIO(content))[0]


def _check_count(document: Drawing) -> None:
    """Before any block is copied, since blocks within blocks can multiply without bound."""

    @cache
    def in_block(name: str) -> int:
        return count(document.blocks.get(name) or ())

    def count(entities: Iterable[DXFEntity]) -> int:
        return sum(
            each.mcount * (1 + in_block(each.dxf.name))
            if isinstance(each, Insert)
            else 1 + (len(each) if isinstance(each, Polyline | LWPolyline) else 0)
            for each in entities
        )

    if count(document.modelspace()) > MAX_ENTITIES:
        raise UserError(_TOO_MANY)


class _Outlines:
    """Every visible line of the model space. A hatch gives its boundary, and a wide polyline its sides."""

    def __init__(self, document: Drawing) -> None:
        self.lines: list[Floats] = []
        self.left_out: set[str] = set()
        self.has_text = False
        self._layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        self._add(document.modelspace(), "0")

    def _add(self, entities: Iterable[DXFEntity], block_layer: str) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if not entity.dxf.is_supported("layer"):
                self.left_out.add(f"entities of the type {kind}")
                continue
            layer = block_layer if entity.dxf.layer == "0" else entity.dxf.layer.lower()
            if _ANNOTATIONS.fullmatch(kind) or not self._is_cut(entity, layer):
                continue
            if kind in _TEXT:
                self.has_text = True
            elif isinstance(entity, Insert):
                self._add_block(entity, layer)
            else:
                try:
                    lines = [np.array([point.xyz for point in line]) for line in _lines_of(entity)]
                except TypeError:  # ezdxf has no outline for it
                    self.left_out.add(f"entities of the type {kind}")
                else:
                    self.lines += [line for line in lines if len(line) > 1]

    def _add_block(self, insert: Insert, layer: str) -> None:
        block = insert.block()
        if block is None or block.block is None or block.block.is_xref:
            self.left_out.add("its links to other files, which are not opened")
            return
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            self._add(copy.virtual_entities(skipped_entity_callback=self._note_skipped), layer)

    def _note_skipped(self, entity: DXFEntity, _reason: str) -> None:
        self.left_out.add(f"entities of the type {entity.dxftype()}")

    def _is_cut(self, entity: DXFEntity, layer_name: str) -> bool:
        layer, line_type = self._layers.get(layer_name), entity.dxf.linetype
        if layer is not None:
            if layer.is_frozen() or (layer.is_off() and not isinstance(entity, Insert)):
                return False
            line_type = layer.dxf.linetype if line_type.upper() == "BYLAYER" else line_type
        return not (entity.dxf.invisible or layer_name == "defpoints" or _GUIDES.search(line_type))


def _lines_of(entity: DXFEntity) -> Iterator[Iterable[Vec3]]:
    if isinstance(entity, LWPolyline | Polyline) and entity.has_width:
        for face in TraceBuilder.from_polyline(entity).faces_wcs(entity.ocs(), 0):
            yield [*face, face[0]]
        return
    for outline in path.from_hatch(entity) if isinstance(entity, DXFPolygon) else [path.make_path(entity)]:
        for part in outline.sub_paths():
            yield part.flattening(float("inf"), _STEPS_A_CURVE)


def _flattened(segments: Floats) -> Floats:
    """As seen square on, with y downwards. A face that was exported from a solid can lie in any plane."""
    if not np.isfinite(segments).all():
        raise UserError("the DXF is damaged: some of its coordinates are not numbers")
    points = segments.reshape(-1, 3)
    spreads, directions = np.linalg.eigh(np.cov(points.T))
    is_tilted = spreads[0] < 1e-8 * spreads[1] and abs(directions[2, 0]) < 0.9999
    return np.asarray(segments @ directions[:, :0:-1] if is_tilted else segments[..., :2] * [1, -1])


def _with_gaps_closed(segments: Floats) -> Floats:
    """A beam closes a gap that is narrower than itself, so each loose end gets a small square."""
    reach = min(_KERF_MM / 2, segments.max() / 1000)  # its unit may be far from a millimetre
    points = segments.reshape(-1, 2)
    _, firsts, counts = np.unique(np.rint(points * (100 / reach)) @ [1, 1j], True, return_counts=True)
    corners = reach * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    squares = points[firsts[counts == 1], None, None] + np.stack([corners, np.roll(corners, 1, 0)], 1)
    return np.concatenate([segments, squares.reshape(-1, 2, 2)])


def _unit(document: Drawing, length: float) -> tuple[float, list[str]]:
    """The millimetres in one, with a remark if that is assumed. Some programs state metres by default."""
    try:
        stated = units.conversion_factor(document.header.get("$INSUNITS", 0), InsertUnits.Millimeters)
    except (TypeError, ValueError, IndexError):
        return 1, [ASSUMED_UNIT]
    if stated >= 1000 and stated * length > _LONGEST_BED_MM:
        return 1, [f"Its unit would make it {stated * length / 1000:.3g} m long, so it was taken for mm."]
    return stated, []
