"""Reads the items to add from a list of links, a table or a JSON file. The content tells which it is."""

import io
import re
from collections.abc import Callable

from ..errors import UserError
from .json_lists import is_json, json_items
from .listed import Listed, links_in, listed, words_of
from .spreadsheet import DELIMITERS, decode_text
from .table_columns import NO_CHOICE, Choice
from .table_lists import table_items
from .uris import TEXT_PREFIX

_MANY_PROBLEMS = 20


def read_list(
    content: bytes,
    source: str,
    report: Callable[[str], None],
    *,
    is_text: bool = False,
    choice: Choice = NO_CHOICE,
) -> list[Listed]:
    """With `is_text`, each line is the text of one card. A file that is wrong as a whole is one problem."""
    text, _, encoding_is_guess = decode_text(content, source)
    if encoding_is_guess:
        report(f"{source} is not valid UTF-8, so titles may look wrong; save it as 'CSV UTF-8'")
    text = re.sub("[\ud800-\udfff]", "\ufffd", text.replace("\ufeff", ""))
    try:
        return _summed_up(_items(text, source, is_text, choice), source)
    except UserError as error:
        return [Listed(source, problem=str(error))]


def _items(text: str, source: str, is_text: bool, choice: Choice) -> list[Listed]:
    lines = list(io.StringIO(text, newline=None))
    if not is_text:
        if is_json(text):
            if choice != NO_CHOICE:
                raise UserError("it is JSON, which has no columns to name")
            return json_items(text, source)
        if (rows := table_items(lines, source, choice)) is not None:
            return rows
    items = []
    for number, line in enumerate(map(str.strip, lines), 1):
        place = f"{source}, line {number}"
        if line.strip(DELIMITERS + '" ') and not line.startswith("#"):
            items += [listed(place, line, is_text=True)] if is_text else _line_items(place, line)
    return items


def _line_items(place: str, line: str) -> list[Listed]:
    """A line holds a ref, any number of links, or one link among other words."""
    links = links_in(line)
    if not links or line.lower().startswith(TEXT_PREFIX):
        return [listed(place, line)]
    if 1 < len(links) < len(words_of(line)):  # in an export, the others would be the artist and the album
        problem = "it has several links among other text; in a table, name their column with --column"
        return [Listed(place, problem=problem)]
    return [listed(place, link) for link in links]


def _summed_up(items: list[Listed], source: str) -> list[Listed]:
    """Where all or nearly all entries are bad, the first stands for the rest."""
    good = [item for item in items if not item.problem]
    bad = [item for item in items if item.problem]
    if len(bad) <= (max(_MANY_PROBLEMS, 4 * len(good)) if good else 1):
        return items
    count = f"{len(bad)} of its {len(items)} entries name no" if good else "none of its entries names a"
    first = bad[0].place.removeprefix(f"{source}, ")
    return [Listed(source, problem=f"{count} Spotify item; for example, {first}: {bad[0].problem}"), *good]
