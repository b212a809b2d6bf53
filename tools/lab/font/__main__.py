"""Packs letters.txt and accents.txt into the firmware's glyphs.py: `python -m spotscan.tools.lab.font`."""

import unicodedata
from pathlib import Path

GLYPHS_FILE = Path(__file__).parents[3] / "firmware/spotscan/device/screen/glyphs.py"

_WIDEST = 5  # columns
_COMBINING = {
    "\u0300": "grave",
    "\u0301": "acute",
    "\u0302": "circumflex",
    "\u0303": "tilde",
    "\u0304": "macron",
    "\u0306": "breve",
    "\u0307": "dot",
    "\u0308": "diaeresis",
    "\u0309": "hook",
    "\u030a": "ring",
    "\u030b": "double-acute",
    "\u030c": "caron",
    "\u0323": "dot-below",
    "\u0326": "cedilla",
    "\u0327": "cedilla",
    "\u0328": "ogonek",
}
_FIRST_BELOW = "cedilla"  # the accents from this one on hang under the letter
_LATIN = [*range(0xC0, 0x220), *range(0x1E00, 0x1F00)]


def read_sheet(name: str) -> dict[str, bytes]:
    """Each drawing's columns by its heading. A column is a byte whose lowest bit is on top."""
    drawings = {}
    for band in Path(__file__).with_name(name).read_text("utf-8").split("\n\n"):
        for heading, *rows in zip(*(line.split() for line in band.splitlines()), strict=True):
            drawings[heading] = bytes(
                sum(1 << y for y, pixel in enumerate(column) if pixel == "#")
                for column in zip(*rows, strict=True)
            )
    return drawings


def accented_letters(letters: dict[str, bytes], accents: list[str]) -> str:
    """Of two accents only the first is drawn, and of one that has no drawing, none."""
    table = ""
    for letter in map(chr, _LATIN):
        base, *marks = list(unicodedata.normalize("NFD", letter))
        if marks and base in letters and base.isascii():
            known = [accents.index(_COMBINING[mark]) + 1 for mark in marks if mark in _COMBINING]
            table += letter + base + chr(ord("0") + (known[0] if known else 0))
    return table


def _literal(name: str, value: str | bytes, step: int) -> str:
    pieces = [value[at : at + step] for at in range(0, len(value), step)]
    return f"{name} = (\n" + "".join(f"    {piece!r}\n" for piece in pieces) + ")\n"


def glyphs_source() -> str:
    letters, accents = {" ": bytes(2)} | read_sheet("letters.txt"), read_sheet("accents.txt")
    packed = b"".join(bytes([len(columns)]) + columns.ljust(_WIDEST, b"\0") for columns in letters.values())
    return (
        '"""The font\'s data. `python -m spotscan.tools.lab.font` writes it from the drawings there."""\n\n'
        "# fmt: off\n"
        "# For each printable ASCII letter and then each extra one: its width, and five columns.\n"
        + _literal("GLYPHS", packed, 24)
        + f"EXTRA_LETTERS = {''.join(letter for letter in letters if not letter.isascii())!r}\n"
        + "# Five columns for each accent.\n"
        + _literal("ACCENTS", b"".join(accents.values()), 25)
        + f"FIRST_ACCENT_BELOW = {list(accents).index(_FIRST_BELOW) + 1}\n"
        + '# For each: its UTF-8, its base, and its accent\'s number counted on from "0", which is none.\n'
        + _literal("ACCENTED", accented_letters(letters, list(accents)).encode(), 32)
    )


if __name__ == "__main__":
    GLYPHS_FILE.write_text(glyphs_source(), "utf-8")
