"""The library: a CSV file that pairs refs with URIs. docs/library.md describes the format."""

import argparse
import hashlib
import itertools
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import platformdirs

from ..errors import UserError, printable
from ..files import locked
from .numbers import looks_rounded, ref_in_cell
from .spreadsheet import load_table
from .uris import format_item, parse_item

PATH_VARIABLE = "SPOTSCAN_LIBRARY"

_COLUMNS = ("ref", "uri", "title")
# Eleven digits: Excel rounds a longer number, and a short one looks like a line that was cut off.
_OWN_REFS = range(10**10, 10**11)


class RefTaken(UserError):
    """The ref already stands for another item."""


class Entry(NamedTuple):
    ref: int
    uri: str  # or the text of a card that stands for something outside Spotify
    title: str = ""

    def as_line(self) -> str:
        return f"{self.ref}\t{self.uri}\t{printable(self.title)}".rstrip()


def default_path() -> Path:
    return platformdirs.user_data_path("spotscan", appauthor=False) / "library.csv"


def add_library_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--library",
        metavar="FILE",
        type=lambda name: Path(name).expanduser(),
        default=os.environ.get(PATH_VARIABLE) or str(default_path()),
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
        """Updates the ref's row, or corrects one that has the URI and a damaged ref, or appends a row."""
        rows = [(row, *self._keys(row)) for _, row in self._table.records()]
        own = [row for row, ref, _ in rows if ref == entry.ref]
        others = [uri for _, ref, uri in rows if ref == entry.ref and uri not in (None, entry.uri)]
        if others and not replace:
            raise RefTaken(f"{entry.ref} already stands for {others[0]}; --replace changes that")
        damaged = [row for row, ref, uri in rows if uri == entry.uri and (ref is None or looks_rounded(ref))]
        for row in own or damaged[:1] or [self._table.new_row()]:
            self._table.put(row, "ref", str(entry.ref))
            self._table.put(row, "uri", format_item(entry.uri))
            if entry.title or (others and self._table.get(row, "title")):
                self._table.put(row, "title", entry.title)

    def entry_for(self, uri: str) -> Entry | None:
        """The first entry for this item whose ref can be trusted."""
        return next((e for e in self.entries.values() if e.uri == uri and not looks_rounded(e.ref)), None)

    def title_of(self, uri: str) -> str:
        """The title that the item has in any row, even one with a damaged ref."""
        rows = (row for _, row in self._table.records() if self._keys(row)[1] == uri)
        return next(filter(None, (self._table.get(row, "title") for row in rows)), "")

    def pick_ref(self, text: str) -> int:
        """A ref that no other item has. It follows from the text, so printed cards outlast the library."""
        taken = {ref for _, row in self._table.records() for ref, uri in [self._keys(row)] if uri != text}
        digests = (hashlib.sha256(f"{attempt} {text}".encode()).digest() for attempt in itertools.count())
        refs = (
            _OWN_REFS.start + int.from_bytes(digest) % (_OWN_REFS.stop - _OWN_REFS.start)
            for digest in digests
        )
        return next(ref for ref in refs if ref not in taken and not looks_rounded(ref))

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
            if looks_rounded(entry.ref):
                self.problems.append(f"{place}: {entry.ref} looks rounded by a spreadsheet; add it again")
            first_row = first_rows.setdefault(entry.ref, number)
            if self.entries.setdefault(entry.ref, entry).uri != entry.uri:
                disputed.add(entry.ref)
                self.problems.append(
                    f"{place}: row {first_row} gives {entry.ref} another URI, so neither is used"
                )
        for ref in disputed:
            del self.entries[ref]
            self.is_whole = False

    def _entry(self, row: list[str]) -> Entry:
        ref, uri, title = (self._table.get(row, column) for column in _COLUMNS)
        if not ref or not uri:
            raise UserError(f"it has no {'URI' if ref else 'ref'}")
        return Entry(ref_in_cell(ref), parse_item(uri), title)

    def _keys(self, row: list[str]) -> tuple[int | None, str | None]:
        """The row's ref and URI, each as far as it can be read."""
        ref = uri = None
        with suppress(UserError):
            ref = ref_in_cell(self._table.get(row, "ref"))
        with suppress(UserError):
            uri = parse_item(self._table.get(row, "uri"))
        return ref, uri

    def _oddity(self, row: list[str]) -> str | None:
        """Finds quoting mistakes that leave a valid CSV file, but not the one that was meant."""
        if any(cell.strip() for cell in row[len(self._table.header) :]):
            return f"it has more cells than the header; quote a title that holds {self._table.delimiter!r}"
        if any(re.search(r"[\r\n].*spotify(:|\.com/)", cell) for cell in row):
            return "one of its cells seems to hold further rows; look for a stray quotation mark"
        return None
