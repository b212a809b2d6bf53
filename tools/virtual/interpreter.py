"""Desktop MicroPython made to behave like a board's console: resets, Ctrl-C and line endings."""

import os
import re
import signal
import subprocess
import time
from contextlib import suppress

from .board_files import Workbench

_CTRL_A, _CTRL_C = b"\x01", b"\x03"
# See hardware/world.py for the escapes. Any other bare LF came from print(), and a board would add a CR.
_ESCAPE_OR_LF = re.compile(rb"\xff(.)|(?<!\r)\n", re.DOTALL)
_PROMPT = re.compile(rb"(\n(>>>|\.\.\.|===) [^\n]*|(\x04|to exit\r\n)>)\Z")
_RAW_BANNER, _FRIENDLY_BANNER = b"raw REPL; CTRL-B to exit", b"\r\n>>> "
_TAIL = 1024
_ECHO_SECONDS = 0.05  # for the REPL to act on what came before a Ctrl-C
_INTERRUPT_SECONDS = 2.0  # a program may catch the interrupt and never show a prompt


class Interpreter:
    _tail: bytes  # the latest output
    _has_started: bool
    _interrupted_until: float

    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self._typed = b""
        self._start("hard")

    def fileno(self) -> int:
        return self._output.fileno()

    def stop(self) -> None:
        with self._process:
            self._process.kill()

    def reset(self) -> None:
        self.stop()
        self._typed = b""
        self._start("hard")

    def read(self) -> bytes:
        """What the board sends next. Call it when `fileno` is readable."""
        data = os.read(self.fileno(), 1 << 16)
        if not data:
            return self._restart()
        signals = set()

        def translate(match: re.Match[bytes]) -> bytes:
            if match[1] in (b"R", b"S"):
                signals.add(match[1])
                return b""
            return match[1] or b"\r\n"

        # The last byte sent may be the CR of a CRLF that was read in two parts.
        carried = b"\r" * self._tail.endswith(b"\r")
        text = _ESCAPE_OR_LF.sub(translate, carried + data)[len(carried) :]
        self._has_started |= b"S" in signals
        self._tail = (self._tail + text)[-_TAIL:]
        raw, friendly = self._tail.rfind(_RAW_BANNER), self._tail.rfind(_FRIENDLY_BANNER)
        if raw != friendly:
            self._is_raw = raw > friendly
        if b"R" in signals:
            self.reset()
        return text

    def type(self, data: bytes) -> None:
        """Passes input on in order. Call it often, with or without data, while `is_behind`."""
        self._typed += data
        is_at_prompt = bool(_PROMPT.search(self._tail))
        now = time.monotonic()
        if not self._has_started or (now < self._interrupted_until and not is_at_prompt):
            return
        self._interrupted_until = 0.0
        before = self._typed.partition(_CTRL_C)[0]
        if before:
            self._write(before)
            self._typed = self._typed[len(before) :]
            self._echoed_at = now + _ECHO_SECONDS
        elif self._typed and now >= self._echoed_at:
            self._typed = self._typed[1:]
            # The REPL takes Ctrl-C as a byte, and running code as a signal, which would kill the REPL.
            if is_at_prompt:
                self._write(_CTRL_C)
            else:
                self._process.send_signal(signal.SIGINT)
                self._interrupted_until = now + _INTERRUPT_SECONDS

    def is_behind(self) -> bool:
        return bool(self._typed)

    def _write(self, data: bytes) -> None:
        with suppress(BlockingIOError, BrokenPipeError):  # a board's input buffer overflows too
            os.write(self._input.fileno(), data)

    def _start(self, reset: str) -> None:
        statement = f"from hardware.power import boot; boot(config, {reset!r}); del boot, config, json, sys"
        self._process = subprocess.Popen(
            self._workbench.command(statement, "-i"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            bufsize=0,
            cwd=self._workbench.flash,
            env=os.environ | {"HOME": os.devnull, "MICROPYPATH": ".frozen"},  # no history file
            start_new_session=True,  # the user's own Ctrl-C is not meant for the board
        )
        assert self._process.stdin and self._process.stdout
        self._input, self._output = self._process.stdin, self._process.stdout
        os.set_blocking(self._input.fileno(), False)
        self._tail = b""
        self._has_started = self._is_raw = False
        self._interrupted_until = self._echoed_at = 0.0

    def _restart(self) -> bytes:
        """The process ends on Ctrl-D, which is a soft reset, or on a Ctrl-C that met no running code."""
        if not self._has_started:
            raise ChildProcessError(f"MicroPython did not start: {self._tail.decode(errors='replace')}")
        was_raw, was_interrupted = self._is_raw, self._interrupted_until > 0
        self.stop()
        self._start("repl" if was_raw or was_interrupted else "soft")
        if was_interrupted:
            return b"\r\n"
        self._write(_CTRL_A * was_raw)
        return b"MPY: soft reboot\r\n"
