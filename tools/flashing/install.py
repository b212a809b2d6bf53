"""Brings the files on a board up to date, in an order that is safe to cut off anywhere.

main.py goes first and comes back last, so a board never starts a package that is half written. Nothing
records progress: each run compares the board's files with what they should be.
"""

import errno
import hashlib
import itertools
import stat
from collections.abc import Callable
from contextlib import suppress

from mpremote.transport import TransportExecError
from tqdm import tqdm

from ..errors import UserError
from ..extras import module_command
from .blocks import blocks_of, folder_blocks, parents
from .fitting import CARD_FOLDER, Layout, Room, data_blocks
from .identify import Target
from .payload import main_source
from .repl import Repl

_CHUNK = 1024  # bytes a command; the board has to compile each one


def measure_room(repl: Repl, target: Target) -> Room:
    """What is free once any earlier install has gone, less what the scanner's other files will need."""
    flash = target.boot_folders[0]
    block_size, free_blocks = _free_space(repl, flash)
    present = _sizes(repl, f"{target.library}/spotscan")
    folders = [folder for folder in parents(present) if folder.startswith(f"{target.library}/spotscan")]
    blocks = (
        free_blocks + blocks_of(present.values(), block_size) + folder_blocks(folders, present, block_size)
    )
    blocks -= data_blocks(block_size, lambda name: repl.fs_exists(f"{flash}/{name}"))
    has_card = len(target.boot_folders) > 1
    return Room(blocks, block_size, target.can_unpack, has_card, target.heap_bytes)


def install(repl: Repl, target: Target, layout: Layout, tell: Callable[[str], None]) -> None:
    for folder in target.search_path:
        if repl.fs_isdir(f"{folder}/spotscan"):
            raise UserError(
                f"the board has another copy in {folder}/spotscan, which would hide this one. "
                f"Remove it with `{module_command('mpremote', 'rm', '-r', f':{folder}/spotscan')}`"
            )
    wanted = {
        f"{target.library}/{name}": content for name, content in layout.files.items()
    } | layout.card_files
    mains = {f"{folder}/main.py": main_source() for folder in target.boot_folders}
    present = _sizes(repl, f"{target.library}/spotscan") | _sizes(repl, CARD_FOLDER)
    stale = [path for path in present if path not in wanted]  # a .py would even hide its .mpy
    changed = {
        path: content
        for path, content in wanted.items()
        if present.get(path) != len(content) or not _holds(repl, path, content)
    }
    if not stale and not changed and all(repl.fs_exists(p) and _holds(repl, p, c) for p, c in mains.items()):
        tell("Already up to date")
        return
    folders = [folder for folder in parents(changed) if not repl.fs_exists(folder)]
    replaced = [path for path in changed if path in present]
    for volume in target.boot_folders:
        here = f"{volume}/"
        _check_room(
            repl,
            volume,
            adding={
                path: len(content) for path, content in (changed | mains).items() if path.startswith(here)
            },
            removing=[present[path] for path in stale + replaced if path.startswith(here)],
            folders=[folder for folder in folders if folder.startswith(here)],
        )
    try:
        for path in mains:
            _set_aside(repl, path, tell)
        for path in stale + replaced:
            repl.fs_rmfile(path)
        for folder in folders:
            repl.fs_mkdir(folder)
        for path, content in tqdm((changed | mains).items(), unit="file", leave=False, disable=None):
            _write(repl, path, content)
        repl.exec("import os\nif hasattr(os, 'sync'): os.sync()")
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise _disk_full(f"while writing {error.strerror}") from error
        raise
    tell(f"Installed {len(wanted) + 1} files, {sum(map(len, wanted.values())) + len(main_source())} bytes")


def make_data_files(repl: Repl) -> None:
    """Has the scanner make its files now, while no PC has the board's drive mounted."""
    with suppress(TransportExecError):  # the scanner tries again when it starts, and reports why it cannot
        repl.exec(
            "from spotscan.boards import open_board\n"
            "from spotscan.device.loop import Unit\n"
            "Unit(open_board()).storage.open()"
        )


def _sizes(repl: Repl, folder: str) -> dict[str, int]:
    """Of every file below a folder, which need not exist."""
    sizes: dict[str, int] = {}
    for entry in repl.fs_listdir(folder) if repl.fs_isdir(folder) else ():
        path = f"{folder}/{entry.name}"
        sizes |= _sizes(repl, path) if stat.S_ISDIR(entry.st_mode) else {path: repl.fs_stat(path).st_size}
    return sizes


def _holds(repl: Repl, path: str, content: bytes) -> bool:
    return bool(repl.fs_hashfile(path, "sha256") == hashlib.sha256(content).digest())


def _free_space(repl: Repl, volume: str) -> tuple[int, int]:
    """The size of a block, and how many are free."""
    _, block_size, _, _, free_blocks = repl.eval(f"__import__('os').statvfs({volume or '/'!r})")[:5]
    return block_size, free_blocks


def _check_room(
    repl: Repl, volume: str, adding: dict[str, int], removing: list[int], folders: list[str]
) -> None:
    block_size, free_blocks = _free_space(repl, volume)
    needed = blocks_of(adding.values(), block_size) + folder_blocks(folders, adding, block_size)
    lacking = needed - blocks_of(removing, block_size) - free_blocks
    if lacking > 0:
        place = " on the SD card" if volume == "/sdcard" else ""
        raise _disk_full(f"{blocks_of([lacking * block_size], 1024)} KB short{place}; nothing was changed")


def _disk_full(detail: str) -> UserError:
    return UserError(
        f"the board's disk is full ({detail}). "
        f"See what it holds with `{module_command('mpremote', 'ls')}`, "
        "make room with `rm :FILE` in place of `ls`, and flash again"
    )


def _set_aside(repl: Repl, path: str, tell: Callable[[str], None]) -> None:
    """Removes our main.py, whole or cut short, and keeps any other under a new name."""
    if not repl.fs_exists(path):
        return
    if _holds(repl, path, main_source()[: repl.fs_stat(path).st_size]):
        repl.fs_rmfile(path)
        return
    backups = (f"{path}.bak{number or ''}" for number in itertools.count())
    backup = next(name for name in backups if not repl.fs_exists(name))
    repl.exec(f"import os\nos.rename({path!r}, {backup!r})")
    tell(f"Kept the board's own {path} as {backup}")


def _write(repl: Repl, path: str, content: bytes) -> None:
    repl.fs_writefile(path, content, chunk_size=_CHUNK)
    if not _holds(repl, path, content):
        raise OSError(errno.EIO, f"{path} did not arrive intact")
