"""The library: a CSV file that pairs refs with URIs. docs/library.md describes the format."""

import argparse
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import platformdirs

from ..errors import UserError, printable
from ..files import locked
from ..refs import parse_ref
from .spreadsheet import load_table
from .uris import parse_uri

PATH_VARIABLE = "SPOTSCAN_LIBRARY"

_COLUMNS = ("ref", "uri", "title")
_SCIENTIFIC = re.compile(r"(?ai)(\d)(?:[.,](\d*))?e\+?(\d{1,3})")
_GROUPED = re.compile(r"(\d{1,3}([,. '\u2019\u00a0\u202f])\d{3}(?:\2\d{3})+)(?:(?!\2)[.,]0+)?")
_ZERO_FRACTION = re.compile(r"(\d{4,})[.,]0+")
_ROUNDED = re.compile(r"\d{6}0{5,6}")  # 1.37439E+11, written out again


class Entry(NamedTuple):
    ref: int
    uri: str
    title: str = ""

    def as_line(self) -> str:
        return f"{self.ref}\t{self.uri}\t{printable(self.title)}".rstrip()


def add_library_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--library",
        metavar="FILE",
        type=lambda name: Path(name).expanduser(),
        default=os.environ.get(PATH_VARIABLE)
        or str(platformdirs.user_data_path("spotscan", appauthor=False) / "library.csv"),
        help=f"the library's CSV file; {PATH_VARIABLE} sets it too (default: %(default)s)",
    )


class Library:
    """The file as it was when read. A row that cannot be used is listed in `problems`, and kept."""

    def __init__(self, path: Path) -> None:
        self._table = load_table(path, _COLUMNS, required=("ref", "uri"))
        self.entries: dict[int, Entry] = {}
        self.problems: list[str] = []
        self.is_whole = True  # no row had to be left out
        if self._table.encoding_is_guess:
            self.problems.append(
                f"{path} is not valid UTF-8, so titles may look wrong; save it as 'CSV UTF-8'"
            )
        self._read_rows()

    @classmethod
    @contextmanager
    def edit(cls, path: Path) -> Iterator["Library"]:
        """Reads the file afresh, and saves it if the block ends well."""
        with locked(path):
            library = cls(path)
            yield library
            library._table.defuse("title")
            library._table.save()

    def add(self, entry: Entry, *, replace: bool = False) -> None:
        """Updates the ref's row, or mends one that has the URI and a spoilt ref, or appends a row."""
        rows = [(row, *self._keys(row)) for _, row in self._table.records()]
        own = [row for row, ref, _ in rows if ref == entry.ref]
        others = [uri for _, ref, uri in rows if ref == entry.ref and uri not in (None, entry.uri)]
        if others and not replace:
            raise UserError(f"{entry.ref} already stands for {others[0]}; --replace changes that")
        spoilt = [row for row, ref, uri in rows if uri == entry.uri and (ref is None or _is_rounded(ref))]
        for row in own or spoilt[:1] or [self._table.new_row()]:
            self._table.put(row, "ref", str(entry.ref))
            self._table.put(row, "uri", entry.uri)
            if entry.title or (others and self._table.get(row, "title")):
                self._table.put(row, "title", entry.title)

    def remove(self, key: int | str) -> int:
        """Drops the rows with this ref or URI, and returns how many there were."""
        rows = [row for _, row in self._table.records() if key in self._keys(row)]
        for row in rows:
            self._table.remove(row)
        return len(rows)

    def _read_rows(self) -> None:
        first_rows: dict[int, int] = {}
        disputed = set()
        for number, row in self._table.records():
            place = f"{self._table.path}, row {number}"
            if oddity := self._oddity(row):
                self.problems.append(f"{place}: {oddity}")
            try:
                entry = self._entry(row)
            except UserError as error:
                self.problems.append(f"{place}: {error}")
                self.is_whole = False
                continue
            if _is_rounded(entry.ref):
                self.problems.append(f"{place}: {entry.ref} looks rounded by a spreadsheet; add it again")
            first_row = first_rows.setdefault(entry.ref, number)
            if self.entries.setdefault(entry.ref, entry).uri != entry.uri:
                disputed.add(entry.ref)
                self.problems.append(
                    f"{place}: row {first_row} gives {entry.ref} another URI; neither is used until one goes"
                )
        for ref in disputed:
            del self.entries[ref]
            self.is_whole = False

    def _entry(self, row: list[str]) -> Entry:
        ref, uri, title = (self._table.get(row, column) for column in _COLUMNS)
        if not ref or not uri:
            raise UserError(f"it has no {'URI' if ref else 'ref'}")
        return Entry(_ref_in_cell(ref), parse_uri(uri), title)

    def _keys(self, row: list[str]) -> tuple[int | None, str | None]:
        """The row's ref and URI, each as far as it can be read."""
        ref = uri = None
        with suppress(UserError):
            ref = _ref_in_cell(self._table.get(row, "ref"))
        with suppress(UserError):
            uri = parse_uri(self._table.get(row, "uri"))
        return ref, uri

    def _oddity(self, row: list[str]) -> str | None:
        """Quoting slips that leave a valid CSV file, but not the one that was meant."""
        if any(cell.strip() for cell in row[len(self._table.header) :]):
            return f"it has more cells than the header; quote a title that holds {self._table.delimiter!r}"
        if any(re.search(r"[\r\n].*spotify(:|\.com/)", cell) for cell in row):
            return "one of its cells seems to hold further rows; look for a stray quotation mark"
        return None


def _ref_in_cell(cell: str) -> int:
    """Takes every way in which a spreadsheet writes a whole number, unless digits are lost."""
    text = re.sub(r"""^'|^="(.*)"$""", r"\1", cell)
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)  # full-width digits, for one
    if scientific := _SCIENTIFIC.fullmatch(text):
        first, rest, exponent = scientific.groups("")
        if len(rest) < int(exponent) or rest[int(exponent) :].strip("0"):
            raise UserError(
                f"a spreadsheet has rounded the ref to {cell}; add the item again, "
                "and format the ref column as text before saving"
            )
        text = first + rest[: int(exponent)]
    elif whole := _GROUPED.fullmatch(text) or _ZERO_FRACTION.fullmatch(text):
        text = re.sub(r"\D", "", whole[1])
    return parse_ref(text)


def _is_rounded(ref: int) -> bool:
    return _ROUNDED.fullmatch(str(ref)) is not None
