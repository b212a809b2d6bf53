"""Tells drawings and models by their first bytes."""

import re
import zlib

import numpy as np

HEAD_BYTES = 65_536  # that tell a format; an SVG may start with long comments
ZIP_START = b"PK\x03\x04"
BINARY_DXF_START = b"AutoCAD Binary DXF"
STL_HEADER_BYTES, STL_TRIANGLE_BYTES = 84, 50


def is_svg(head: bytes) -> bool:
    if head.startswith(b"\x1f\x8b"):
        try:
            head = zlib.decompressobj(wbits=31).decompress(head, HEAD_BYTES)
        except zlib.error:
            return False
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")  # UTF-16 and byte-order marks
    first_tag = re.search(rb"<(?:[\w.-]+:)?([\w.-]+)", re.sub(rb"(?s)<!--.*?(?:-->|$)", b"", text))
    return text.startswith(b"<") and first_tag is not None and first_tag[1] == b"svg"


def is_dxf(head: bytes) -> bool:
    first_section = rb"(\xef\xbb\xbf)?\s*+(999[ \t]*(\r\n|\r|\n)[^\r\n]*+\s++)*+0+\s+SECTION\s"
    return head.startswith(BINARY_DXF_START) or re.match(first_section, head) is not None


def is_3mf(head: bytes) -> bool:
    return head.startswith(ZIP_START) and b".model" in head.lower()


def is_text_stl(head: bytes) -> bool:
    """A binary one may start with "solid" too."""
    start = head[:1024]
    return (
        b"\0" not in start and re.match(rb"(?is)(\xef\xbb\xbf)?\s*solid.*facet\s+normal", start) is not None
    )


def is_stl(head: bytes) -> bool:
    """A binary one has no signature, so its first corners must be plausible."""
    stated = int.from_bytes(head[STL_HEADER_BYTES - 4 : STL_HEADER_BYTES], "little")
    count = min(stated, (len(head) - STL_HEADER_BYTES) // STL_TRIANGLE_BYTES, 100)
    if count < 1 or stated >= 0x09000000:  # four characters of text make a larger number
        return is_text_stl(head)
    records = np.frombuffer(head, "(3,)<f4,(9,)<f4,<u2", count, STL_HEADER_BYTES)
    with np.errstate(invalid="ignore"):
        sizes = abs(records["f1"])
        return bool(1e-6 < sizes.max() < 1e9 and ((sizes == 0) | (sizes > 1e-30)).mean() > 0.9)
