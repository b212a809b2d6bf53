"""The library: a CSV file that pairs refs with URIs. docs/library.md describes the format."""

import argparse
import hashlib
import itertools
import os
import re
from collections import defaultdict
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
    """The file as read, with later additions. A row that cannot be used is kept, and is in `problems`."""

    def __init__(self, path: Path) -> None:
        self._table = load_table(path, _COLUMNS, required=("ref", "uri"))
        self.entries: dict[int, Entry] = {}
        self.problems: list[str] = []
        self.is_whole = True  # no row had to be left out
        if self._table.encoding_is_guess:
            self.problems.append(
                f"{path} is not valid UTF-8, so titles may look wrong; save it as 'CSV UTF-8'"
            )
        self._rows_with: defaultdict[int | str | None, list[list[str]]] = defaultdict(list)  # a ref or a URI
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

    def add(self, entry: Entry, *, replace: bool = False) -> Entry:
        """Updates the ref's row, or corrects one that has the URI and a damaged ref, or appends a row."""
        own = self._rows_with[entry.ref]
        # A ref that was listed alone stands for its own digits, until its item is known.
        others = [uri for _, uri in map(self._keys, own) if uri not in (None, entry.uri, str(entry.ref))]
        if others and not replace:
            raise RefTaken(f"{entry.ref} already stands for {others[0]}; --replace changes that")
        refs = ((row, self._keys(row)[0]) for row in self._rows_with[entry.uri])
        damaged = [row for row, ref in refs if ref is None or looks_rounded(ref)]
        rows = list(own) or damaged[:1] or [self._table.new_row()]
        for row in rows:
            self._drop_from_index(row)
            self._table.put(row, "ref", str(entry.ref))
            self._table.put(row, "uri", format_item(entry.uri))
            if entry.title or (others and self._table.get(row, "title")):
                self._table.put(row, "title", entry.title)
            self._index(row)
        self.entries[entry.ref] = self._entry(rows[0])
        return self.entries[entry.ref]

    def entry_for(self, uri: str) -> Entry | None:
        """The first entry for this item whose ref can be trusted."""
        refs = (self._keys(row)[0] for row in self._rows_with[uri])
        return next(
            (self.entries[ref] for ref in refs if ref in self.entries and not looks_rounded(ref)), None
        )

    def title_of(self, uri: str) -> str:
        """The title that the item has in any row, even one with a damaged ref."""
        return next(filter(None, (self._table.get(row, "title") for row in self._rows_with[uri])), "")

    def pick_ref(self, text: str) -> int:
        """A ref that no other item has. It follows from the text, so printed cards outlast the library."""
        digests = (hashlib.sha256(f"{attempt} {text}".encode()).digest() for attempt in itertools.count())
        refs = (
            _OWN_REFS.start + int.from_bytes(digest) % (_OWN_REFS.stop - _OWN_REFS.start)
            for digest in digests
        )
        free = (ref for ref in refs if all(self._keys(row)[1] == text for row in self._rows_with[ref]))
        return next(ref for ref in free if not looks_rounded(ref))

    def remove(self, key: int | str) -> int:
        """Drops the rows with this ref or URI, and returns how many there were."""
        rows = list(self._rows_with[key])
        for row in rows:
            self._drop_from_index(row)
            self._table.remove(row)
        return len(rows)

    def _read_rows(self) -> None:
        first_rows: dict[int, int] = {}
        disputed = set()
        for number, row in self._table.records():
            place = f"{self._table.path}, row {number}"
            self._index(row)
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

    def _index(self, row: list[str]) -> None:
        for key in self._keys(row):
            self._rows_with[key].append(row)

    def _drop_from_index(self, row: list[str]) -> None:
        for key in self._keys(row):
            self._rows_with[key] = [other for other in self._rows_with[key] if other is not row]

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
