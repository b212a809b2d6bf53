"""Every kind of picture file that is read. To add one, add a row to FORMATS.

A format that Pillow or a plugin for it decodes needs only its row. Pillow knows many more formats than
these, and hands some of them to outside programs, so it is asked for no others.
"""

import importlib.util
import os
import re
from collections.abc import Callable, Iterator
from typing import BinaryIO, NamedTuple

from PIL import features

from . import raster
from .page import Page
from .vector import isolation, signatures

_MODEL_SECONDS = 60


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
    extra: str | None = None  # the optional part of spotscan that reads it


def _starts(pattern: bytes) -> Callable[[bytes], object]:
    return re.compile(pattern, re.DOTALL).match


def _package(name: str) -> Library:
    return Library(name, lambda: importlib.util.find_spec(name.replace("-", "_")))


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
    Format("SVG", ".svg .svgz", signatures.is_svg, isolation.reader("svg"), _package("resvg-py")),
    Format("PDF", ".pdf", _starts(rb".{0,1024}?%PDF-\d"), isolation.reader("pdf"), _package("pypdfium2")),
    Format("DXF", ".dxf", signatures.is_dxf, isolation.reader("dxf", _MODEL_SECONDS), extra="models"),
    Format("3MF", ".3mf", signatures.is_3mf, isolation.reader("three_mf", _MODEL_SECONDS), extra="models"),
    Format("STL", ".stl", signatures.is_stl, isolation.reader("stl", _MODEL_SECONDS), extra="models"),
)


def head_of(file: BinaryIO) -> bytes:
    """The bytes that tell a file's format. A ZIP archive lists its parts at its end."""
    head = file.read(signatures.HEAD_BYTES)
    if head.startswith(signatures.ZIP_START):
        file.seek(max(len(head), file.seek(0, os.SEEK_END) - signatures.HEAD_BYTES))
        head += file.read()
    return head


def format_of(head: bytes) -> Format | None:
    return next((kind for kind in FORMATS if kind.matches(head)), None)
