import os
import stat
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from host_tests.tools.stand_ins import REF, URI
from spotscan.tools.files import locked, write_atomically
from spotscan.tools.library.catalog import Entry, Library

USER, GROUP = 4321, 8765

pytestmark = pytest.mark.skipif(os.name != "posix", reason="Windows files have no modes")


@pytest.fixture
def folder():
    """Another user's folder. That user could not enter `tmp_path`."""
    if os.geteuid() != 0:
        pytest.skip("needs root")
    with tempfile.TemporaryDirectory() as name:
        os.chown(name, USER, GROUP)
        yield Path(name)


def access(path):
    status = path.stat()
    return status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)


def users_file(path, content=b""):
    path.write_bytes(content)
    os.chown(path, USER, GROUP)
    path.chmod(0o640)
    return path


@contextmanager
def as_user():
    os.setresuid(USER, USER, 0)
    try:
        yield
    finally:
        os.setresuid(0, 0, 0)


def test_a_replaced_file_keeps_its_mode_and_a_link_stays_a_link(tmp_path):
    file, link = tmp_path / "file", tmp_path / "link"
    file.touch(0o600)
    link.symlink_to(file)
    before = access(file)
    write_atomically(link, b"new")
    assert (file.read_bytes(), access(file), link.is_symlink()) == (b"new", before, True)


def test_root_leaves_the_library_its_lock_and_its_backup_to_the_user(folder):
    path = users_file(folder / "library.csv", f"ref,uri,title\n1,{URI},Café\n".encode("cp1252"))
    os.chown(folder, 0, 0)
    with Library.edit(path) as library:
        library.add(Entry(REF, URI, "夜"))
    assert [access(file) for file in folder.iterdir()] == [(USER, GROUP, 0o640)] * 3


def test_what_root_makes_in_a_users_folder_is_the_users(folder):
    with Library.edit(folder / "share" / "spotscan" / "library.csv") as library:
        library.add(Entry(REF, URI))
    assert [access(path)[:2] for path in folder.rglob("*")] == [(USER, GROUP)] * 4


@pytest.mark.skipif(not hasattr(os, "setresuid"), reason="cannot act as another user")
def test_a_lock_file_that_root_left_does_not_shut_the_user_out(folder):
    path = users_file(folder / "library.csv")
    with locked(folder / "other.csv"):  # imports the lock's code, which the user may not be able to read
        (folder / ".library.csv.lock").touch(0o644)
    with as_user(), locked(path):
        write_atomically(path, b"new")
    assert path.read_bytes() == b"new"
