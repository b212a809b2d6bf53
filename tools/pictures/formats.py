"""Every kind of picture file that is read. To add one, add a row to FORMATS.

A format that Pillow or a plugin for it decodes needs only its row. Pillow knows many more formats than
these, and hands some of them to outside programs, so it is asked for no others.
"""

import importlib.util
import re
import zlib
from collections.abc import Callable, Iterator
from typing import BinaryIO, NamedTuple

from PIL import features

from . import raster
from .page import Page
from .vector import isolation

HEAD_BYTES = 65_536  # that tell a format; an SVG may start with long comments


class Library(NamedTuple):
    """One that an install lacks on a system for which it has no wheel."""

    name: str  # as pip knows it
    is_installed: Callable[[], object]


class Format(NamedTuple):
    name: str
    suffixes: str  # which make a file in a folder count as a picture, whatever it holds
    matches: Callable[[bytes], object]  # given the file's first bytes
    read: Callable[[BinaryIO, Callable[[str], None]], Iterator[Page]]  # given the file, and a way to warn
    library: Library | None = None


def _starts(pattern: bytes) -> Callable[[bytes], object]:
    return re.compile(pattern, re.DOTALL).match


def _package(name: str) -> Library:
    return Library(name, lambda: importlib.util.find_spec(name.replace("-", "_")))


def _is_svg(head: bytes) -> bool:
    if head.startswith(b"\x1f\x8b"):
        try:
            head = zlib.decompressobj(wbits=31).decompress(head, HEAD_BYTES)
        except zlib.error:
            return False
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")  # UTF-16 and byte-order marks
    first_tag = re.search(rb"<(?:[\w.-]+:)?([\w.-]+)", re.sub(rb"(?s)<!--.*?(?:-->|$)", b"", text))
    return text.startswith(b"<") and first_tag is not None and first_tag[1] == b"svg"


FORMATS = (
    Format("PNG", ".png .apng", _starts(rb"\x89PNG"), raster.reader("PNG", "frame")),
    Format("JPEG", ".jpg .jpeg .jpe .jfif", _starts(rb"\xff\xd8\xff"), raster.reader("JPEG")),
    Format("WebP", ".webp", _starts(rb"RIFF....WEBP"), raster.reader("WEBP", "frame")),
    Format("GIF", ".gif", _starts(rb"GIF8[79]a"), raster.reader("GIF", "frame")),
    Format("BMP", ".bmp", _starts(rb"BM.{12}.\0\0\0"), raster.reader("BMP")),
    Format("TIFF", ".tif .tiff", _starts(rb"(II|MM)([*+]\0|\0[*+])"), raster.reader("TIFF", "page")),
    Format("PGM", ".pbm .pgm .ppm .pnm", _starts(rb"P[1-6f]\s+[#0-9]"), raster.reader("PPM")),
    Format(
        "AVIF",
        ".avif",
        _starts(rb"....ftyp(....){0,8}avi[fs]"),
        raster.reader("AVIF", "frame"),
        Library("a build of Pillow with AVIF", lambda: features.check("avif")),
    ),
    Format(
        "HEIC",
        ".heic .heif .hif",
        _starts(rb"....ftyp(he[iv][cxms]|mif1|msf1)"),
        raster.reader("HEIF", "frame", plugin="pi_heif.HeifImagePlugin"),
        _package("pi-heif"),
    ),
    Format("SVG", ".svg .svgz", _is_svg, isolation.reader("svg"), _package("resvg-py")),
    Format("PDF", ".pdf", _starts(rb".{0,1024}?%PDF-\d"), isolation.reader("pdf"), _package("pypdfium2")),
)


def format_of(head: bytes) -> Format | None:
    return next((kind for kind in FORMATS if kind.matches(head)), None)
