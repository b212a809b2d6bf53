"""Runs on MicroPython: replaces a list of titles on real littlefs, or on FAT with whole-sector writes."""

import hashlib
import json
from binascii import hexlify

import vfs
from power_cuts import SECTOR, Disk

from spotscan.device.store import Store
from spotscan.device.titles.list_file import TitleList
from spotscan.device.titles.receiver import Receiver, finish_replacement

PATHS = "/disk/list", "/disk/new"


class Volume:
    def __init__(self, kind):
        self.kind = vfs.VfsLfs2 if kind == "littlefs" else vfs.VfsFat
        self.disk = Disk(4096, 32) if kind == "littlefs" else Disk(SECTOR, 256)
        self.kind.mkfs(self.disk)

    def __enter__(self):
        vfs.mount(self.kind(self.disk), "/disk")
        finish_replacement(*PATHS)

    def __exit__(self, *_):
        vfs.umount("/disk")


def _read(path):
    with open(path, "rb") as file:
        return file.read()


def _receive(content):
    receiver = Receiver(*PATHS, len(content))
    for offset in range(0, len(content), 165):
        receiver.write(offset, content[offset : offset + 165])
    return receiver


def _send(content):
    _receive(content).finish(hexlify(hashlib.sha256(content).digest()).decode(), lambda: None)


def cut_everywhere(_, kind, folder):
    """Gives how many items the list has after a cut behind each write, and on littlefs within it too."""
    old, new = _read(folder + "/old"), _read(folder + "/new")
    volume = Volume(kind)
    disk = volume.disk
    with volume:
        _send(old)
        disk.is_noting = True
        _send(new)
    outcomes = []
    for start, data, _ in disk.undo():
        for part in (data[: len(data) // 2], data) if kind == "littlefs" else (data,):
            disk.data[start : start + len(part)] = part
            with volume:
                assert _read(PATHS[0]) in (old, new)
                outcomes.append(TitleList(PATHS[0]).count)
            disk.undo()
    print(json.dumps(outcomes))


def fill(_, kind, folder):
    with Volume(kind):
        _send(_read(folder + "/old"))
        for size in range(128 * 1024, 0, -512):
            try:
                Receiver(*PATHS, size).abandon()
                break
            except ValueError:
                pass
        receiver = _receive(bytes(size))
        Store("/disk/").append(1)
        receiver.abandon()
    print(size)
