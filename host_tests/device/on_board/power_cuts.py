"""Runs on MicroPython: cuts the power all through a job, on real FAT or littlefs above a modelled memory.

The job runs once, and the disk notes its erases and writes. Each cut is then rebuilt from those: all that
came before it, and the one in progress up to that byte. A cut that changes nothing is not tried again.
"""

import json
import os

import vfs
from direct import power_on

BYSTANDER = bytes(range(256)) * 5
BYSTANDERS = ("main.py", "lib/module.mpy")
SYNC, COUNT_BLOCKS, SIZE_OF_BLOCK, ERASE = 3, 4, 5, 6
SECTOR = 512


class Disk:
    def __init__(self, block_size, blocks):
        self.block_size = block_size
        self.data = bytearray(b"\xff" * (block_size * blocks))
        self.writes = []
        self.is_noting = False

    def readblocks(self, block, buffer, offset=0):
        start = block * self.block_size + offset
        buffer[:] = memoryview(self.data)[start : start + len(buffer)]

    def writeblocks(self, block, buffer, offset=0):
        start = block * self.block_size + offset
        if self.is_noting:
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


class NorFlash(Disk):
    """As MicroPython gives it to FAT: one erase block is held in RAM, then erased and written."""

    def __init__(self, erase_size, size):
        super().__init__(SECTOR, size // SECTOR)
        self.erase_size = erase_size
        self.held_at, self.held = -1, bytearray()
        self.erases = 0

    def readblocks(self, block, buffer):
        for at in range(0, len(buffer), SECTOR):
            start, source = block * SECTOR + at, self.data
            if self.held_at == start - start % self.erase_size:
                start, source = start - self.held_at, self.held
            buffer[at : at + SECTOR] = source[start : start + SECTOR]

    def writeblocks(self, block, buffer):
        for at in range(0, len(buffer), SECTOR):
            start = block * SECTOR + at
            within = start % self.erase_size
            if self.held_at != start - within:
                self.let_go()
                self.held_at = start - within
                self.held = self.data[self.held_at : self.held_at + self.erase_size]
            self.held[within : within + SECTOR] = buffer[at : at + SECTOR]

    def ioctl(self, request, block):
        if request == SYNC:
            self.let_go()
        return super().ioctl(request, block)

    def let_go(self):
        if self.held_at >= 0:
            self.erases += 1
            for content in b"\xff" * self.erase_size, self.held:
                super().writeblocks(0, content, self.held_at)
            self.held_at = -1


class Volume:
    """Takes the place of the board's flash or card. Entering it opens the storage, as a reset does."""

    def __init__(self, config, kind):
        config.pop("longest_free_run", None)  # the modelled memory is one large object
        self.board = power_on(config)
        self.root = "/sdcard/" if kind == "card" else self.board.folder
        self.point = self.root[:-1] or "/"
        self.kind = vfs.VfsLfs2 if kind == "littlefs" else vfs.VfsFat
        self.disk = {
            "littlefs": lambda: Disk(4096, 32),
            "card": lambda: Disk(SECTOR, 256),
            "fat": lambda: NorFlash(4096, 256 * 1024),
            "one sector": lambda: NorFlash(128 * 1024, 128 * 1024),
        }[kind]()
        __import__("spotscan.device.storage")  # while the program's own files can still be reached
        vfs.umount(self.point)
        self.kind.mkfs(self.disk)
        vfs.mount(self.kind(self.disk), self.point)
        os.mkdir(self.root + "lib")
        for name in reversed(BYSTANDERS):
            with open(self.root + name, "wb") as file:
                file.write(BYSTANDER)
        vfs.umount(self.point)

    def __enter__(self):
        from spotscan.device.storage import Storage

        vfs.mount(self.kind(self.disk), self.point)
        storage = Storage(self.board)
        storage.open()
        return storage

    def __exit__(self, *_):
        vfs.umount(self.point)


def _settings(storage):
    from spotscan.device.settings import defaults

    settings = defaults()
    storage.settings_file.load_into(settings)
    return settings


def state(storage):
    return _settings(storage), list(storage.store.scans())


def change(storage, **changes):
    storage.settings_file.save(dict(_settings(storage), **changes))


def fill(storage, held, erased=0):
    store = storage.store
    for number in range(1, erased + held + 1):
        store.append(57639171874 + number)
        if number <= erased and (number % 500 == 0 or number == erased):
            store.erase(store.receipt())


def set_long_text(storage):
    change(storage, prefix=b"\x01" * 16, suffix=b"\x02" * 16)


def append(storage):
    storage.store.append(2**37 - 1)


# What is done beforehand, and the job itself.
JOBS = {
    "first settings": (lambda storage: None, set_long_text),
    "shorter settings": (
        lambda storage: (set_long_text(storage), fill(storage, 3)),
        lambda storage: change(storage, prefix=b"", suffix=b""),
    ),
    "first scan": (set_long_text, append),
    "scan across two sectors": (lambda storage: fill(storage, 42), append),
    "scan in a later block": (lambda storage: fill(storage, 2, erased=500), append),
    "scan over an erased one": (lambda storage: fill(storage, 3, erased=1010), append),
    "erase": (
        lambda storage: fill(storage, 3, erased=2),
        lambda storage: storage.store.erase(storage.store.receipt(4)),
    ),
}


def cut_everywhere(config, kind, name, stride):
    """Tries the cut after each whole erase or write, and one in `stride` of those within them."""
    volume, (prepare, job) = Volume(config, kind), JOBS[name]
    disk = volume.disk
    with volume as storage:
        prepare(storage)
        before = state(storage)
        disk.is_noting = True
        job(storage)
        after = state(storage)
    assert before != after
    distinct = tried = 0
    allowed = [before, after]
    for start, data, _ in disk.undo():
        for index, byte in enumerate(data):
            is_new = disk.data[start + index] != byte
            disk.data[start + index] = byte
            distinct += is_new
            if (is_new and distinct % stride == 0) or index == len(data) - 1:
                tried += 1
                try:
                    # With two copies the new state is certain only once the first has been closed.
                    if check(volume, allowed) == after and kind != "fat":
                        allowed = [after]
                except Exception:
                    print("after the cut at byte", start + index)
                    raise
                disk.undo()
    check(volume, [after])
    print(json.dumps({"cuts": distinct, "tried": tried}))


def check(volume, allowed):
    with volume as storage:
        found = settings, held = state(storage)
        assert found in allowed, found
        if volume.root != "/sdcard/":
            change(storage, idle_s=77)
            settings = dict(settings, idle_s=77)
        storage.store.append(42)
    with volume as storage:
        now_settings, scans = state(storage)
        assert (now_settings, scans[:-1], scans[-1][1]) == (settings, held, 42)
        for name in BYSTANDERS:
            with open(volume.root + name, "rb") as file:
                assert file.read() == BYSTANDER
    return found


def count_erases(config):
    """For each thing that a user does on an H7 without a card."""
    volume = Volume(config, "one sector")
    with volume as storage:
        storage.store.prepare()
    counts, earlier = {}, volume.disk.erases
    for name, job in (
        ("reset", state),
        ("set", set_long_text),
        ("set again", set_long_text),
        ("scan", append),
    ):
        with volume as storage:
            job(storage)
        counts[name], earlier = volume.disk.erases - earlier, volume.disk.erases
    print(json.dumps(counts))


def fill_disk(config, kind):
    """Gives what storing a scan says on a full disk, and the scans and a setting afterwards."""
    errors = []
    volume = Volume(config, kind)
    with volume as storage:
        change(storage, idle_s=5)
        with open(volume.root + "ballast", "wb") as file:
            sizes = os.statvfs(volume.root)
            file.write(bytes(sizes[0] * sizes[3] - 8192))
        try:
            append(storage)
        except OSError as error:
            errors.append(str(error))
        print(json.dumps([errors, state(storage)[1], state(storage)[0]["idle_s"]]))
