"""Runs on MicroPython: cuts the power at every byte that a job writes to a real FAT or littlefs volume.

The job runs once, and the disk notes its writes. Each cut is then rebuilt from those: all writes before it,
and the one in progress up to that byte. A cut that leaves the same disk as the one before it is not redone.
"""

import json
import os

import vfs

from spotscan.device import settings, settings_file
from spotscan.device.store import Store

FOLDER = "/disk/"
BYSTANDER = bytes(range(256)) * 5
ERASE, COUNT_BLOCKS, SIZE_OF_BLOCK = 6, 4, 5


class Disk:
    def __init__(self, block_size, blocks):
        self.block_size = block_size
        self.data = bytearray(b"\xff" * (block_size * blocks))
        self.writes = []

    def readblocks(self, block, buffer, offset=0):
        start = block * self.block_size + offset
        buffer[:] = memoryview(self.data)[start : start + len(buffer)]

    def writeblocks(self, block, buffer, offset=0):
        start = block * self.block_size + offset
        self.writes.append((start, bytes(buffer), self.data[start : start + len(buffer)]))
        self.data[start : start + len(buffer)] = buffer

    def ioctl(self, request, block):
        if request == ERASE:
            self.writeblocks(block, b"\xff" * self.block_size)
        return {COUNT_BLOCKS: len(self.data) // self.block_size, SIZE_OF_BLOCK: self.block_size}.get(
            request, 0
        )

    def undo(self):
        """Takes back the writes since the last call, and gives them in order."""
        writes, self.writes = self.writes, []
        for start, _, old in reversed(writes):
            self.data[start : start + len(old)] = old
        return writes


class Volume:
    def __init__(self, kind):
        self.kind = vfs.VfsFat if kind == "fat" else vfs.VfsLfs2
        self.disk = Disk(512, 256) if kind == "fat" else Disk(4096, 32)
        self.kind.mkfs(self.disk)

    def __enter__(self):
        vfs.mount(self.kind(self.disk), FOLDER[:-1])

    def __exit__(self, *_):
        vfs.umount(FOLDER[:-1])


class SettingsJob:
    def __init__(self, before, after):
        self.before, self.after = before, after

    def prepare(self):
        if self.before is not None:
            self.save(self.before)

    def save(self, changes):
        settings_file.save(FOLDER, dict(settings.defaults(), **changes))

    def run(self):
        self.save(self.after)

    def state(self):
        return settings_file.load(FOLDER)

    def carry_on(self):
        self.save({"idle_s": 77})
        assert self.state()["idle_s"] == 77


class StoreJob:
    def __init__(self, action, held, erased=0):
        self.action, self.held, self.erased = action, held, erased

    def prepare(self):
        store = Store(FOLDER)
        for number in range(1, self.erased + self.held + 1):
            store.append(57639171874 + number)
            if number <= self.erased and (number % 500 == 0 or number == self.erased):
                store.erase(store.receipt())
            yield

    def run(self):
        store = Store(FOLDER)
        if self.action == "erase":
            store.erase(store.receipt(self.erased + 2))
        else:
            store.append(2**37 - 1)

    def state(self):
        return list(Store(FOLDER).scans())

    def carry_on(self):
        store = Store(FOLDER)
        held = list(store.scans())
        store.append(42)
        scans = self.state()
        assert scans[:-1] == held and scans[-1][1] == 42 and scans[-1][0] > self.erased + self.held


LONG = {"mode": "presentation", "prefix": b"\x01" * 16, "suffix": b"\x02" * 16}
JOBS = {
    "first settings": SettingsJob(None, {"mode": "trigger"}),
    "longer settings": SettingsJob({"mode": "trigger"}, LONG),
    "shorter settings": SettingsJob(LONG, {"mode": "trigger"}),
    "first scan": StoreJob("append", 0),
    "scan across two sectors": StoreJob("append", 42),
    "scan over an erased one": StoreJob("append", 3, erased=1010),
    "erase": StoreJob("erase", 3, erased=2),
}


def cut_everywhere(kind, name, stride):
    """Of the cuts that leave a new disk, tries one in `stride`."""
    volume, job = Volume(kind), JOBS[name]
    disk = volume.disk
    with volume:
        with open(FOLDER + "other.bin", "wb") as file:
            file.write(BYSTANDER)
        for _ in job.prepare() or ():
            disk.writes.clear()
        before = job.state()
        disk.writes.clear()
        job.run()
        after = job.state()
    assert before != after
    cuts = distinct = 0
    is_done = False
    for start, data, _ in disk.undo():
        for index, byte in enumerate(data):
            cuts += 1
            if disk.data[start + index] == byte:
                continue
            disk.data[start + index] = byte
            distinct += 1
            if distinct % stride:
                continue
            try:
                is_done = check(volume, job, [after] if is_done else [before, after]) == after
            except Exception:
                print("after the cut at byte", start + index, "which is number", cuts)
                raise
            disk.undo()
    check(volume, job, [after])
    print(json.dumps({"cuts": cuts, "tried": distinct // stride}))


def check(volume, job, allowed):
    with volume:
        state = job.state()
        assert state in allowed, state
        job.carry_on()
        with open(FOLDER + "other.bin", "rb") as file:
            assert file.read() == BYSTANDER
    return state


def fill_disk(kind):
    """Gives what storing a scan says on a full disk, and the scans and a setting afterwards."""
    errors = []
    with Volume(kind):
        SettingsJob(None, {"idle_s": 5}).run()
        with open(FOLDER + "ballast", "wb") as file:
            sizes = os.statvfs(FOLDER)
            file.write(bytes(sizes[0] * sizes[3] - 8192))
        try:
            Store(FOLDER).append(1)
        except OSError as error:
            errors.append(str(error))
        print(json.dumps([errors, list(Store(FOLDER).scans()), settings_file.load(FOLDER)["idle_s"]]))
