"""Draws an SVG at the size that it states, with any bare outlines filled in."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from PIL import Image

from ..page import Shape
from .outlines import LEAST_SHAPES, as_cut
from .sheet import Sheet, check_page_size, pixel_size
from .svg_renderer import DPI, render
from .svg_source import NUMBER, Source, numbers_in

_MM_PER_PIXEL = 25.4 / DPI
_PAPER_UNITS = {"mm": 1.0, "cm": 10.0, "q": 0.25, "in": 25.4, "pt": 25.4 / 72, "pc": 25.4 / 6}
_SCREEN_UNITS = {"": _MM_PER_PIXEL, "px": _MM_PER_PIXEL, "em": 16 * _MM_PER_PIXEL, "ex": 8 * _MM_PER_PIXEL}
_HAIRLINE = 0.6  # pixels
_MOST_OMISSIONS = 5  # that are named one by one


def draw(content: bytes) -> Iterator[Sheet]:
    source = Source(content)
    root = source.root
    width_mm, height_mm = _page_size(source)
    is_for_paper = any(
        root.get(side, "").strip().lower().endswith(tuple(_PAPER_UNITS)) for side in ("width", "height")
    )
    size = pixel_size(width_mm, height_mm)
    if _view_box(root) is None:
        root.set("viewBox", f"0 0 {width_mm / _MM_PER_PIXEL} {height_mm / _MM_PER_PIXEL}")
    root.attrib.update(width=str(size[0]), height=str(size[1]))
    image, complaints = render(source)
    text = source.text()
    shapes: list[Shape] = []
    if re.search('stroke(:|=")(?!none)', text):
        image, shapes = _as_cut(source, image)
        # resvg scales such strokes. That matters for bars, and not for a hairline round a plate.
        if text.count("non-scaling-stroke") >= LEAST_SHAPES and not shapes:
            complaints.add("the effect non-scaling-stroke")
    omissions = sorted(source.omissions | complaints)
    if len(omissions) > _MOST_OMISSIONS + 1:
        omissions[_MOST_OMISSIONS:] = [f"{len(omissions) - _MOST_OMISSIONS} more such things"]
    yield Sheet(
        image.tobytes(), image.size, width_mm if is_for_paper else None, shapes=shapes, omissions=omissions
    )


def _as_cut(source: Source, drawn: Image.Image) -> tuple[Image.Image, list[Shape]]:
    scales = dict(source.with_scales(source.root, 1))
    styles = {element: element.get("style", "") for element in scales}

    def render_with(rule: str) -> Image.Image:
        for element, scale in scales.items():
            own = rule.format(width=_HAIRLINE / (scale or 1))
            element.set("style", ";".join(filter(None, [styles[element], own])))
        return render(source)[0]

    hairlines = render_with("stroke-width:{width:.12f} !important;stroke-dasharray:none !important")
    return as_cut(drawn, hairlines, render_with("stroke:none !important"))


def _page_size(source: Source) -> tuple[float, float]:
    """In millimetres. A side that is not stated follows from the viewBox."""
    width, height = (_length(source.root.get(side, "")) for side in ("width", "height"))
    check_page_size(width or 0, height or 0)
    if width is not None and height is not None:
        return width, height
    box = _view_box(source.root)
    if box is None:
        # resvg then takes the size of what is drawn.
        drawn_width, drawn_height = render(source)[0].size
        box = drawn_width, drawn_height
    scale = width / box[0] if width else height / box[1] if height else _MM_PER_PIXEL
    return box[0] * scale, box[1] * scale


def _length(text: str) -> float | None:
    units = _PAPER_UNITS | _SCREEN_UNITS
    match = re.fullmatch(rf"\s*({NUMBER})\s*([a-z]*)\s*", text.lower())
    return float(match[1]) * units[match[2]] if match and match[2] in units else None


def _view_box(root: Element) -> tuple[float, float] | None:
    """Its width and height, if it has a valid one."""
    numbers = numbers_in(root.get("viewBox", ""))
    return (numbers[2], numbers[3]) if len(numbers) == 4 and min(numbers[2:]) > 0 else None
