"""Turns text into columns of pixels. One set of glyphs is stretched to each size.

A column is a number whose lowest bit is on top. Its first rows are left for the accent of a capital.
"""

from ...viper import TYPE_CHECKING, const
from .glyphs import ACCENTED, ACCENTS, EXTRA_LETTERS, FIRST_ACCENT_BELOW, GLYPHS

if TYPE_CHECKING:
    from collections.abc import Sequence

ACCENT_ROWS = const(4)  # three, and a gap

_SPACE = const(0x20)
_ASCII_GLYPHS = const(95)
_GLYPH_BYTES = const(6)
_ACCENT_WIDTH = const(5)
_TALL_ROWS = (2, 1, 2, 2, 2, 1, 2, 2)  # pixels for each row of a glyph; the last is below the baseline
_X_HEIGHT_DROP = const(3)  # from the top of a capital to the top of an "a"
_BASELINE = const(16)
_SHORT_LETTERS = "acegmnoprsuvwxyzı"  # noqa: RUF001
# Letters without a glyph, and what is written for each.
_SPELLINGS = (
    ("\u2018\u2019\u201a\u2032\u02bb\u02bc\u00b4", "'"),
    ("\u201c\u201d\u201e\u2033«»", '"'),
    ("\u2010\u2011\u2012\u2013\u2014\u2212", "-"),
    ("\u00a0\u2009\u202f\u3000", " "),
    ("\u00ad\u200b\u200d\u200e\u200f\ufe0e\ufe0f\ufeff™®©", ""),
    ("…", "..."),
    ("•", "·"),
    ("\u00d7", "x"),
    ("❤♡", "♥"),
    ("Æ", "AE"),
    ("æ", "ae"),
    ("Œ", "OE"),
    ("œ", "oe"),
    ("Ĳ", "IJ"),
    ("ĳ", "ij"),
    ("ẞ", "SS"),
    ("Đ", "Ð"),
)
_ODD_LETTERS = "ĦħŦŧŊŋĿŀƏəªº¹²³"
_PLAIN_LETTERS = "HhTtNnLlEeao123"
_PICTURES = ((0x2600, 0x27BF), (0x2B00, 0x2BFF), (0x1F000, 0x1FAFF))  # emoji and other symbols


def drawable(text: str) -> str:
    """The text in letters that the font has, less any emoji. It is empty if some other letter is missing."""
    return " ".join(_spell(text).split())


def _spell(text: str) -> str:
    letters = []
    for letter in text:
        spelling = letter if " " <= letter <= "~" else _spelling(letter)
        if spelling is None:
            return ""
        letters.append(spelling)
    return "".join(letters)


def _spelling(letter: str) -> str | None:
    if letter in ACCENTED or letter in EXTRA_LETTERS:
        return letter
    if letter in _ODD_LETTERS:
        return _PLAIN_LETTERS[_ODD_LETTERS.find(letter)]
    for letters, spelling in _SPELLINGS:
        if letter in letters:
            return spelling
    return " " if any([first <= ord(letter) <= last for first, last in _PICTURES]) else None


def _parts(letter: str) -> tuple[str, int]:
    """The letter without its accent, and the accent's number, or 0."""
    at = ACCENTED.find(letter) if letter > "~" else -1
    if at < 0:
        return letter, 0
    base, accent = ACCENTED[at + 1], ord(ACCENTED[at + 2]) - ord("0")
    return "ı" if base == "i" and accent < FIRST_ACCENT_BELOW else base, accent  # noqa: RUF001


def _glyph(letter: str) -> bytes:
    number = ord(letter) - _SPACE if letter <= "~" else _ASCII_GLYPHS + EXTRA_LETTERS.find(letter)
    start = (number * _GLYPH_BYTES) + 1
    return GLYPHS[start : start + GLYPHS[start - 1]]


def _stretched(bits: int, heights: "Sequence[int]") -> int:
    column = top = 0
    for row, height in enumerate(heights):
        if (bits >> row) & 1:
            column |= ((1 << height) - 1) << top
        top += height
    return column


class Font:
    def __init__(self, widths: tuple[str, ...], gap: int, heights: tuple[int, ...] = _TALL_ROWS) -> None:
        """`widths` gives the pixels for each column of a glyph that has one column, two, and so on."""
        self._widths = [[int(digit) for digit in digits] for digits in widths]
        self.gap = gap  # after each letter
        # What each half of a glyph's column becomes.
        self._upper = [_stretched(bits, heights) << ACCENT_ROWS for bits in range(16)]
        self._lower = [_stretched(bits << 4, heights) << ACCENT_ROWS for bits in range(16)]
        self._ascii_advances = bytes([self._measure(chr(_SPACE + number)) for number in range(_ASCII_GLYPHS)])

    def advance(self, letter: str) -> int:
        """A letter's width, with the gap after it."""
        return self._ascii_advances[ord(letter) - _SPACE] if letter <= "~" else self._measure(letter)

    def _measure(self, letter: str) -> int:
        base, accent = _parts(letter)
        width = sum(self._widths[len(_glyph(base)) - 1])
        return (max(width, _ACCENT_WIDTH) if accent else width) + self.gap

    def columns(self, text: str) -> list[int]:
        """`text` must be drawable."""
        columns = []
        for letter in text:
            base, accent = _parts(letter)
            glyph = _glyph(base)
            drawn: list[int] = []
            for bits, width in zip(glyph, self._widths[len(glyph) - 1]):
                drawn += [self._upper[bits & 0xF] | self._lower[bits >> 4]] * width
            if accent:
                _add_accent(drawn, base, accent)
            columns += drawn + ([0] * self.gap)
        return columns[: -self.gap]


def _add_accent(columns: list[int], base: str, accent: int) -> None:
    while len(columns) < _ACCENT_WIDTH:
        columns.insert((len(columns) % 2) * len(columns), 0)  # on the left and the right in turn
    top = _BASELINE if accent >= FIRST_ACCENT_BELOW else _X_HEIGHT_DROP * (base in _SHORT_LETTERS)
    left = (len(columns) + 1 - _ACCENT_WIDTH) // 2
    for x in range(_ACCENT_WIDTH):
        columns[left + x] |= ACCENTS[((accent - 1) * _ACCENT_WIDTH) + x] << top


_THIN = ("1", "11", "111", "1111", "11111")
LARGE = Font(("2", "22", "222", "2222", "22222"), 2)
MEDIUM = Font(("2", "22", "121", "2112", "21212"), 1)
NARROW = Font(_THIN, 1)
SMALL = Font(_THIN, 1, (1,) * 8)  # for ASCII only
