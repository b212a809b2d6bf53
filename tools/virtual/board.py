"""Joins the interpreter to a pty, on a thread of its own."""

import os
import select
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self

from ..errors import UserError
from .board_files import Workbench
from .interpreter import Interpreter

_POLL_SECONDS = 0.05
_HURRY_SECONDS = 0.002
_UNREAD_SECONDS = 0.5  # then old output makes way for new, as on a board with no PC


class VirtualBoard:
    """`with VirtualBoard(frames) as board:` runs it; any serial client can open `board.port`."""

    def __init__(
        self,
        frames: Sequence[bytes],
        *,
        held: int | None = None,
        blank: bool = False,
        powered: bool = True,
        **hardware: Any,
    ) -> None:
        """`frames` are 320x240 gray bytes, shown in turn unless one is `held`. `Workbench` takes the rest."""
        if sys.platform == "win32":
            raise UserError("the virtual board needs a pty, which Windows lacks. Run it under WSL")
        import tty

        with ExitStack() as stack:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="spotscan-"))
            self.workbench = Workbench(Path(folder), frames, **hardware)
            if held is not None:
                self.workbench.show(held)
            if not blank:
                self.workbench.install()
            # Holding the clients' end open too lets them come and go.
            self._near, self._far = os.openpty()
            stack.callback(os.close, self._near)
            stack.callback(os.close, self._far)
            tty.setraw(self._far)
            os.set_blocking(self._near, False)
            self.port = os.ttyname(self._far)
            self._cleanup = stack.pop_all()
        self._is_closing = False
        self._wants_reset = threading.Event()
        self._failure: Exception | None = None
        self._thread = threading.Thread(target=self._run, daemon=True)
        if powered:
            self.reset()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._is_closing = True
        if self._thread.ident:
            self._thread.join()
        self._cleanup.close()
        if self._failure:
            raise UserError(f"the virtual board stopped: {self._failure}") from self._failure

    def reset(self) -> None:
        """Powers the board on, or cuts its power and restores it."""
        if self._thread.ident:
            self._wants_reset.set()
        else:
            self._thread.start()

    def wait(self, meanwhile: Callable[[], None] = lambda: None) -> None:
        """Returns only if the board fails; leaving the `with` block then says why."""
        while self._thread.is_alive():
            meanwhile()
            time.sleep(_POLL_SECONDS)

    def _run(self) -> None:
        try:
            interpreter = Interpreter(self.workbench)
            try:
                self._bridge(interpreter)
            finally:
                interpreter.stop()
        except (OSError, UserError) as error:
            self._failure = error

    def _bridge(self, interpreter: Interpreter) -> None:
        import termios

        unsent = b""
        last_progress = 0.0
        while not self._is_closing:
            if self._wants_reset.is_set():
                self._wants_reset.clear()
                interpreter.reset()
            readable, writable, _ = select.select(
                [self._near] if unsent else [self._near, interpreter.fileno()],
                [self._near] if unsent else [],
                [],
                _HURRY_SECONDS if interpreter.is_behind() else _POLL_SECONDS,
            )
            if writable:
                with suppress(BlockingIOError):
                    unsent = unsent[os.write(self._near, unsent) :]
                    last_progress = time.monotonic()
            elif interpreter.fileno() in readable:
                unsent = interpreter.read()
                last_progress = time.monotonic()
            if unsent and time.monotonic() - last_progress > _UNREAD_SECONDS:
                termios.tcflush(self._far, termios.TCIFLUSH)
                last_progress = time.monotonic()
            interpreter.type(os.read(self._near, 4096) if self._near in readable else b"")
