"""Puts tables into a Markdown page, each between the lines `<!-- table NAME -->` and `<!-- end -->`."""

import re
from collections.abc import Iterable
from pathlib import Path

from ...errors import UserError, reason
from ...files import write_atomically

_PLACE = re.compile(r"^<!-- table (\w+) -->\n((?:(?!<!--).*\n)*)<!-- end -->$", re.MULTILINE)


def places(text: str) -> dict[str, tuple[int, int]]:
    """Where each table starts and ends."""
    return {found[1]: found.span(2) for found in _PLACE.finditer(text)}


def check(path: Path, names: Iterable[str]) -> str:
    """The page's text, if it has a place for each of these tables."""
    try:
        text = path.read_text(encoding="utf-8")
    except OSError as error:
        raise UserError(f"cannot read {path}: {reason(error)}") from error
    except UnicodeError as error:
        raise UserError(f"cannot read {path}: it is not UTF-8") from error
    for name in names:
        if name not in places(text):
            raise UserError(
                f"{path} has no place for the table {name!r}: "
                f"add the lines <!-- table {name} --> and <!-- end -->"
            )
    return text


def replace(path: Path, name: str, table: str) -> None:
    text = check(path, [name])
    start, end = places(text)[name]
    write_atomically(path, f"{text[:start]}{table}\n{text[end:]}".encode())
