"""The PC's end: writes a batch of calls to a file, and runs serve.py over it."""

import ast
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ...flashing.toolchain import desktop_micropython, firmware_sources
from .. import emulators

RUNTIMES = ("cpython", "micropython", *emulators.PROCESSORS)

_SERVER = Path(__file__).with_name("serve.py")
_BASE_HEAP_BYTES = 1 << 20
_HEAP_PER_BUFFER_BYTE = 6  # the buffer, copies of it, and a reader sized for it
_TIMEOUT_SECONDS = 600


class RemoteError(Exception):
    """The script raised an exception, crashed or hung."""


class Runtime:
    """Installs the firmware in `folder`: by default an emulator gets a board's files, and the rest source."""

    def __init__(self, name: str, folder: Path, *, as_source: bool = False) -> None:
        if name not in RUNTIMES:
            raise ValueError(f"unknown runtime {name!r}; choose from {', '.join(RUNTIMES)}")
        self.name = name
        self._folder = folder
        self._processor = emulators.PROCESSORS.get(name)
        if self._processor and not as_source:
            self.put(self._processor.firmware())
        else:
            self.put({path: source.read_bytes() for path, source in firmware_sources().items()})
        shutil.copy(_SERVER, folder)

    def put(self, files: dict[str, bytes]) -> None:
        """Adds files that a script can import or open."""
        for path, content in files.items():
            (self._folder / path).parent.mkdir(parents=True, exist_ok=True)
            (self._folder / path).write_bytes(content)

    def reinstall(self, package: dict[str, bytes]) -> None:
        """Puts these files in the place of the whole `spotscan` package."""
        shutil.rmtree(self._folder / "spotscan")
        self.put(package)

    def call(self, script: Path, function: str, calls: Iterable[Sequence[object]]) -> list[Any]:
        """The result for each set of arguments, all from one newly started interpreter.

        The script is a .py file, or an .mpy file that was compiled for this runtime.
        Arguments and results are Python literals, but a first argument of bytes arrives as a bytearray.
        """
        shutil.copy(script, self._folder)
        count, largest = self._write_batch(script.stem, function, calls)
        what = f"{script.stem}.{function} on {self.name}"
        try:
            done = subprocess.run(
                self._command(_BASE_HEAP_BYTES + _HEAP_PER_BUFFER_BYTE * largest),
                cwd=self._folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                timeout=_TIMEOUT_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise RemoteError(f"{what} did not finish in {_TIMEOUT_SECONDS} s") from None
        lines = done.stdout.splitlines()
        results = [ast.literal_eval(line[2:]) for line in lines if line.startswith("= ")]
        if done.returncode or len(results) != count:
            said = "\n".join([line for line in lines if not line.startswith("= ")] + [done.stderr])
            raise RemoteError(f"{what} stopped in call {len(results)} with status {done.returncode}:\n{said}")
        return results

    def _write_batch(self, module: str, function: str, calls: Iterable[Sequence[object]]) -> tuple[int, int]:
        """Gives the number of calls, and the length of the largest buffer."""
        count = largest = 0
        with (self._folder / "batch").open("wb") as batch:
            batch.write(f"{(module, function)!a}\n".encode())
            for arguments in calls:
                if arguments and isinstance(buffer := arguments[0], bytes):
                    batch.write(f"{(len(buffer), list(arguments[1:]))!a}\n".encode() + buffer)
                    largest = max(largest, len(buffer))
                else:
                    batch.write(f"{(None, list(arguments))!a}\n".encode())
                count += 1
        return count, largest

    def _command(self, heap_bytes: int) -> list[str]:
        if self._processor:
            return emulators.command(self._processor, _SERVER.name, heap_bytes)
        if self.name == "micropython":
            return [*desktop_micropython(), "-X", f"heapsize={2 * heap_bytes}", _SERVER.name]
        return [sys.executable, _SERVER.name]
