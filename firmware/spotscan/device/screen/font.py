"""Turns text into columns of pixels. One set of glyphs is stretched to each size.

A column is a number whose lowest bit is on top. Its first rows are left for the accent of a capital.
"""

from ...viper import TYPE_CHECKING, const
from .glyphs import ACCENTED, ACCENTS, EXTRA_LETTERS, FIRST_ACCENT_BELOW, GLYPHS

if TYPE_CHECKING:
    from collections.abc import Generator

ACCENT_ROWS = const(4)  # three, and a gap

_SPACE = const(0x20)
_TILDE = const(0x7E)
_ASCII_GLYPHS = const(95)
_GLYPH_BYTES = const(6)
_ACCENT_WIDTH = const(5)
_TALL_ROWS = (2, 1, 2, 2, 2, 1, 2, 2)  # pixels for each row of a glyph; the last is below the baseline
_HALF_ROWS = const(4)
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
    ("♯", "#"),
    ("♭", "b"),
    ("№", "No."),
    ("¼", " 1/4"),
    ("½", " 1/2"),
    ("¾", " 3/4"),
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


def drawable(text: str) -> "Generator[None, None, str]":
    """Returns the text in the font's letters, less any emoji, or "" if some other letter is missing."""
    letters = []
    for letter in text:
        spelling = letter if " " <= letter <= "~" else _spelling(letter)
        if spelling is None:
            return ""
        letters.append(spelling)
        yield  # it may pause here
    return " ".join("".join(letters).split())


def _spelling(letter: str) -> str | None:
    if letter <= "\x7f":  # a control code
        return " "
    if letter.encode() in ACCENTED or letter in EXTRA_LETTERS:
        return letter
    if letter in _ODD_LETTERS:
        return _PLAIN_LETTERS[_ODD_LETTERS.find(letter)]
    for letters, spelling in _SPELLINGS:
        if letter in letters:
            return spelling
    return " " if any([first <= ord(letter) <= last for first, last in _PICTURES]) else None


def _parts(letter: str) -> tuple[str, int]:
    """The letter without its accent, and the accent's number, or 0."""
    at = ACCENTED.find(letter.encode()) if ord(letter) > _TILDE else -1
    if at < 0:
        return letter, 0
    at += len(letter.encode())
    base, accent = chr(ACCENTED[at]), ACCENTED[at + 1] - ord("0")
    return "ı" if base == "i" and accent < FIRST_ACCENT_BELOW else base, accent  # noqa: RUF001


def _glyph(letter: str) -> bytes:
    number = ord(letter) - _SPACE if ord(letter) <= _TILDE else _ASCII_GLYPHS + EXTRA_LETTERS.find(letter)
    start = (number * _GLYPH_BYTES) + 1
    return GLYPHS[start : start + GLYPHS[start - 1]]


def _stretching(heights: tuple[int, ...]) -> list[list[int]]:
    """What each possible upper and lower half of a glyph's column becomes, if its rows have those heights."""
    halves, top = [[0], [0]], ACCENT_ROWS
    for row, height in enumerate(heights):
        half = halves[row // _HALF_ROWS]
        half += [column | (((1 << height) - 1) << top) for column in half]
        top += height
    return halves


class Font:
    def __init__(self, repeats: tuple[str, ...], gap: int, stretching: list[list[int]]) -> None:
        """`repeats` gives the column that each pixel comes from, for a glyph of one column, two and so on."""
        self._repeats = repeats
        self.gap = gap  # after each letter
        self._stretching = stretching
        self._ascii_advances = bytes([self._measure(chr(_SPACE + number)) for number in range(_ASCII_GLYPHS)])

    def advance(self, letter: str) -> int:
        """A letter's width, with the gap after it."""
        return self._ascii_advances[ord(letter) - _SPACE] if ord(letter) <= _TILDE else self._measure(letter)

    def _measure(self, letter: str) -> int:
        base, accent = _parts(letter)
        width = len(self._repeats[len(_glyph(base)) - 1])
        return (max(width, _ACCENT_WIDTH) if accent else width) + self.gap

    def columns(self, letter: str) -> list[int]:
        """Of a drawable letter, without the gap."""
        base, accent = _parts(letter)
        glyph, (upper, lower) = _glyph(base), self._stretching
        stretched = [upper[bits % (1 << _HALF_ROWS)] | lower[bits >> _HALF_ROWS] for bits in glyph]
        columns = [stretched[int(digit)] for digit in self._repeats[len(glyph) - 1]]
        if accent:
            _add_accent(columns, base, accent)
        return columns


def _add_accent(columns: list[int], base: str, accent: int) -> None:
    while len(columns) < _ACCENT_WIDTH:
        columns.insert((len(columns) % 2) * len(columns), 0)  # on the left and the right in turn
    top = _BASELINE if accent >= FIRST_ACCENT_BELOW else _X_HEIGHT_DROP * (base in _SHORT_LETTERS)
    left = (len(columns) + 1 - _ACCENT_WIDTH) // 2
    for x in range(_ACCENT_WIDTH):
        columns[left + x] |= ACCENTS[((accent - 1) * _ACCENT_WIDTH) + x] << top


_TALL = _stretching(_TALL_ROWS)
_THIN = ("0", "01", "012", "0123", "01234")
LARGE = Font(("00", "0011", "001122", "00112233", "0011223344"), 2, _TALL)
MEDIUM = Font(("00", "0011", "0112", "001233", "00122344"), 1, _TALL)
NARROW = Font(_THIN, 1, _TALL)
SMALL = Font(_THIN, 1, _stretching((1,) * len(_TALL_ROWS)))  # as drawn, and for ASCII only
