"""Lays out the screen: a heading and two counts at the top, and lines of text below them.

A screen is made of strips. Long work is done in generators, which give None wherever it may pause for a scan.
"""

from ...viper import TYPE_CHECKING, const
from .font import ACCENT_ROWS, LARGE, MEDIUM, NARROW, SMALL, Font, drawable
from .oled import PAGE_ROWS, WIDTH

if TYPE_CHECKING:
    from collections.abc import Generator, Iterator

_STRIP_ROWS = const(19)
_LINE_TOPS = ((33,), (23, 43), (17, 33, 49))  # of the capitals, for one line, two and three
_SMALL_LINE_TOPS = (18, 27, 36, 45, 54)
_HEADING_BOX = const(0x3FFF << 3)  # the rows that an inverted heading lights
_ELLIPSIS = "..."
_MOST_LETTERS = const(130)  # more would hardly ever be seen
_BAR_FILLED = const(0xFFFF)
_BAR_EMPTY = const(0x8001)
_LEFT = const(0)  # each is how many halves of the spare room go before the strip
_CENTRE = const(1)
_RIGHT = const(2)


class Strip:
    def __init__(self, text: str, font: Font, top: int, align: int = _CENTRE, box: int = 0) -> None:
        """`box` gives the rows to invert."""
        self._text, self._font, self._align, self._box = text, font, align, box
        self._top = top - ACCENT_ROWS
        self.columns: list[int] = []

    def draw(self, page: int, pixels: bytearray) -> "Iterator[None]":
        """Adds its part of that page."""
        drop = self._top - (page * PAGE_ROWS)
        if not -_STRIP_ROWS < drop < PAGE_ROWS:
            return
        if not self.columns:
            yield from self._set_letters()
        x = ((WIDTH - len(self.columns)) * self._align) // 2
        down, up, box = max(drop, 0), max(-drop, 0), self._box
        for column in self.columns:
            pixels[x] |= (((column ^ box) >> up) << down) & 0xFF
            x += 1
        yield

    def _set_letters(self) -> "Iterator[None]":
        gap = [0] * self._font.gap
        columns = list(gap)
        for letter in self._text:
            columns += self._font.columns(letter)
            columns += gap
            yield
        self.columns = columns if self._box else columns[len(gap) : -len(gap)]


def heading(text: str, is_inverted: bool = False) -> list[Strip]:
    return [Strip(text, LARGE, 1, _LEFT, _HEADING_BOX * is_inverted)]


def counts(upper: str, lower: str) -> list[Strip]:
    return [Strip(upper, SMALL, 0, _RIGHT), Strip(lower, SMALL, PAGE_ROWS, _RIGHT)]


def body(text: str, fallback: str = "") -> "Iterator[Strip | None]":
    """In the widest letters with which it fits. The fallback is for a text that cannot be drawn."""
    text = (yield from drawable(text[:_MOST_LETTERS])) or fallback
    for font in (LARGE, MEDIUM, NARROW):
        lines = yield from wrap(text, font, len(_LINE_TOPS), may_cut=font is NARROW)
        if lines:
            for line, top in zip(lines, _LINE_TOPS[len(lines) - 1]):
                yield Strip(line, font, top)
            return


def small_print(text: str) -> "Iterator[Strip | None]":
    """For printable ASCII."""
    lines = yield from wrap(text, SMALL, len(_SMALL_LINE_TOPS), may_cut=True)
    for line, top in zip(lines, _SMALL_LINE_TOPS):
        yield Strip(line, SMALL, top, _LEFT)


def meter(value: int, best: int) -> list[Strip]:
    """The value, above a bar that is full at the best one."""
    upper, lower = _LINE_TOPS[1]
    bar = Strip("", SMALL, lower + ACCENT_ROWS)
    filled = max(1, ((WIDTH - 1) * value) // max(best, 1))
    bar.columns = ([_BAR_FILLED] * filled) + ([_BAR_EMPTY] * (WIDTH - 1 - filled)) + [_BAR_FILLED]
    return [Strip(str(value), LARGE, upper), bar]


def wrap(text: str, font: Font, most_lines: int, may_cut: bool) -> "Generator[None, None, list[str]]":
    """Breaks at spaces and after hyphens. If that is not enough, it cuts words and the end, or gives up."""
    lines: list[str] = []
    while text:
        yield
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
