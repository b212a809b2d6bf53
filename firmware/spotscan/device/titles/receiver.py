"""Takes in a new list beside the old one, which is replaced only once the new one is whole and checked."""

import hashlib
import os
from binascii import hexlify

from ...viper import TYPE_CHECKING, const
from ..files import size_of, write_failure
from ..store import STORE_BYTES
from .list_file import TitleList

if TYPE_CHECKING:
    from collections.abc import Callable

_BLOCK_FIELD = const(1)  # of os.statvfs
_FREE_FIELD = const(4)
_RESERVE = STORE_BYTES + 8192  # stays free, for the stored scans and for an upgrade
_SPARE_BLOCKS = const(4)  # littlefs copies a block to change it
_LINKS_SHARE = const(256)  # and spends less than this part of a file on linking its blocks
_FLUSH_BYTES = const(32768)  # on FAT, a power cut loses the room of what was written since the last flush
_PIECE = const(1024)


def remove(path: str) -> None:
    if size_of(path) >= 0:
        os.remove(path)


def finish_replacement(path: str, new_path: str) -> None:
    """To replace a file, FAT removes it and then renames the other. A power cut can come between the two."""
    if size_of(path) < 0:
        try:
            TitleList(new_path)
            os.rename(new_path, path)
        except ValueError:
            pass
    remove(new_path)


def _check_room(path: str, size: int) -> None:
    facts = os.statvfs(path.rpartition("/")[0] or "/")
    block = facts[_BLOCK_FIELD]
    room = ((facts[_FREE_FIELD] - _SPARE_BLOCKS) * block) - _RESERVE
    lacking = size + (size // _LINKS_SHARE) - room
    if lacking > 0:
        advice = "clear the old list first" if lacking <= size_of(path) else "send fewer items"
        raise ValueError(
            "the list takes %d KB, and the disk is %d KB short; nothing was changed, so %s"
            % (-(-size // 1024), -(-lacking // 1024), advice)
        )


class Receiver:
    def __init__(self, path: str, new_path: str, size: int) -> None:
        _check_room(path, size)
        self._path, self._new_path, self._size = path, new_path, size
        self._written = 0
        try:
            self._file = open(new_path, "wb")
        except OSError as error:
            raise write_failure(new_path, error)

    def write(self, offset: int, data: bytes) -> None:
        """A piece may come twice, if the reply to it was lost."""
        end = offset + len(data)
        if end <= self._written:
            return
        if offset != self._written or end > self._size:
            raise ValueError("expected the bytes from %d to at most %d" % (self._written, self._size))
        try:
            self._file.write(data)
            if (end // _FLUSH_BYTES) != (offset // _FLUSH_BYTES):
                self._file.flush()
        except OSError as error:
            raise write_failure(self._new_path, error)
        self._written = end

    def finish(self, digest: str, keep_alive: "Callable[[], None]") -> None:
        """`digest` is the SHA-256 that the file must have when it is read back."""
        self._file.close()
        found = hashlib.sha256()
        with open(self._new_path, "rb") as file:
            for _ in range(0, self._size, _PIECE):
                found.update(file.read(_PIECE))
                keep_alive()
        if hexlify(found.digest()).decode() != digest.lower():
            raise ValueError("the list did not arrive whole, so the old one stays")
        TitleList(self._new_path)
        os.rename(self._new_path, self._path)

    def abandon(self) -> None:
        try:
            self._file.close()
        finally:
            remove(self._new_path)
