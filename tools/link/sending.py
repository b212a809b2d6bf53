"""Sends a list of titles to the scanner, a checked line at a time."""

import base64
import hashlib
from collections.abc import Callable
from contextlib import suppress

from spotscan.device.checksum import seal

from ..errors import UserError
from .port import Link, NoAnswer, Refused

_BYTES_A_LINE = 165  # what a command has room for
_TRIES = 3  # a camera driver's messages can land in the middle of a reply
_LINE_SECONDS = 8.0  # longer than a failing camera holds the scanner up


def list_commands(content: bytes) -> list[str]:
    """The line that begins a transfer, those that carry the list, and the one that ends it."""
    pieces = [
        seal(f"titles data {offset} {base64.b64encode(content[offset : offset + _BYTES_A_LINE]).decode()}")
        for offset in range(0, len(content), _BYTES_A_LINE)
    ]
    return [f"titles begin {len(content)}", *pieces, f"titles end {hashlib.sha256(content).hexdigest()}"]


def send_list(link: Link, content: bytes, note_progress: Callable[[int], object]) -> None:
    """`note_progress` is given the number of bytes in each line that has arrived."""
    _require_titles(link)
    begin, *pieces, end = list_commands(content)
    link.command(begin)
    for number, piece in enumerate(pieces):
        _send_piece(link, piece)
        note_progress(min(_BYTES_A_LINE, len(content) - (number * _BYTES_A_LINE)))
    link.command(end)


def clear_list(link: Link) -> None:
    _require_titles(link)
    link.command("titles clear")


def _require_titles(link: Link) -> None:
    """Firmware that knows of features gives its own reason, if it lacks this one."""
    if not any(line.startswith("# info features ") for line in link.command("info")):
        raise UserError("this scanner's firmware is too old to keep titles. Update it with `spotscan flash`")


def _send_piece(link: Link, command: str) -> None:
    for _ in range(_TRIES - 1):
        with suppress(Refused, NoAnswer):
            link.command(command, _LINE_SECONDS)
            return
    try:
        link.command(command, _LINE_SECONDS)
    except NoAnswer as error:  # its message would quote the whole line
        raise NoAnswer(f"the scanner on {link.name} stopped answering") from error
