"""Flat shapes, written out as SVG or as pixels with the same geometry."""

import io
import math
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.sax.saxutils import escape

import numpy as np
from PIL import Image, ImageDraw, ImageFont

Colour = tuple[int, int, int]
BLACK: Colour = (0, 0, 0)
WHITE: Colour = (255, 255, 255)
MM_PER_INCH = 25.4


class Box(NamedTuple):
    """A rectangle about its centre, with rounded corners. A disc and a bar are boxes too."""

    x: float
    y: float
    width: float
    height: float
    radius: float
    colour: Colour


class Label(NamedTuple):
    """Black text, placed by the left end of its baseline."""

    x: float
    y: float
    size: float
    text: str


@dataclass
class Drawing:
    width: float
    height: float
    background: Colour | None  # None is transparent
    boxes: list[Box] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)


class Width(NamedTuple):
    """How wide a drawing comes out: in pixels, and on paper if that matters."""

    pixels: int
    millimetres: float | None = None


def to_svg(drawing: Drawing, width: Width) -> bytes:
    across, unit = (width.millimetres, "mm") if width.millimetres else (width.pixels, "")
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {drawing.width:g} {drawing.height:g}" '
        f'width="{across:g}{unit}" height="{across * drawing.height / drawing.width:g}{unit}">'
    ]
    whole = drawing.width / 2, drawing.height / 2, drawing.width, drawing.height
    for box in ([Box(*whole, 0, drawing.background)] if drawing.background else []) + drawing.boxes:
        lines.append(
            f'<rect x="{box.x - box.width / 2:g}" y="{box.y - box.height / 2:g}" width="{box.width:g}" '
            f'height="{box.height:g}" rx="{box.radius:g}" fill="#{bytes(box.colour).hex()}"/>'
        )
    for label in drawing.labels:
        lines.append(
            f'<text x="{label.x:g}" y="{label.y:g}" font-size="{label.size:g}" font-family="sans-serif">'
            f"{escape(label.text)}</text>"
        )
    return "\n".join([*lines, "</svg>\n"]).encode()


def to_png(drawing: Drawing, width: Width) -> bytes:
    dpi = width.pixels / width.millimetres * MM_PER_INCH if width.millimetres else None
    file = io.BytesIO()
    to_image(drawing, width.pixels).save(file, "PNG", dpi=dpi and (dpi, dpi))
    return file.getvalue()


def to_image(drawing: Drawing, pixels_across: int) -> Image.Image:
    """In mode RGB, or RGBA if the background is transparent."""
    scale = pixels_across / drawing.width
    size = pixels_across, round(drawing.height * scale)
    image = Image.new("RGB", size, drawing.background) if drawing.background else Image.new("RGBA", size)
    for box in drawing.boxes:
        corner, mask = _coverage(box, scale)
        image.paste(box.colour, corner, mask)
    pen = ImageDraw.Draw(image)
    for label in drawing.labels:
        font = ImageFont.load_default(max(1, label.size * scale))
        pen.text((label.x * scale, label.y * scale), label.text, BLACK, font, anchor="ls")
    return image


def _coverage(box: Box, scale: float) -> tuple[tuple[int, int], Image.Image]:
    """How much of each pixel the box covers. Pillow's own shapes snap to whole pixels."""
    x, y, width, height, radius = (length * scale for length in box[:5])
    columns = np.arange(math.floor(x - width / 2), math.ceil(x + width / 2), dtype=np.float32)
    rows = np.arange(math.floor(y - height / 2), math.ceil(y + height / 2), dtype=np.float32)
    radius = max(radius, 0.5)  # so that the inside lies half a pixel deep, and is fully covered
    beyond_x = np.maximum(abs(columns + 0.5 - x) - (width / 2 - radius), 0)
    beyond_y = np.maximum(abs(rows + 0.5 - y) - (height / 2 - radius), 0)
    covered = np.clip(radius + 0.5 - np.hypot(beyond_x, beyond_y[:, None]), 0, 1)
    return (int(columns[0]), int(rows[0])), Image.fromarray(np.rint(255 * covered).astype(np.uint8))
