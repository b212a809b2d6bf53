"""Writing files so that neither a crash, a second writer nor a run as root loses anything."""

import os
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from .errors import UserError, reason


def write_atomically(path: Path, content: bytes, *, like: Path | None = None) -> None:
    """Leaves either the old file or the whole new one, and returns only once it is on the disk.

    The new file gets the owner and the permissions of the one that it replaces, or of `like`.
    """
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
                _copy_access(like or target, file.fileno())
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
    from filelock import FileLock  # slow to import, and most commands take no lock

    with ExitStack() as held:
        with _explained(path):
            target = path.resolve()
            _make_folder(target.parent)
            lock_path = target.with_name(f".{target.name}.lock")
            _make_lock_file(lock_path, target)
            held.enter_context(FileLock(lock_path))
        yield


def _make_folder(folder: Path) -> None:
    if folder.is_dir() or folder == folder.parent:
        return
    _make_folder(folder.parent)
    folder.mkdir(exist_ok=True)
    if sys.platform != "win32" and os.geteuid() == 0:
        owner = folder.parent.stat()
        with suppress(OSError):
            os.chown(folder, owner.st_uid, owner.st_gid, follow_symlinks=False)


def _make_lock_file(lock_path: Path, target: Path) -> None:
    """Whoever may write the target must be able to take its lock."""
    if lock_path.exists() and not os.access(lock_path, os.W_OK):
        lock_path.unlink(missing_ok=True)  # another user left it, most often root
    with suppress(FileExistsError), lock_path.open("xb") as file:
        _copy_access(target, file.fileno(), extra_mode=stat.S_IRUSR | stat.S_IWUSR)


def _copy_access(model: Path, descriptor: int, extra_mode: int = 0) -> None:
    """Gives a new file the owner, group, mode and ACL of `model`, as far as the system allows.

    If there is no such file yet, what root makes in a user's folder belongs to that user.
    """
    if sys.platform == "win32":  # files inherit their permissions from the folder
        return
    try:
        old = model.stat()
    except FileNotFoundError:
        if os.geteuid() == 0:
            _copy_owner(model.parent.stat(), descriptor)
        return
    _copy_owner(old, descriptor)
    if sys.platform == "linux":  # an ACL is an extended attribute
        with suppress(OSError):
            for name in os.listxattr(model):
                with suppress(OSError):
                    os.setxattr(descriptor, name, os.getxattr(model, name))
    with suppress(PermissionError):  # FAT has no modes
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode) | extra_mode)


def _copy_owner(old: os.stat_result, descriptor: int) -> None:
    # One at a time, because only root may change the owner, but any member may choose the group.
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
        with suppress(OSError):
            os.fchown(descriptor, owner, group)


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
