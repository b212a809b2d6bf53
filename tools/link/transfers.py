"""The scanner's long replies. Each comes back whole and checked, or not at all."""

import base64
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from PIL import Image

from ..errors import UserError
from .port import Link, unseal

_TRIES = 3  # a camera driver's messages can land in the middle of a line

_Result = TypeVar("_Result")


class StoredScans(NamedTuple):
    refs: dict[int, int]  # by the scan's ID, oldest first
    receipt: str  # erases these scans and no others


def fetch_frame(link: Link) -> Image.Image:
    return _fetch(link, "snapshot", _frame)


def fetch_scans(link: Link) -> StoredScans:
    return _fetch(link, "scans", _scans)


def _fetch(link: Link, command: str, assemble: Callable[[list[list[str]]], _Result | None]) -> _Result:
    for _ in range(_TRIES):
        lines = [words for line in link.command(command) if (words := unseal(line))]
        try:
            result = assemble(lines)
        except ValueError as error:
            raise UserError(f"the reply to `{command}` makes no sense; run `spotscan flash`") from error
        if result is not None:
            return result
    raise UserError(f"the reply to `{command}` came garbled {_TRIES} times; try another cable or USB port")


def _frame(lines: list[list[str]]) -> Image.Image | None:
    size, pixels = None, bytearray()
    for words in lines:
        match words:
            case ["snapshot", width, height, *_]:
                size = int(width), int(height)
            case ["pixels", offset, text, *_] if int(offset) == len(pixels):
                pixels += base64.b64decode(text, validate=True)
    if size and pixels and len(pixels) == size[0] * size[1]:
        return Image.frombytes("L", size, bytes(pixels))
    return None


def _scans(lines: list[list[str]]) -> StoredScans | None:
    refs = {}
    for words in lines:
        match words:
            case ["scan", number, ref, *_]:
                refs[int(number)] = int(ref)
            case ["scans", count, receipt, *_] if int(count) == len(refs):
                return StoredScans(refs, receipt)
    return None
