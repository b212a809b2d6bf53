"""Reads the items to add from a list of links, or from a playlist that was exported as CSV."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..errors import UserError
from .spreadsheet import DELIMITERS, decode_text
from .uris import TEXT_PREFIX, parse_item

_URI_COLUMNS = ("trackuri", "spotifyuri")
_TITLE_COLUMN = "trackname"
_LINK_LIKE = re.compile(r"(?i)spotify[:.]\w|spoti\.fi/|://")


class Listed(NamedTuple):
    """An item, or else the problem with the line that should have named one."""

    place: str  # such as "links.txt, line 3"
    uri: str = ""
    title: str = ""
    problem: str = ""


def listed(place: str, written: str, title: str = "", *, is_text: bool = False) -> Listed:
    try:
        return Listed(place, parse_item(TEXT_PREFIX + written if is_text else written), title)
    except UserError as error:
        return Listed(place, problem=str(error))


def read_list(
    content: bytes, source: str, report: Callable[[str], None], *, is_text: bool = False
) -> list[Listed]:
    """With `is_text`, each line is the text of one card."""
    text, _, encoding_is_guess = decode_text(content, source)
    if encoding_is_guess:
        report(f"{source} is not valid UTF-8, so titles may look wrong; save it as 'CSV UTF-8'")
    text = re.sub("[\ud800-\udfff]", "\ufffd", text.replace("\ufeff", ""))
    lines = list(io.StringIO(text, newline=None))
    if not is_text and (header := _find_header(lines)):
        return list(_export_items(lines, *header, source))
    items = []
    for number, line in enumerate(map(str.strip, lines), 1):
        place = f"{source}, line {number}"
        if line.strip(DELIMITERS + '" ') and not line.startswith("#"):
            items += [listed(place, line, is_text=True)] if is_text else _line_items(place, line)
    return items


def _line_items(place: str, line: str) -> list[Listed]:
    """A line holds any number of links, or one link among other words."""
    words = [word.strip("()[].") for word in re.findall(r'[^\s,;|"]+', line)]
    links = [word for word in words if _LINK_LIKE.search(word)]
    if not links or line.lower().startswith(TEXT_PREFIX):
        return [listed(place, line)]
    if 1 < len(links) < len(words):  # in an export, the others would be the artist and the album
        problem = "it has several links among other text; in a table, name one column 'Track URI'"
        return [Listed(place, problem=problem)]
    return [listed(place, link) for link in links]


def _find_header(lines: list[str]) -> tuple[int, str] | None:
    """The index of the line that names an export's columns, and the delimiter."""
    for index, line in enumerate(lines):
        if "uri" in line.lower():
            splits = [(_names(line.split(delimiter)), delimiter) for delimiter in DELIMITERS]
            fitting = [(len(names), mark) for names, mark in splits if set(names) & set(_URI_COLUMNS)]
            if fitting:
                return index, max(fitting, key=lambda split: split[0])[1]
    return None


def _export_items(lines: list[str], header_index: int, delimiter: str, source: str) -> Iterator[Listed]:
    header: list[str] = []
    for number, row in _rows(lines, header_index, delimiter):
        place = f"{source}, line {number}"
        if row is None:
            yield Listed(place, problem="a quotation mark is out of place")
        elif set(_names(row)) & set(_URI_COLUMNS):  # exports that were joined have a header each
            header = _names(row)
        elif any(cell.strip() for cell in row):
            cells = dict(zip(header, map(str.strip, row), strict=False))
            if written := next(filter(None, map(cells.get, _URI_COLUMNS)), None):
                yield listed(place, written, cells.get(_TITLE_COLUMN, ""))
            else:
                yield Listed(place, problem="it has no URI")


def _rows(lines: list[str], start: int, delimiter: str) -> Iterator[tuple[int, list[str] | None]]:
    """Each row with the number of its first line. Bad quoting gives None, and costs only that line."""
    while start < len(lines):
        rest = (lines[index] for index in range(start, len(lines)))
        # Spaces after a closing quotation mark are harmless, but a strict reader refuses them.
        rest = (re.sub(f'" +(?=[{delimiter}] *"|$)', '"', line) for line in rest)
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            row = next(reader)
        except csv.Error:
            row = None
        if row and any(re.search(r"\n.*spotify(:|\.com/)", cell) for cell in row):
            row = None  # a stray quotation mark has swallowed the rows below
        yield start + 1, row
        start += 1 if row is None else reader.line_num


def _names(row: list[str]) -> list[str]:
    return [re.sub(r'[\s_"-]', "", cell).lower() for cell in row]
