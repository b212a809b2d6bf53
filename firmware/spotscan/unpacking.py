"""Loads a module that was installed deflated. Only a board whose disk is too small gets this file.

Such a module's .mpy file is a stub that calls `load`. MicroPython imports only from a file system, so for
a moment one is mounted that gives the real module in the stub's place. It must not stay mounted, since
`os.sync` on older images takes every mounted file system for a FAT one.
"""

import os
import sys

import deflate  # type: ignore[import-not-found]
import vfs

from .viper import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_MOUNT_POINT = "/spotscan-unpacking"


class _Detour:
    """Stands in for a package's folder until one file has been opened."""

    def __init__(self, package: "Any", packed_path: str) -> None:
        self._package, self._folder, self._packed_path = package, package.__path__, packed_path
        vfs.mount(self, _MOUNT_POINT)
        package.__path__ = _MOUNT_POINT

    def end(self) -> None:
        if self._package.__path__ == _MOUNT_POINT:
            self._package.__path__ = self._folder
            vfs.umount(_MOUNT_POINT)

    def mount(self, is_read_only: bool, may_format: bool) -> None:
        pass

    def umount(self) -> None:
        pass

    def stat(self, path: str) -> object:
        return os.stat(self._folder + path)

    def open(self, path: str, mode: str) -> object:
        self.end()
        packed_path = self._packed_path or (self._folder + path[: -len("mpy")] + "mpz")
        try:
            file = open(packed_path, "rb")
        except OSError:
            raise ImportError("%s is missing" % packed_path)
        return deflate.DeflateIO(file, deflate.ZLIB, 0, True)


def load(name: str, packed_path: str = "") -> "Callable[[str], object]":
    """Imports the real module, by default from the .mpz beside the stub. Gives the stub's __getattr__."""
    stub = sys.modules.pop(name)
    detour = _Detour(sys.modules[name.rsplit(".", 1)[0]], packed_path)
    try:
        __import__(name)
    finally:
        detour.end()
    module = sys.modules[name]
    if hasattr(stub, "__path__"):
        module.__path__ = stub.__path__
    return lambda attribute: getattr(module, attribute)
