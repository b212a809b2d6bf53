"""Draws the verdicts on a page. Each code is outlined and numbered there, and has a panel of its own below.

The panels have one size however small the codes are, so that a sheet of many stays legible.
"""

import functools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ...cards.drawing import BLACK, WHITE, Colour
from ...cards.geometry import BAR_COUNT, TOP_LEVEL
from ..page import Page
from .measuring import Bars
from .verdict import CheckedCode, Verdict

_VERDICTS: dict[Verdict, Colour] = {"pass": (0, 135, 60), "weak": (200, 110, 0), "fail": (215, 20, 30)}
_WANTED = 0, 140, 255
_PAPER = 244, 244, 244
_MUTED = 90, 90, 90

_PANEL_WIDTH = 760
_MOST_COLUMNS = 5
_TALLEST_PAGE = 5000  # pixels
_AMPLE_PITCH = 10  # pixels on the drawn page; there a code's label fits above its logo
_MOST_FOR_ALL_CLOSE_UPS = 4  # on a page with more codes, those that pass get none

_CLOSE_UP = complex(-19.5, -4), complex(13.5, 4)  # corners, in pitches from the middle bar
_FONT_SIZE = 17
_LINE_HEIGHT = 23
_PADDING = 12


class Finding(NamedTuple):
    code: CheckedCode
    bars: Bars
    sentences: Sequence[str]


def draw_verdicts(
    page: Page, findings: Sequence[Finding], notes: Sequence[str], first: int = 1
) -> Image.Image:
    """`first` is the number of the page's first code."""
    pitch = min((abs(finding.code.row.step) for finding in findings), default=_AMPLE_PITCH)
    ample_width = page.image.width * _AMPLE_PITCH / pitch
    columns = min(max(round(ample_width / _PANEL_WIDTH), 1 + (len(findings) > 1)), _MOST_COLUMNS)
    width = columns * _PANEL_WIDTH
    scene = _scene(page, findings, first, min(width / page.image.width, _TALLEST_PAGE / page.image.height))
    shows_all = len(findings) <= _MOST_FOR_ALL_CLOSE_UPS
    panels = [
        _panel(number, finding, has_close_up=shows_all or finding.code.verdict != "pass")
        for number, finding in sorted(enumerate(findings, first), key=_worst_first)
    ]
    rows = [[scene], *(panels[start : start + columns] for start in range(0, len(panels), columns))]
    rows.append([_text(notes, width, _MUTED)])
    picture = Image.new("RGB", (width, sum(max(part.height for part in row) for row in rows)), _PAPER)
    top = 0
    for row in rows:
        for column, part in enumerate(row):
            picture.paste(part, (column * _PANEL_WIDTH, top))
        top += max(part.height for part in row)
    return picture


def _worst_first(numbered: tuple[int, Finding]) -> int:
    return -list(_VERDICTS).index(numbered[1].code.verdict)


def _scene(page: Page, findings: Sequence[Finding], first: int, scale: float) -> Image.Image:
    size = max(1, round(page.image.width * scale)), max(1, round(page.image.height * scale))
    scene = page.in_colour(max(1, int(1 / scale))).convert("RGB").resize(size, Image.Resampling.LANCZOS)
    pen = ImageDraw.Draw(scene)
    for number, (code, bars, _) in enumerate(findings, first):

        def at(point: complex, bars: Bars = bars) -> tuple[float, float]:
            return _xy((bars.patch.to_picture(point) + (0.5 + 0.5j)) * scale)

        colour = _VERDICTS[code.verdict]
        pitch = abs(code.row.step) * scale
        reach = code.comparison.scale.height(BAR_COUNT // 2, TOP_LEVEL) / 2 + 0.5
        grid = bars.comb.extended(1, 1).grid(np.zeros(1), np.array([-reach, reach]))[:, 0]
        outline = [at(point) for point in [*grid[:, 0], *grid[::-1, 1]]]
        pen.polygon(outline, outline=colour, width=max(2, round(pitch / 6)))
        for bar, bar_colour in _marked_bars(code).items():
            pen.line([at(tip) for tip in _span(code, bars, bar)], bar_colour, max(2, round(pitch * 0.6)))
        font = _font(min(max(1.6 * pitch, 12), 26))
        label = f"{number}: {code.verdict} {code.margin.percent}"
        left, top = min(x for x, _ in outline), min(y for _, y in outline)
        _, _, right, bottom = font.getbbox(label)
        left, top = max(3, min(left + 3, scene.width - right - 3)), max(0, top - bottom - 2)
        pen.rectangle((left - 3, top, left + right + 3, top + bottom + 2), colour)
        pen.text((left, top), label, WHITE, font)
    return scene


def _panel(number: int, finding: Finding, *, has_close_up: bool) -> Image.Image:
    colour = _VERDICTS[finding.code.verdict]
    parts = [_text([f"Code {number}: {finding.code.verdict}"], _PANEL_WIDTH, colour, is_heading=True)]
    if has_close_up:
        parts.append(_close_up(finding.code, finding.bars))
    parts.append(_text(finding.sentences, _PANEL_WIDTH, BLACK))
    panel = Image.new("RGB", (_PANEL_WIDTH, sum(part.height for part in parts)), _PAPER)
    top = 0
    for part in parts:
        panel.paste(part, ((_PANEL_WIDTH - part.width) // 2, top))
        top += part.height
    return panel


def _close_up(code: CheckedCode, bars: Bars) -> Image.Image:
    """The code turned level, over a table of its bars' numbers, levels found and levels wanted."""
    first, last = _CLOSE_UP
    width = _PANEL_WIDTH - 2 * _PADDING
    zoom = width / (last - first).real
    height = round((last - first).imag * zoom)
    box = *_xy(bars.patch.to_pixel(first)), *_xy(bars.patch.to_pixel(last))
    picture = Image.new("RGB", (width, height + 3 * _LINE_HEIGHT + 4), _PAPER)
    picture.paste(bars.patch.image.resize((width, height), Image.Resampling.BICUBIC, box))
    pen = ImageDraw.Draw(picture)

    def at(point: complex) -> tuple[float, float]:
        return _xy((point - first) * zoom)

    def tick(bar: int, point: complex, colour: Colour) -> None:
        half = 0.42 * bars.comb.steps[bar]
        pen.line([at(point - half), at(point + half)], colour, 3)

    marked, comparison = _marked_bars(code), code.comparison
    for bar, colour in marked.items():
        pen.line([at(tip) for tip in bars.tips(bar)], colour, 5)
        for tip in _wanted_tips(code, bars, bar):
            tick(bar, tip, _WANTED)
    wanted: Sequence[int | None] = comparison.wanted or [None for _ in range(BAR_COUNT)]
    table: dict[str, Sequence[int | None]] = {
        "bar": range(BAR_COUNT),
        "level found": comparison.levels,
        "level wanted": wanted,
    }
    for line, (name, values) in enumerate(table.items()):
        y = height + 4 + (line + 0.5) * _LINE_HEIGHT
        pen.text((0, y), name, _WANTED if line == 2 and marked else _MUTED, _font(15), "lm")
        for bar, value in enumerate(values):
            x = at(bars.comb.centres[bar])[0]
            if bar in marked:
                pen.rectangle((x - 10, y - _LINE_HEIGHT / 2, x + 10, y + _LINE_HEIGHT / 2), marked[bar])
            elif not line and bar in code.artwork.crowded_bars:  # its number is underlined
                pen.line((x - 8, y + 9, x + 8, y + 9), _VERDICTS["weak"], 2)
            shade = WHITE if bar in marked else BLACK if line else _MUTED
            pen.text((x, y), "-" if value is None else str(value), shade, _font(15), "mm")
    return picture


def _marked_bars(code: CheckedCode) -> dict[int, Colour]:
    marked = dict.fromkeys(code.comparison.unclear_bars, _VERDICTS["weak"])
    return marked | {wrong.bar: _VERDICTS["fail"] for wrong in code.comparison.wrong_bars}


def _wanted_tips(code: CheckedCode, bars: Bars, bar: int) -> list[complex]:
    if code.comparison.wanted is None:
        return []
    half = bars.comb.ups[bar] * code.comparison.scale.height(bar, code.comparison.wanted[bar]) / 2
    return [bars.comb.centres[bar] - half, bars.comb.centres[bar] + half]


def _span(code: CheckedCode, bars: Bars, bar: int) -> Sequence[complex]:
    """A bar from tip to tip, or where it should be if it is missing."""
    return bars.tips(bar) if bars.is_present[bar] else _wanted_tips(code, bars, bar) or bars.tips(bar)


def _text(sentences: Sequence[str], width: int, colour: Colour, *, is_heading: bool = False) -> Image.Image:
    lines = []
    for sentence in sentences:
        path = _font_file(frozenset(character for character in sentence if not character.isascii()))
        font = _font(_FONT_SIZE + 5 * is_heading, path)
        shown = sentence if path else sentence.encode("ascii", "replace").decode()
        lines += [(line, font) for line in _wrapped(shown, font, width - 2 * _PADDING)]
    picture = Image.new("RGB", (width, len(lines) * _LINE_HEIGHT + _PADDING + 6), _PAPER)
    pen = ImageDraw.Draw(picture)
    for number, (line, font) in enumerate(lines):
        pen.text((_PADDING, _PADDING + number * _LINE_HEIGHT), line, colour, font)
    return picture


def _wrapped(sentence: str, font: ImageFont.FreeTypeFont | ImageFont.ImageFont, width: int) -> Iterator[str]:
    line = ""
    for word in sentence.split():
        if line and font.getlength(f"{line} {word}") > width:
            yield line
            line = ""
        line = f"{line} {word}".lstrip()
    yield line


def _font(size: float, path: Path | None = None) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.truetype(path, size) if path else ImageFont.load_default(size)


@functools.cache
def _font_file(characters: frozenset[str]) -> Path | None:
    """Pillow's own font has little but ASCII, so a title may need one of the system's."""
    if not characters:
        return None
    from ...cards.fonts import choose_fonts  # its library is slow to import, and seldom needed

    fonts, _ = choose_fonts(set(characters), [])
    return fonts[-1] if fonts else None


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag
