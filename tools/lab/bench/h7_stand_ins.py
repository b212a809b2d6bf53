"""Runs on the emulated Cortex-M7: the modules of an OpenMV H7 that the emulator lacks.

On a board these are C, and take next to no heap. So all that they keep is made before the firmware loads.
How the hardware behaves is the virtual board's business; here most calls do nothing.
"""

import builtins
import errno
import sys

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

_FILES = 12
_FILE_BYTES = 32 * 1024
_FOLDER_MODE, _FILE_MODE = 0x4000, 0x8000
_POLLIN, _POLLOUT = 1, 4
_OV7725 = 0x77
_BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"


class Anything:
    """Has the given members, and for any other name a method that does nothing."""

    def __init__(self, **members: object) -> None:
        for name, member in members.items():
            setattr(self, name, member)

    def __getattr__(self, name: str) -> "Any":
        return _NOTHING

    def __call__(self, *_: object, **__: object) -> "Any":
        return self


_NOTHING = Anything()


class _Content:
    def __init__(self) -> None:
        self.data = memoryview(bytearray(_FILE_BYTES))
        self.size = 0


class _File:
    def __init__(self, content: _Content, position: int) -> None:
        self._content, self._position = content, position

    def __enter__(self) -> "_File":
        return self

    def __exit__(self, *_: object) -> None:
        pass

    close = flush = __exit__

    def seek(self, position: int) -> None:
        self._position = position

    def read(self, count: int = _FILE_BYTES) -> bytes:
        return bytes(self._take(count))

    def readinto(self, buffer: bytearray) -> int:
        taken = self._take(len(buffer))
        memoryview(buffer)[: len(taken)] = taken
        return len(taken)

    def write(self, data: bytes) -> int:
        start, self._position = self._position, self._position + len(data)
        self._content.data[start : self._position] = data
        self._content.size = max(self._content.size, self._position)
        return len(data)

    def _take(self, count: int) -> memoryview:
        taken = self._content.data[self._position : min(self._position + count, self._content.size)]
        self._position += len(taken)
        return taken


class _Disk:
    """The flash, and perhaps an SD card. It serves as `os`."""

    def __init__(self, has_card: bool) -> None:
        self._unused = [_Content() for _ in range(_FILES)]
        self._files: dict[str, _Content] = {}
        self._folders = ["/flash", "/sdcard"] if has_card else ["/flash"]
        self._boot_folder = self._folders[-1]

    def open(self, path: str, mode: str) -> _File:
        if mode[0] == "r":
            self.stat(path)
        elif path not in self._files:
            self._files[path] = self._unused.pop()
        content = self._files[path]
        if mode[0] == "w":
            content.size = 0
        return _File(content, content.size if mode[0] == "a" else 0)

    def stat(self, path: str) -> tuple[int, ...]:
        if path.rstrip("/") in self._folders:
            return _FOLDER_MODE, 0, 0, 0, 0, 0, 0
        if path not in self._files:
            raise OSError(errno.ENOENT)
        return _FILE_MODE, 0, 0, 0, 0, 0, self._files[path].size

    def statvfs(self, path: str) -> tuple[int, ...]:
        return _FILE_BYTES, _FILE_BYTES, _FILES, len(self._unused), len(self._unused)

    def mkdir(self, path: str) -> None:
        self._folders.append(path)

    def remove(self, path: str) -> None:
        self.stat(path)
        self._files[path].size = 0
        self._unused.append(self._files.pop(path))

    def rename(self, path: str, new_path: str) -> None:
        self._files[new_path] = self._files.pop(path)

    def getcwd(self) -> str:
        return self._boot_folder

    def uname(self) -> Anything:
        return Anything(release="1.28.0", version="emulated", machine="OPENMV4 with STM32H743")


class _Poll:
    def __init__(self, world: "Any") -> None:
        self._world = world

    def register(self, stream: object, event: int) -> None:
        self._event, self._ready = event, ((stream, event),)

    def ipoll(self, timeout: int) -> tuple[object, ...]:
        return self._ready if self._event == _POLLOUT or self._world.has_input() else ()


def _from_base64(text: str) -> bytes:
    data, bits, count = bytearray(), 0, 0
    for letter in text.rstrip("="):
        bits, count = ((bits & 0xFF) << 6) | _BASE64.index(letter), count + 6
        if count >= 8:
            count -= 8
            data.append((bits >> count) & 0xFF)
    return bytes(data)


def install(world: "Any", has_card: bool) -> None:
    """`world` has the clock, the console and the pictures."""
    width, height = world.frame_size
    image = Anything(width=lambda: width, height=lambda: height, bytearray=world.next_frame)
    disk = _Disk(has_card)
    console = Anything(buffer=world)
    builtins.open = disk.open  # type: ignore[assignment]
    modules: dict[str, Any] = {
        "binascii": Anything(
            a2b_base64=_from_base64,
            b2a_base64=lambda data: b"A" * (((len(data) + 2) // 3) * 4) + b"\n",
            hexlify=lambda data: data.hex().encode(),
        ),
        "csi": Anything(CSI=Anything(cid=lambda: _OV7725, snapshot=lambda: image), OV7725=_OV7725),
        "deflate": _NOTHING,
        "hashlib": Anything(sha256=Anything(digest=lambda: bytes(32))),
        "machine": Anything(SoftI2C=Anything(writeto=lambda _, data: len(data))),
        "omv": Anything(debug_mode=lambda: False),
        "os": disk,
        "pyb": _NOTHING,
        "random": Anything(getrandbits=lambda _: 1),
        "select": Anything(poll=lambda: _Poll(world), POLLIN=_POLLIN, POLLOUT=_POLLOUT),
        "sys": Anything(stdin=console, stdout=console, modules=sys.modules, path=sys.path),
        "time": world,
        "vfs": _NOTHING,
    }
    sys.modules.update(modules)
