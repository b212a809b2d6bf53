"""Lays out the screen: a heading and two counts at the top, and lines of text below them.

A screen is a list of strips. A line becomes pixels only when a page needs it, so the work comes in small
pieces, and no scan waits long for it.
"""

from ...viper import const
from .font import ACCENT_ROWS, LARGE, MEDIUM, NARROW, SMALL, Font
from .oled import PAGE_ROWS, WIDTH

_STRIP_ROWS = const(19)
_LINE_TOPS = ((33,), (23, 43), (17, 33, 49))  # of the capitals, for one line, two and three
_SMALL_LINE_TOPS = (18, 27, 36, 45, 54)
_HEADING_BOX = const(0x3FFF << 3)  # the rows that an inverted heading lights
_MARGIN = const(2)
_ELLIPSIS = "..."
_BAR_FILLED = const(0xFFFF)
_BAR_EMPTY = const(0x8001)
_LEFT = const(0)  # each is how many halves of the spare room go before the strip
_CENTRE = const(1)
_RIGHT = const(2)


class Strip:
    def __init__(self, text: str, font: Font, top: int, align: int = _CENTRE) -> None:
        self._text, self._font, self._align = text, font, align
        self._top = top - ACCENT_ROWS
        self.columns: list[int] = []

    def draw(self, page: int, pixels: bytearray) -> None:
        """Adds its part of that page."""
        drop = self._top - (page * PAGE_ROWS)
        if not -_STRIP_ROWS < drop < PAGE_ROWS:
            return
        self.columns = self.columns or self._font.columns(self._text)[:WIDTH]
        x = ((WIDTH - len(self.columns)) * self._align) // 2
        down, up = max(drop, 0), max(-drop, 0)
        for column in self.columns:
            pixels[x] |= ((column >> up) << down) & 0xFF
            x += 1


def heading(text: str, is_inverted: bool = False) -> list[Strip]:
    strip = Strip(text, LARGE, 1, _LEFT)
    if is_inverted:
        margin = [0] * _MARGIN
        strip.columns = [column ^ _HEADING_BOX for column in margin + LARGE.columns(text) + margin]
    return [strip]


def counts(upper: str, lower: str) -> list[Strip]:
    return [Strip(upper, SMALL, 0, _RIGHT), Strip(lower, SMALL, PAGE_ROWS, _RIGHT)]


def body(text: str) -> list[Strip]:
    """Drawable text, in the widest letters with which it fits."""
    for font in (LARGE, MEDIUM, NARROW):
        lines = wrap(text, font, len(_LINE_TOPS), may_cut=font is NARROW)
        if lines:
            return [Strip(line, font, top) for line, top in zip(lines, _LINE_TOPS[len(lines) - 1])]
    return []


def small_print(text: str) -> list[Strip]:
    lines = wrap(text, SMALL, len(_SMALL_LINE_TOPS), may_cut=True)
    return [Strip(line, SMALL, top, _LEFT) for line, top in zip(lines, _SMALL_LINE_TOPS)]


def meter(value: int, best: int) -> list[Strip]:
    """The value, above a bar that is full at the best one."""
    upper, lower = _LINE_TOPS[1]
    bar = Strip("", SMALL, lower + ACCENT_ROWS)
    filled = max(1, ((WIDTH - 1) * value) // max(best, 1))
    bar.columns = ([_BAR_FILLED] * filled) + ([_BAR_EMPTY] * (WIDTH - 1 - filled)) + [_BAR_FILLED]
    return [Strip(str(value), LARGE, upper), bar]


def wrap(text: str, font: Font, most_lines: int, may_cut: bool) -> list[str]:
    """Breaks at spaces and after hyphens. If that is not enough, it cuts words and the end, or gives up."""
    lines: list[str] = []
    while text:
        if len(lines) == most_lines:
            return []
        end = _fitting(text, font, WIDTH)
        if end < len(text) and may_cut and len(lines) == most_lines - 1:
            room = WIDTH - (len(_ELLIPSIS) * font.advance("."))
            return lines + [text[: _fitting(text, font, room)].rstrip() + _ELLIPSIS]
        if end < len(text):
            gap = max(text[: end + 1].rfind(" "), text[:end].rfind("-") + 1)
            if gap <= 0 and not may_cut:
                return []
            end = gap if gap > 0 else end
        lines.append(text[:end])
        text = text[end:].lstrip()
    return lines


def _fitting(text: str, font: Font, room: int) -> int:
    """How many of the first letters fit."""
    room += font.gap
    for count, letter in enumerate(text):
        room -= font.advance(letter)
        if room < 0:
            return count
    return len(text)
