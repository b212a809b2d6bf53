"""An OpenMV board is also a USB drive, and a PC that has it mounted can write over the install."""

import os
import re
import shutil
import string
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from ..errors import UserError

_MARKER = ".openmv_disk"  # the firmware keeps this file in its boot volume
_MOUNT_TABLE = Path("/proc/mounts")
_UNMOUNT_SECONDS = 20


def release_drives(tell: Callable[[str], None]) -> None:
    for folder, device in _mounted_drives():
        for command in _unmount_commands(folder, device):
            if _succeeds(command):
                tell(f"Unmounted the board's drive, {folder}")
                break
        else:
            raise UserError(
                f"the board's drive is mounted at {folder}, and the PC could write over the install. "
                "Eject it, leave the board plugged in, and flash again"
            )


def _mounted_drives() -> list[tuple[str, str]]:
    """The folder of each, and its device where that is known."""
    if sys.platform == "win32":
        volumes = [(f"{letter}:\\", "") for letter in string.ascii_uppercase[2:]]
    elif _MOUNT_TABLE.exists():
        rows = [line.split() for line in os.fsdecode(_MOUNT_TABLE.read_bytes()).splitlines()]
        volumes = [(_unescape(row[1]), row[0]) for row in rows if row[2] in ("vfat", "msdos", "exfat")]
    else:
        volumes = [(str(folder), "") for folder in Path("/Volumes").glob("*")]
    return [(folder, device) for folder, device in volumes if os.path.exists(os.path.join(folder, _MARKER))]


def _unescape(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), field)


def _unmount_commands(folder: str, device: str) -> list[list[str]]:
    if device:
        return [["udisksctl", "unmount", "--no-user-interaction", "-b", device], ["umount", folder]]
    return [["diskutil", "unmount", folder]]


def _succeeds(command: list[str]) -> bool:
    if not shutil.which(command[0]):
        return False
    try:
        return not subprocess.run(command, capture_output=True, timeout=_UNMOUNT_SECONDS).returncode
    except subprocess.TimeoutExpired:
        return False
