"""How many blocks of a board's disk files and folders take."""

import posixpath
import re
from collections.abc import Collection, Iterable

SECTOR = 512

_LITTLEFS_FOLDER_BLOCKS = 2  # and more than enough for FAT with large clusters
_FAT_ENTRY_BYTES = 32
_FAT_LETTERS_AN_ENTRY = 13
_FAT_SHORT_NAME = re.compile(r"[a-z0-9_]{1,8}(\.[a-z]{1,3})?")


def blocks_of(sizes: Iterable[int], block_size: int) -> int:
    return sum(-(-size // block_size) for size in sizes)


def parents(paths: Iterable[str]) -> list[str]:
    """Each folder on the way to the files, outermost first."""
    return sorted({path[:end] for path in paths for end in range(1, len(path)) if path[end] == "/"})


def folder_blocks(folders: Collection[str], files: Collection[str], block_size: int) -> int:
    """What those folders take for their lists of names, on a disk that has those files."""
    if block_size > SECTOR:
        return _LITTLEFS_FOLDER_BLOCKS * len(folders)
    entries = dict.fromkeys(folders, 2)  # . and ..
    for folder, name in map(posixpath.split, [*files, *parents(files)]):
        if folder in entries:
            entries[folder] += _fat_entries(name)
    return blocks_of([count * _FAT_ENTRY_BYTES for count in entries.values()], block_size)


def _fat_entries(name: str) -> int:
    return 1 if _FAT_SHORT_NAME.fullmatch(name) else 1 + blocks_of([len(name)], _FAT_LETTERS_AN_ENTRY)
