"""Draws a trace of the reader over its frame, with a key below."""

from PIL import Image, ImageDraw, ImageFont

from ..cards.drawing import Colour
from .tracing import BarState, Candidate, Trace

_LEAST_WIDTH = 900  # a small frame is enlarged, since tips are found to a fraction of a pixel
_LISTED = 8  # candidates that get a number and a line of their own

_READ = 60, 220, 90
_REFUSED = 255, 90, 80
_CANDIDATE = 90, 170, 255
_TIPS: dict[BarState, Colour] = {
    "measured": (0, 225, 225),
    "doubted": (255, 200, 40),
    "missing": (255, 130, 0),
    "corrected": (255, 70, 255),
}
_PANEL = 24, 24, 24
_TEXT = 230, 230, 230

_FONT_SIZE = 17
_LINE_HEIGHT = 24
_PADDING = 10


def summary(seen: Trace) -> list[str]:
    """A line for each of the candidates that got furthest, then one for the rest."""
    listed = _listed(seen)
    lines = [f"{number}. {candidate.outcome}" for number, candidate in enumerate(listed, 1)]
    if len(seen.candidates) > len(listed):
        lines.append(f"{len(seen.candidates) - len(listed)} more candidates were refused sooner")
    if not seen.candidates:
        lines.append("nothing looks like a row of bars: check the focus, the distance and the light")
    if seen.is_cut_short:
        lines.append("the frame's work ran out: try closer, or against a plainer background")
    return lines


def draw_trace(seen: Trace) -> Image.Image:
    zoom = -(-_LEAST_WIDTH // seen.frame.width)
    width, height = seen.frame.width * zoom, seen.frame.height * zoom
    lines = summary(seen)
    picture = Image.new("RGB", (width, height + _LINE_HEIGHT * (len(lines) + 1) + 2 * _PADDING), _PANEL)
    scene = seen.frame.resize((width, height), Image.Resampling.BICUBIC).convert("RGB")
    pen = _Pen(scene, zoom)
    for candidate in seen.candidates:
        pen.dot(candidate.anchor, _CANDIDATE, 3)
    for number, candidate in reversed(list(enumerate(_listed(seen), 1))):
        _draw_candidate(pen, candidate, number)
    picture.paste(scene)
    _draw_key(ImageDraw.Draw(picture), height + _PADDING, lines)
    return picture


def _listed(seen: Trace) -> list[Candidate]:
    return seen.candidates[: max(_LISTED, len(seen.refs))]


class _Pen:
    """Draws at points of the frame on an enlargement of it."""

    def __init__(self, picture: Image.Image, zoom: int) -> None:
        self._draw = ImageDraw.Draw(picture)
        self._zoom = zoom

    def _at(self, point: complex) -> tuple[float, float]:
        return (point.real + 0.5) * self._zoom - 0.5, (point.imag + 0.5) * self._zoom - 0.5

    def dot(self, point: complex, colour: Colour, radius: int) -> None:
        self._draw.circle(self._at(point), radius, colour, _PANEL)

    def line(self, points: list[complex], colour: Colour, width: int) -> None:
        self._draw.line([self._at(point) for point in points], colour, width)

    def label(self, point: complex, text: str, colour: Colour) -> None:
        self._draw.text(
            self._at(point),
            text,
            colour,
            font_size=_FONT_SIZE,
            anchor="mm",
            stroke_width=2,
            stroke_fill=_PANEL,
        )


def _draw_candidate(pen: _Pen, candidate: Candidate, number: int) -> None:
    colour = _REFUSED if candidate.ref is None else _READ
    pen.line([bar.centre for bar in candidate.bars], colour, 2)
    for bar in candidate.bars:
        pen.line(list(bar.tips), _TIPS[bar.state], 3 if bar.state == "corrected" else 1)
        for tip in bar.tips:
            pen.dot(tip, _TIPS[bar.state], 3)
    pen.label(candidate.anchor, str(number), colour)


def _draw_key(draw: ImageDraw.ImageDraw, top: int, lines: list[str]) -> None:
    font = ImageFont.load_default(_FONT_SIZE)
    key = {"candidate": _CANDIDATE, "axis, read": _READ, "axis, refused": _REFUSED}
    left: float = _PADDING
    for name, colour in (key | {f"{state} bar": colour for state, colour in _TIPS.items()}).items():
        draw.text((left, top), name, colour, font)
        left += font.getlength(name) + 2 * _PADDING
    for row, line in enumerate(lines, 1):
        draw.text((_PADDING, top + row * _LINE_HEIGHT), line, _TEXT, font)
