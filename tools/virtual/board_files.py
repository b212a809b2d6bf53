"""The files that make up a virtual board, and the command line that powers it on."""

import functools
import json
import subprocess
from collections.abc import Sequence
from pathlib import Path

from ..flashing.payload import LIBRARY, compile_source, main_source, package_sources
from ..flashing.toolchain import desktop_micropython
from ..pictures.loading import CAMERA_SIZE
from .profiles import describe_profile

WIDTH, HEIGHT = CAMERA_SIZE

_HEAP = "2M"  # the fakes and their frame buffers live in it too
_EMPTY_GRAY = 128
_MPY_6_3_FOR_X64 = 6 | (3 << 8) | (2 << 10)


class Workbench:
    """`folder` is scratch space. The board's own files are in `flash`, and on a card in `sd_card`."""

    def __init__(
        self,
        folder: Path,
        frames: Sequence[bytes],
        profile: str = "virtual",
        firmware: str | None = None,
        *,
        sensor: str | None = None,
        flash: Path | None = None,
        sd_card: Path | None = None,
        fat_kilobytes: int = 0,
        is_watched: bool = False,
        network: Sequence[bytes] = (),
    ) -> None:
        """With `fat_kilobytes`, the flash is a real FAT volume of that size, in a file in `flash`.

        `network` is the name and the password of the only Wi-Fi network in reach. Without it, any will do.
        If it `is_watched`, what goes to its display and its keyboard is added to `outside_log`.
        """
        self.folder = folder
        self.profile = profile
        self.flash = (flash or folder / "flash").resolve()
        self.flash.mkdir(parents=True, exist_ok=True)
        if any(len(frame) != WIDTH * HEIGHT for frame in frames):
            raise ValueError(f"each frame must be {WIDTH}x{HEIGHT} gray bytes")
        (folder / "frames").write_bytes(b"".join([bytes([_EMPTY_GRAY]) * (WIDTH * HEIGHT), *frames]))
        self._view = folder / "view"
        self._view.write_bytes(b"S")
        self.outside_log = folder / "outside"
        self.outside_log.touch()
        self.config = describe_profile(profile, firmware, sensor) | {
            "frames": str(folder / "frames"),
            "frame_count": len(frames),
            "frame_size": (WIDTH, HEIGHT),
            "view": str(self._view),
            "outside_log": is_watched and str(self.outside_log),
            "flash": str(self.flash),
            "sd_card": sd_card and str(sd_card.resolve()),
            "fat_kilobytes": fat_kilobytes,
            "network": [text.hex() for text in network] or "any",
        }

    def install(self, *, precompile: bool = False) -> None:
        """Puts the firmware on the board as source, which any desktop MicroPython loads.

        Compiling that is most of the work of a short run. With `precompile`, this process does it once for
        all its boards, if their MicroPython loads the result.
        """
        # OpenMV 4.5.9 has no library folder on its path.
        library = self.flash if self.config["firmware"] == "4.5.9" else self.flash / LIBRARY
        for name, source in package_sources(self.profile).items():
            if not has_native_code():
                source = source.replace("@micropython.viper", "")  # it then runs as it does on CPython
            path = library / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if precompile and _mpy_features() == _MPY_6_3_FOR_X64:
                path.with_suffix(".mpy").write_bytes(compile_source(name, source, "x64"))
            else:
                path.write_text(source, encoding="utf-8")
        (self.flash / "main.py").write_bytes(main_source())

    def show(self, index: int | None) -> None:
        """Ends the slide show, and holds one frame before the camera, or none."""
        with self._view.open("r+b") as view:
            view.write(b"%-8d" % (0 if index is None else index + 1))

    def command(self, statement: str, *options: str) -> list[str]:
        """Runs `statement` with `config` defined and the `hardware` package on the path."""
        prelude = (
            f"import json, sys; sys.path.insert(0, {str(Path(__file__).parent)!r}); "
            f"config = json.loads({json.dumps(self.config, ensure_ascii=False)!r}); "
        )
        return [*desktop_micropython(), "-X", f"heapsize={_HEAP}", *options, "-c", prelude + statement]


def has_native_code() -> bool:
    """MicroPython has no code generator for 64-bit ARM, and there refuses viper functions."""
    return (_mpy_features() >> 10) != 0


@functools.cache
def _mpy_features() -> int:
    """The .mpy version in the low 10 bits, and above them the architecture."""
    question = "import sys; print(getattr(sys.implementation, '_mpy', 0))"
    answer = subprocess.run([*desktop_micropython(), "-c", question], capture_output=True, check=False)
    return int(answer.stdout) if answer.stdout.strip().isdigit() else 0  # booting it will tell what is wrong
