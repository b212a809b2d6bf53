"""Draws the figures of docs/reader.md from what the reader finds in a simulated frame.

python -m spotscan.tools.lab.figures docs
"""

import cmath
import math
import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from spotscan import Scanner
from spotscan.vision.framing import BARS
from spotscan.vision.level_fit import HEIGHT_ZERO
from spotscan.vision.locate import Locator
from spotscan.vision.orientation import CELL, PLAIN_LOOK

from ..cards.drawing import Colour
from ..pictures.tracing import Candidate, trace
from ..simulator import shoot

_SHOT = "tilt60", 1, 20  # one in which the bars rise and fan out enough to see
_PAPER = 255, 255, 255
_INK = 30, 30, 30
_BLUE = 0, 110, 230
_RED = 220, 40, 30
_GREEN = 0, 150, 60
_FONT = ImageFont.load_default(20)
_CAPTION_HEIGHT = 34
_GUTTER = 12


class _Panel:
    """A part of the frame, enlarged, to be drawn on at points of the frame."""

    def __init__(self, frame: Image.Image, centre: complex, size: tuple[int, int], zoom: float) -> None:
        self._zoom = zoom
        self._corner = centre + (0.5 + 0.5j) - complex(*size) / (2 * zoom)
        steps = 1 / zoom, 0, self._corner.real, 0, 1 / zoom, self._corner.imag
        part = frame.transform(size, Image.Transform.AFFINE, steps, Image.Resampling.BICUBIC, fillcolor=128)
        self.image = part.convert("RGB")
        self._draw = ImageDraw.Draw(self.image, "RGBA")

    def fade(self) -> None:
        self._draw.rectangle((0, 0, *self.image.size), (*_PAPER, 140))

    def _at(self, point: complex) -> tuple[float, float]:
        place = (point + (0.5 + 0.5j) - self._corner) * self._zoom
        return place.real, place.imag

    def line(self, start: complex, end: complex, colour: Colour, width: int = 3) -> None:
        self._draw.line([self._at(start), self._at(end)], colour, width)

    def arrow(self, start: complex, end: complex, colour: Colour) -> None:
        back = 12 * (start - end) / abs(start - end) / self._zoom
        self.line(start, end, colour)
        for turn in (-0.45, 0.45):
            self.line(end, end + back * cmath.rect(1, turn), colour)

    def dot(self, point: complex, colour: Colour, radius: float = 4) -> None:
        self._draw.circle(self._at(point), radius, colour)

    def label(self, point: complex, text: str, colour: Colour) -> None:
        self._draw.text(self._at(point), text, colour, _FONT, "mm", stroke_width=3, stroke_fill=_PAPER)


def terms(frame: Image.Image, code: Candidate) -> Image.Image:
    """The axes at one bar, and the pitch, rise and lean of bars nearby."""
    bars = code.bars
    origin = bars[11].centre
    v = (bars[11].tips[0] - origin) / abs(bars[11].tips[0] - origin)
    u = v * 1j if ((bars[12].centre - origin) / (v * 1j)).real > 0 else v * -1j
    panel = _Panel(frame, origin, (900, 340), 820 / abs(bars[0].centre - bars[-1].centre))
    panel.fade()
    pitch = abs(bars[12].centre - origin)
    for axis, name in (u, "u"), (v, "v"):
        panel.arrow(origin, origin + 3.6 * pitch * axis, _INK)
        panel.label(origin + 4 * pitch * axis, name, _INK)
    for bar in bars:
        panel.dot(bar.centre, _INK, 3)

    start, end = bars[3].centre, bars[6].centre
    corner = start + u * ((end - start) / u).real
    panel.line(start, corner, _BLUE)
    panel.label((start + corner) / 2 - 0.8 * pitch * v, "3 pitches", _BLUE)
    panel.line(corner, end, _RED)
    panel.label((corner + end) / 2 + 1.2 * pitch * u, "3 rises", _RED)

    leaning = max(bars[16:], key=lambda bar: abs(bar.tips[0] - bar.centre))
    reach = 1.7 * (leaning.tips[0] - leaning.centre)
    panel.line(leaning.centre, leaning.centre + reach, _GREEN)
    panel.line(leaning.centre, leaning.centre + abs(reach) * v, _INK, 1)
    panel.label(leaning.centre + 1.12 * reach, "lean", _GREEN)
    return panel.image


def stages(frame: Image.Image, code: Candidate) -> Image.Image:
    """The frame, its cells' scores, the walk, and the heights."""
    centre = complex(frame.width - 1, frame.height - 1) / 2
    plain, scored = (_Panel(frame, centre, frame.size, 1) for _ in range(2))
    scored.fade()
    locator = Locator(*frame.size, 0)
    locator.survey(frame.tobytes(), 0, PLAIN_LOOK)
    while locator.next_anchor():
        scored.dot(complex(locator.x, locator.y), _BLUE, min(CELL / 2, math.sqrt(locator.score) / 3))
    scored.dot(code.anchor, _RED, 5)

    ends = code.bars[0].centre - code.bars[-1].centre
    zoom = 0.8 * min(frame.width / (abs(ends.real) + 1), frame.height / (abs(ends.imag) + 1))
    walked = _Panel(frame, (code.bars[0].centre + code.bars[-1].centre) / 2, frame.size, zoom)
    walked.fade()
    for bar in code.bars:
        walked.line(*bar.tips, _GREEN, 2)
    walked.dot(code.anchor, _RED, 5)
    panels = {
        "The frame": plain.image,
        "Locate: scores, and an anchor": scored.image,
        "Start and walk: the bars": walked.image,
        f"Calibrate, decode: {code.ref}": _chart(_heights_read(frame), frame.size),
    }
    width = len(panels) * (frame.width + _GUTTER) - _GUTTER
    strip = Image.new("RGB", (width, frame.height + _CAPTION_HEIGHT), _PAPER)
    for index, (caption, image) in enumerate(panels.items()):
        left = index * (frame.width + _GUTTER)
        strip.paste(image, (left, 0))
        ImageDraw.Draw(strip).text((left, frame.height + 6), caption, _INK, _FONT)
    return strip


def _heights_read(frame: Image.Image) -> bytes:
    scanner = Scanner(*frame.size)
    read = []

    def observe(stage: str, refusal: str | None) -> None:
        if stage == "decode" and not refusal:
            read.append(bytes(scanner.reader.fit.heights))

    scanner.scan(frame.tobytes(), observe)
    return read[0]


def _chart(heights: bytes, size: tuple[int, int]) -> Image.Image:
    chart = Image.new("RGB", size, _PAPER)
    draw = ImageDraw.Draw(chart)

    def y(level: float) -> float:
        return size[1] * (1 - (level + 0.7) / 8.4)

    for level in range(8):
        draw.line((20, y(level), size[0], y(level)), (200, 200, 200))
        draw.text((2, y(level)), str(level), _INK, _FONT, "lm")
    for bar, height in enumerate(heights):
        x = 30 + bar * (size[0] - 40) / (BARS - 1)
        draw.line((x, size[1], x, y((height - HEIGHT_ZERO) / 16)), _GREEN, 5)
    return chart


def main(folder: Path) -> None:
    frame = Image.fromarray(shoot(*_SHOT).pixels)
    code = trace(frame).candidates[0]
    terms(frame, code).save(folder / "terms.png", optimize=True)
    stages(frame, code).save(folder / "stages.png", optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
