"""OpenMV's USB drive, with a made-up mount table and a made-up udisksctl."""

import sys

import pytest

from spotscan.tools.errors import UserError
from spotscan.tools.flashing import drives

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no mount table")


@pytest.fixture(autouse=True)
def mounts(tmp_path, monkeypatch):
    for name in ("OPEN MV", "stick"):
        (tmp_path / name).mkdir()
    (tmp_path / "OPEN MV/.openmv_disk").touch()
    table = f"board {tmp_path}/OPEN\\040MV vfat rw 0 0\nother {tmp_path}/stick vfat rw 0 0\n"
    (tmp_path / "mounts").write_text(table)
    monkeypatch.setattr(drives, "_MOUNT_TABLE", tmp_path / "mounts")
    monkeypatch.setenv("PATH", str(tmp_path))


def test_only_the_boards_drive_is_unmounted(tmp_path):
    (tmp_path / "udisksctl").write_text(f'#!/bin/sh\necho "$@" >> "{tmp_path}/calls"\n')
    (tmp_path / "udisksctl").chmod(0o755)
    told = []
    drives.release_drives(told.append)
    assert (tmp_path / "calls").read_text() == "unmount --no-user-interaction -b board\n"
    assert told == [f"Unmounted the board's drive, {tmp_path}/OPEN MV"]


def test_a_drive_that_cannot_be_unmounted_stops_the_install():
    with pytest.raises(UserError, match=r"mounted at .*OPEN MV.* Eject it"):
        drives.release_drives(print)
