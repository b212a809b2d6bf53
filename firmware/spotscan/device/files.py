"""File access that a power cut cannot turn against what is already stored.

FAT has no atomic rename, and a cut while it frees or moves clusters can cross-link two files. So a file is
made once, and from then on written over in place.
"""

import errno
import os

from ..viper import TYPE_CHECKING, const

if TYPE_CHECKING:
    from collections.abc import Callable

_ENOSPC = const(28)  # MicroPython has no name for it, and would print only the number
_SIZE_FIELD = const(6)  # of os.stat


def size_of(path: str) -> int:
    """In bytes; -1 if there is no such file or folder."""
    try:
        return int(os.stat(path)[_SIZE_FIELD])
    except OSError as error:
        if error.errno != errno.ENOENT:
            raise
        return -1


def read_start(path: str, count: int) -> bytes:
    """Up to `count` bytes; none if there is no such file."""
    count = min(count, size_of(path))
    if count <= 0:
        return b""
    with open(path, "rb") as file:
        return file.read(count)


def write_at(path: str, offset: int, *pieces: bytes) -> None:
    """Returns once the bytes are in flash."""
    try:
        with open(path, "r+b" if size_of(path) > 0 else "wb") as file:
            file.seek(offset)
            for piece in pieces:
                file.write(piece)
    except OSError as error:
        raise write_failure(path, error)


def write_failure(path: str, error: OSError) -> OSError:
    return OSError("cannot write %s: %s" % (path, "the disk is full" if error.errno == _ENOSPC else error))


def replace_content(path: str, content: bytes, largest: int) -> None:
    """Spaces cover whatever the file held beyond the new content. A file that is right is not written."""
    if size_of(path) > largest:
        os.remove(path)
    content += b" " * max(0, size_of(path) - len(content))
    if read_start(path, largest) != content:
        write_at(path, 0, content)


def reconcile(paths: list[str], largest: int, damage: "Callable[[bytes], int]") -> list[str]:
    """Makes two copies of a file alike again, and returns the paths that can be used.

    The copies are always written in order, so a power cut can have damaged only one of them. If neither is
    worse than the other, the first is the newer.
    """
    if len(paths) == 1:
        return paths
    contents = []
    for path in paths:
        try:
            contents.append(read_start(path, largest + 1))
        except OSError:
            contents.append(b"")
    if contents[0] != contents[1]:
        best = 1 if damage(contents[1]) < damage(contents[0]) else 0
        try:
            replace_content(paths[1 - best], contents[best], largest)
        except OSError:
            return [paths[best]]
    return paths
