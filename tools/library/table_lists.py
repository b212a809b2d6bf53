"""Reads the items of a table: a playlist's export, or a shop's sheet of orders."""

import csv
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from .listed import Listed, links_in
from .spreadsheet import DELIMITERS
from .table_columns import NO_CHOICE, Choice, Columns, holds_item, is_bare_id, is_header, is_spotify_link

_ROWS_THAT_TELL_THE_DELIMITER = 50
_WRAPPED_ROW = re.compile(r'"((?:[^"]|"")*+)";*\n?')


class _Row(NamedTuple):
    line: int
    cells: list[str]  # none if its quoting is wrong


def table_items(lines: list[str], source: str, choice: Choice) -> list[Listed] | None:
    """None if the lines are no table."""
    lines = _unwrapped(lines)
    delimiter = max(DELIMITERS, key=lambda mark: _fit(lines, mark))
    rows = list(_rows(lines, delimiter))
    start = _header_index(rows, choice)
    header = [] if start is None else rows[start].cells
    body = rows if start is None else rows[start + 1 :]
    if not (choice != NO_CHOICE or is_header(header) or _is_regular(header, body)):
        return None
    items = []
    for its_header, section in _sections(header, body):
        columns = Columns(its_header, [row.cells for row in section if row.cells], choice)
        for line, cells in section:
            place = f"{source}, line {line}"
            misquoted = Listed(place, problem="a quotation mark is out of place")
            items += columns.items(place, cells) if cells else [misquoted]
    return items


def _unwrapped(lines: list[str]) -> list[str]:
    """A spreadsheet that expects another delimiter takes each row for one cell, and saves it as that."""
    wrapped = [_WRAPPED_ROW.fullmatch(line) for line in lines]
    if not (wrapped and wrapped[0] and ',""' in wrapped[0][1]):
        return lines
    return [
        row[1].replace('""', '"') + "\n" if row else line for row, line in zip(wrapped, lines, strict=True)
    ]


def _fit(lines: list[str], delimiter: str) -> tuple[bool, int]:
    """The right delimiter sets a column's name apart, and splits the most rows into as many cells."""
    rows = [row.cells for row in itertools.islice(_rows(lines, delimiter), _ROWS_THAT_TELL_THE_DELIMITER)]
    alike = (len(row) - 1 for row, above in zip(rows[1:], rows, strict=False) if len(row) == len(above) > 1)
    return any(len(row) > 1 and is_header(row) for row in rows), sum(alike)


def _header_index(rows: list[_Row], choice: Choice) -> int | None:
    """The row that names a known column, or else the fullest one above the first item."""
    above = list(itertools.takewhile(lambda row: not any(map(holds_item, row.cells)), rows))

    def rank(index: int) -> tuple[bool, int]:
        cells = rows[index].cells
        return is_header(cells, choice), sum(map(bool, cells))

    named = (index for index, row in enumerate(rows) if is_header(row.cells, choice))
    best = max(range(len(above)), key=rank, default=None)
    return best if best is not None and rank(best)[0] else next(named, best)


def _is_regular(header: list[str], body: list[_Row]) -> bool:
    """Whether rows under unknown names, or under none, are a table and not pasted text with commas in it."""
    rows = [row.cells for row in body if any(map(holds_item, row.cells))]
    if rows and all(any(map(is_bare_id, cells)) for cells in rows) and len(rows) >= len(body) - 1:
        return True
    if all(links_in(cell) for cells in rows for cell in cells if cell):
        return False
    if header:
        return len(header) > 1 and sum(len(cells) == len(header) for cells in rows) >= 0.8 * len(rows)
    return 2 * sum(sum(map(is_spotify_link, cells)) > 1 for cells in rows) > len(rows) > 1


def _sections(header: list[str], body: list[_Row]) -> Iterator[tuple[list[str], list[_Row]]]:
    """Exports that were joined have a header each."""
    section: list[_Row] = []
    for row in body:
        if row.cells and (row.cells == header or is_header(row.cells)):
            yield from [(header, section)] if section else []
            header, section = row.cells, []
        else:
            section.append(row)
    yield from [(header, section)] if section else []


def _rows(lines: list[str], delimiter: str) -> Iterator[_Row]:
    """The rows that hold anything. Bad quoting costs only its own line."""
    # Spaces after a closing quotation mark are harmless, but a strict reader refuses them.
    padding = re.compile(f'" +(?=[{delimiter}] *"|$)')
    start = 0
    while start < len(lines):
        rest = (padding.sub('"', lines[index]) for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            cells = [cell.strip() for cell in next(reader)]
        except csv.Error:
            cells = None
        if cells is None or _has_swallowed_rows(cells, delimiter):
            yield _Row(start + 1, [])
            start += 1
            continue
        if any(cells) and not re.match(r"# (?!\d)|sep=.$", lines[start]):
            yield _Row(start + 1, cells)
        start += reader.line_num


def _has_swallowed_rows(cells: list[str], delimiter: str) -> bool:
    """A stray quotation mark does that. A buyer's note with a link on its second line is not the same."""
    further_lines = (line for cell in cells for line in cell.splitlines()[1:])
    return any(
        delimiter in line and any(map(is_spotify_link, line.split(delimiter))) for line in further_lines
    )
