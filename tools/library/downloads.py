"""The downloads file: a CSV file of the scans fetched from scanners. docs/commands.md describes it."""

import itertools
from collections import defaultdict
from datetime import datetime
from pathlib import Path

from .catalog import Entry
from .numbers import is_rounded_from, whole_numbers
from .spreadsheet import load_table

_COLUMNS = ("scan", "ref", "uri", "title", "downloaded", "erased")
_NOT_ERASED = ("no", "n", "false", "0")  # some spreadsheets turn a yes/no column into truth values


class Downloads:
    def __init__(self, path: Path) -> None:
        self._table = load_table(path, _COLUMNS, required=("scan", "ref"))
        self._saved_rows: list[list[str]] = []

    def save(self, refs: dict[int, int], entries: dict[int, Entry]) -> None:
        """Writes a row for each scan, unless an earlier download that did not erase it has left one."""
        unerased = self._unerased_rows()
        now = datetime.now().astimezone().isoformat(timespec="seconds")
        for number, ref in refs.items():
            candidates = itertools.chain(unerased[number], unerased[None])
            row = next((row for row in candidates if self._holds(row, number, ref)), None)
            if row is None:
                row = self._table.new_row()
                entry = entries.get(ref, Entry(ref, ""))
                for column, cell in zip(
                    _COLUMNS, (number, ref, entry.uri, entry.title, now, "no"), strict=True
                ):
                    self._table.put(row, column, str(cell))
            else:  # this restores any digits that a spreadsheet has dropped, so the row fits no second scan
                self._table.put(row, "scan", str(number))
                self._table.put(row, "ref", str(ref))
            self._saved_rows.append(row)
        self._table.defuse("uri")
        self._table.defuse("title")
        self._table.save()

    def mark_erased(self) -> None:
        """Records that the scanner no longer has the scans that were just saved."""
        for row in self._saved_rows:
            self._table.put(row, "erased", "yes")
        self._table.save()

    def _unerased_rows(self) -> defaultdict[int | None, list[list[str]]]:
        """The rows whose scans may still be on a scanner, by the scan's number, or None if it is rounded."""
        rows: defaultdict[int | None, list[list[str]]] = defaultdict(list)
        for _, row in self._table.records():
            if self._table.get(row, "erased").lower() in _NOT_ERASED:
                for number in whole_numbers(self._table.get(row, "scan")) or [None]:
                    rows[number].append(row)
        return rows

    def _holds(self, row: list[str], number: int, ref: int) -> bool:
        cells = (self._table.get(row, "scan"), number), (self._table.get(row, "ref"), ref)
        return all(value in whole_numbers(cell) or is_rounded_from(cell, value) for cell, value in cells)
