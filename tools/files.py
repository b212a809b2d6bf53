"""Writing files so that neither a crash nor a second writer loses anything."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import UserError, reason


def write_atomically(path: Path, content: bytes) -> None:
    """Leaves either the old file or the whole new one, and returns only once it is on the disk."""
    with _explained(path):
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            path.write_bytes(content)
            return
        target = path.resolve()  # a link stays a link
        if target.exists() and not os.access(target, os.W_OK):
            raise UserError(f"cannot write {path}: it is read-only")
        draft = target.with_name(f".spotscan-{secrets.token_hex(6)}.tmp")
        try:
            with draft.open("xb") as file:
                if target.exists():
                    with suppress(PermissionError):  # FAT has no modes
                        shutil.copymode(target, draft)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
        _sync_folder(target.parent)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keeps other spotscan processes from changing `path`. The lock ends with the process at the latest."""
    with _explained(path):
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        lock = target.with_name(f".{target.name}.lock").open("ab")
    with lock:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock.fileno(), msvcrt.LK_LOCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        held_open = isinstance(error, PermissionError) and sys.platform == "win32"
        advice = "; close it if another program has it open" if held_open else ""
        raise UserError(f"cannot write {path}: {reason(error)}{advice}") from error


def _sync_folder(folder: Path) -> None:
    """Makes a rename last through a power cut, where the system has a way to."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
