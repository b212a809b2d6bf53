"""Draws an SVG with resvg, which runs no scripts and has no way to reach the network."""

import io
import os
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import resvg_py
from PIL import Image

from ...errors import UserError
from .sheet import Sheet, check_page_size, pixel_size
from .svg_source import Source, local_name

_DPI = 96  # of CSS
_MM_PER_PIXEL = 25.4 / _DPI
_PAPER_UNITS = {"mm": 1.0, "cm": 10.0, "in": 25.4, "pt": 25.4 / 72, "pc": 25.4 / 6}
_SCREEN_UNITS = {"": _MM_PER_PIXEL, "px": _MM_PER_PIXEL, "em": 16 * _MM_PER_PIXEL, "ex": 8 * _MM_PER_PIXEL}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def draw(content: bytes) -> Iterator[Sheet]:
    source = Source(content)
    root = source.root
    width_mm, height_mm = _page_size(source)
    is_for_paper = root.get("width", "").strip().endswith(tuple(_PAPER_UNITS))
    size = pixel_size(width_mm, height_mm)
    if _view_box(root) is None:
        root.set("viewBox", f"0 0 {width_mm / _MM_PER_PIXEL} {height_mm / _MM_PER_PIXEL}")
    root.attrib.update(width=str(size[0]), height=str(size[1]))
    image = _render(source)
    warning = "it links to other files, which are not opened; embed them in the SVG"
    yield Sheet(
        image.convert("RGBA").tobytes(),
        image.size,
        width_mm if is_for_paper else None,
        warning=warning if source.links_removed else None,
    )


def _page_size(source: Source) -> tuple[float, float]:
    """In millimetres. A side that is not stated follows from the viewBox."""
    width, height = (_length(source.root.get(side, "")) for side in ("width", "height"))
    check_page_size(width or 0, height or 0)
    if width is not None and height is not None:
        return width, height
    box = _view_box(source.root)
    if box is None:
        # resvg then takes the size of what is drawn.
        drawn_width, drawn_height = _render(source).size
        box = drawn_width, drawn_height
    scale = width / box[0] if width else height / box[1] if height else _MM_PER_PIXEL
    return box[0] * scale, box[1] * scale


def _length(text: str) -> float | None:
    units = _PAPER_UNITS | _SCREEN_UNITS
    match = re.fullmatch(rf"\s*({_NUMBER})\s*([a-z]*)\s*", text)
    return float(match[1]) * units[match[2]] if match and match[2] in units else None


def _view_box(root: Element) -> tuple[float, float] | None:
    """Its width and height, if it has a valid one."""
    numbers = [float(number) for number in re.findall(_NUMBER, root.get("viewBox", ""))]
    return (numbers[2], numbers[3]) if len(numbers) == 4 and min(numbers[2:]) > 0 else None


def _render(source: Source) -> Image.Image:
    has_text = any(local_name(element.tag) == "text" for element in source.root.iter())
    try:
        png = resvg_py.svg_to_bytes(
            svg_string=source.text(),
            dpi=_DPI,
            skip_system_fonts=not has_text,
            resources_dir=os.devnull,  # so that no name can stand for a file
        )
    except ValueError as error:
        raise UserError(f"the SVG cannot be drawn ({error})") from None
    return Image.open(io.BytesIO(png), formats=["PNG"])
