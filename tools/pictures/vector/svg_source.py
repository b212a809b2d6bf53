"""Parses an SVG, and makes it safe to draw: of a bounded size, and with no link out of itself."""

import base64
import binascii
import codecs
import gzip
import io
import math
import re
import zlib
from collections.abc import Iterator
from urllib.parse import unquote_to_bytes
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ...errors import UserError
from .svg_styles import Styles

MAX_BYTES = 100_000_000
MAX_DEPTH = 100
MAX_ELEMENTS = 500_000  # counting each copy that a <use> makes

NAMESPACE = "http://www.w3.org/2000/svg"
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"

_TOO_DEEP = f"it is nested too deeply: the limit is {MAX_DEPTH} elements within each other"
_EMBEDDED_DEPTH = 25  # what an SVG that is embedded in another counts as
_OUTSIDE = "its links to other files, which are not opened (embed them in the SVG)"
_UNDRAWN = {
    *("foreignObject", "flowRoot", "textArea", "video", "script"),
    *("meshgradient", "meshGradient", "hatch", "solidColor", "solidcolor"),
    *("animate", "animateColor", "animateMotion", "animateTransform", "set"),
}
_RASTER_TYPES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpeg", b"GIF8": "gif", b"RIFF": "webp"}


class Source:
    """`root` is the drawing, and `omissions` names what it holds that will not be drawn."""

    def __init__(self, content: bytes, depth: int = 0) -> None:
        self.root = _parse(content)
        self.omissions: set[str] = set()
        self._depth = depth
        self._by_id = {element.get("id"): element for element in reversed(list(self.root.iter()))}
        self._extents: dict[Element, tuple[int, int]] = {}
        self._extent(self.root, depth + 1)
        for element in self.root.iter():
            if not element.tag.startswith("{"):  # a drawing that was copied out of a web page
                element.tag = f"{{{NAMESPACE}}}{element.tag}"
            self._remove_outside_links(element)
        elements = list(self._drawn(self.root))
        sheets = [element for element in elements if local_name(element.tag) == "style"]
        self.omissions |= Styles(self.root, elements, sheets).left_out
        if b"<?xml-stylesheet" in content:
            self.omissions.add(_OUTSIDE)

    def text(self) -> str:
        return ElementTree.tostring(self.root, "unicode")

    def with_scales(self, element: Element, scale: float) -> Iterator[tuple[Element, float]]:
        """Each element that is drawn, with roughly the factor by which its lengths grow."""
        transforms = element.get("transform", "") + element.get("style", "")
        for kind, arguments in re.findall(r"(scale|matrix)\s*\(([^)]*)", transforms):
            terms = numbers_in(arguments)
            if kind == "scale" and terms:
                scale *= math.sqrt(abs(terms[0] * terms[-1]))
            elif len(terms) == 6:
                scale *= math.sqrt(abs(terms[0] * terms[3] - terms[1] * terms[2]))
        box, width = numbers_in(element.get("viewBox", "")), element.get("width", "%")
        if len(box) == 4 and box[2] > 0 and "%" not in width:
            scale *= sum(numbers_in(width)) / box[2]
        yield element, scale
        for part in self._parts(element):
            if local_name(part.tag) != "defs":
                yield from self.with_scales(part, scale)

    def _drawn(self, element: Element) -> Iterator[Element]:
        """The elements that resvg looks at. It notes those that only a browser or an editor would draw."""
        yield element
        for part in element:
            kind = local_name(part.tag)
            if not part.tag.startswith(f"{{{NAMESPACE}}}"):
                continue
            if kind not in _UNDRAWN:
                yield from self._drawn(part)
            elif local_name(element.tag) != "switch" and (
                kind != "flowRoot" or "".join(part.itertext()).strip()
            ):
                self.omissions.add(f"the element <{kind}>")

    def _parts(self, element: Element) -> list[Element]:
        links = _link_names(element) if local_name(element.tag) == "use" else []
        targets = (self._target(element.attrib[name]) for name in links)
        return [*element, *(target for target in targets if target is not None)]

    def _extent(self, element: Element, depth: int) -> tuple[int, int]:
        """How many elements it draws and how deep they go, once every <use> is replaced by its target."""
        if depth > MAX_DEPTH:
            raise UserError(_TOO_DEEP)
        if element not in self._extents:
            extents = [self._extent(part, depth + 1) for part in self._parts(element)]
            count = 1 + sum(count for count, _ in extents)
            if count > MAX_ELEMENTS:
                raise UserError(f"it has too many elements, nested copies included: over {MAX_ELEMENTS:,}")
            self._extents[element] = count, 1 + max((height for _, height in extents), default=0)
        if depth - 1 + self._extents[element][1] > MAX_DEPTH:
            raise UserError(_TOO_DEEP)
        return self._extents[element]

    def _target(self, link: str) -> Element | None:
        link = link.strip()
        return self._by_id.get(link[1:]) if link.startswith("#") else None

    def _remove_outside_links(self, element: Element) -> None:
        kind = local_name(element.tag)
        for name in _link_names(element):
            link = element.attrib.pop(name).strip()
            if kind != "image" and self._target(link) is not None:
                element.set(name, link)
            elif kind in ("image", "feImage") and (embedded := self._embedded(link)):
                element.set(name, embedded)
            elif kind in ("image", "feImage", "use") and link and not link.startswith("#"):
                is_held = link.lower().startswith("data:")
                self.omissions.add("a picture of a kind that SVG does not allow" if is_held else _OUTSIDE)

    def _embedded(self, link: str) -> str | None:
        """A data URL, written afresh, because resvg takes one that it cannot parse for a file's name."""
        header, _, body = link.partition(",")
        if not header.lower().startswith("data:"):
            return None
        try:
            content = unquote_to_bytes(body)
            if header.lower().rstrip().endswith("base64"):
                content = base64.b64decode(content + b"==")
        except binascii.Error:
            return None
        kind = next((kind for start, kind in _RASTER_TYPES.items() if content.startswith(start)), None)
        if kind is None:
            if "svg" not in header.lower():
                return None
            inner = Source(content, self._depth + _EMBEDDED_DEPTH)
            self.omissions |= inner.omissions
            kind, content = "svg+xml", inner.text().encode()
        return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def local_name(name: str) -> str:
    return name.rpartition("}")[2]


def numbers_in(text: str) -> list[float]:
    return [float(number) for number in re.findall(NUMBER, text)]


def _link_names(element: Element) -> list[str]:
    return [name for name in element.attrib if local_name(name) == "href"]


def _parse(content: bytes) -> Element:
    """Python's parser fetches no DTD and no entity, and stops entities that multiply."""
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        if len(content) > MAX_BYTES:
            raise UserError(f"it is too large: the limit for an SVG is {MAX_BYTES // 10**6} MB")
        text = _decode(content).lstrip("\ufeff \t\r\n").rstrip("\x1a\0")
        if "xmlns:xlink" not in text:  # a web page may leave it out
            text = text.replace(" xlink:href=", " href=")
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        if "amplification" in str(error):
            raise UserError("its entities are nested too deeply, and multiply without bound") from None
        if "entity" in str(error):
            raise UserError(f"the SVG uses an entity that it does not hold ({error})") from None
        raise UserError(f"the SVG is cut off or damaged ({error})") from None
    except (OSError, EOFError, zlib.error) as error:
        raise UserError(f"the SVG is cut off or damaged ({error})") from None


def _decode(content: bytes) -> str:
    """Editors change the encoding and leave its declaration, so the bytes are believed first."""
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if content.startswith(tuple(start.encode(encoding) for start in "\ufeff<")):
            return content.decode(encoding, "replace")
    try:
        return content.decode()
    except UnicodeDecodeError:
        declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']((?!utf|UTF)[\w-]+)""", content)
    try:
        return content.decode(codecs.lookup(declared[1].decode()).name if declared else "cp1252", "replace")
    except (LookupError, ValueError):
        return content.decode("cp1252", "replace")
