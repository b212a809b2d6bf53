"""File access that a power cut cannot turn against what is already stored.

FAT has no atomic rename, and a cut while it frees or moves clusters can cross-link two files. So a file is
made once, and from then on only written over in place: never truncated, renamed or removed.
"""

import errno
import os

from ..viper import const

_ENOSPC = const(28)  # MicroPython has no name for it, and would print only the number
_SIZE_FIELD = const(6)  # of os.stat


def size_of(path: str) -> int:
    """In bytes; 0 if there is no such file."""
    try:
        return int(os.stat(path)[_SIZE_FIELD])
    except OSError as error:
        if error.errno != errno.ENOENT:
            raise
        return 0


def read_start(path: str, count: int) -> bytes:
    """Up to `count` bytes; none if there is no such file."""
    count = min(count, size_of(path))
    if not count:
        return b""
    with open(path, "rb") as file:
        return file.read(count)


def write_at(path: str, offset: int, data: bytes, times: int = 1) -> None:
    """Returns once the bytes are in flash."""
    try:
        with open(path, "r+b" if size_of(path) else "wb") as file:
            file.seek(offset)
            for _ in range(times):
                file.write(data)
    except OSError as error:
        raise OSError("cannot write %s: %s" % (path, "the disk is full" if error.errno == _ENOSPC else error))


def replace_text(path: str, text: bytes) -> None:
    """Spaces cover whatever the file held beyond the new text."""
    write_at(path, 0, text + b" " * max(0, size_of(path) - len(text)))
