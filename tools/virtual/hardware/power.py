"""Turns this interpreter into a board, and boots it."""

import os
import sys

import vfs

from .heap import limit_free_runs
from .machine import machine_modules
from .system import Amended, system_modules
from .world import World

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

_SECTOR = 512
_COUNT_SECTORS, _SIZE_OF_SECTOR = 4, 5  # a block device's ioctl requests


def boot(config: "dict[str, Any]", reset: str) -> None:
    """`reset` is "hard", "soft", or "repl" for one that leaves main.py alone."""
    world = World(config)
    assemble(world)
    world.announce_start()
    run_script("boot.py")
    if reset == "hard" or (reset == "soft" and config["family"] != "openmv"):
        run_script("main.py")


def assemble(world: World) -> None:
    family = world.config["family"]
    if family == "openmv":
        from .openmv import camera_modules
    elif family == "esp32":
        from .esp32 import camera_modules
    else:
        from .plain_camera import camera_modules
    fakes: dict[str, Any] = camera_modules(world) | machine_modules(world) | system_modules(world)
    if "radio" in world.config:
        from .sockets import radio_modules

        fakes |= radio_modules(world)
    _mount(world.config)
    sys.modules.update(fakes)
    if "longest_free_run" in world.config:
        limit_free_runs(world.config["longest_free_run"])


def run_script(name: str) -> None:
    if name in os.listdir():
        with open(name) as file:
            code = compile(file.read(), name, "exec")
        exec(code, {"__name__": "__main__"})


def _mount(config: "dict[str, Any]") -> None:
    flash = _fat_volume(config) if config["fat_kilobytes"] else _folder_volume(config["flash"])
    card = config["sd_card"] and _folder_volume(config["sd_card"])
    vfs.umount("/")
    if config["family"] != "openmv":
        volumes, libraries = [("/", flash)], ["/lib"]
    elif config["firmware"] == "4.5.9":
        volumes, libraries = [("/", card or flash)], []
    else:
        volumes = [("/flash", flash)] + ([("/sdcard", card)] if card else [])
        libraries = [point + folder for point, _ in volumes for folder in ("", "/lib")]
    for point, volume in volumes:
        vfs.mount(volume, point)
        os.chdir(point)
    sys.path[:] = ["", ".frozen"] + libraries  # noqa: RUF005


def _folder_volume(root: str) -> object:
    # A VfsPosix with a root builds both of rename's paths in one buffer, so the second spoils the first.
    def rename(*paths: str) -> None:
        vfs.VfsPosix().rename(*[root + path if path.startswith("/") else path for path in paths])

    volume = vfs.VfsPosix(root)
    # FAT takes an empty path for a folder, which is how mpremote names the current one.
    return Amended(volume, rename=rename, stat=lambda path: volume.stat(path or "."))


def _fat_volume(config: "dict[str, Any]") -> object:
    disk = _DiskImage(config["flash"] + "/fat.img", config["fat_kilobytes"] * 1024 // _SECTOR)
    if disk.is_new:
        vfs.VfsFat.mkfs(disk)
    return vfs.VfsFat(disk)


class _DiskImage:
    def __init__(self, path: str, sectors: int) -> None:
        with open(path, "ab") as file:
            self.is_new = file.seek(0, 2) == 0
            for _ in range(sectors * self.is_new):
                file.write(bytes(_SECTOR))
        self._file = open(path, "r+b")  # noqa: SIM115
        self._sectors = sectors

    def readblocks(self, sector: int, buffer: bytearray) -> None:
        self._file.seek(sector * _SECTOR)
        self._file.readinto(buffer)

    def writeblocks(self, sector: int, buffer: bytearray) -> None:
        self._file.seek(sector * _SECTOR)
        self._file.write(buffer)

    def ioctl(self, request: int, _: int) -> int:
        return {_COUNT_SECTORS: self._sectors, _SIZE_OF_SECTOR: _SECTOR}.get(request, 0)
