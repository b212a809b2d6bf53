"""Hands a Spotify URI to the desktop, which starts the Spotify app."""

import os
import queue
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from ..library.uris import parse_uri

_HAND_OVER_SECONDS = 2.0  # enough to start the app, should this be the last read; some openers never return
_OPENERS = (("open",),) if sys.platform == "darwin" else (("xdg-open",), ("gio", "open"))
_ADVICE = "use --on-read to start a player instead"


class Opener:
    """Python's `webbrowser` will not do: with no desktop, it quietly starts a text browser."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self._report = report
        self._command = next((words for words in _OPENERS if shutil.which(words[0])), ())
        self._obstacle = self._find_obstacle()
        if self._obstacle:
            report(f"--open cannot open anything, because {self._obstacle}; {_ADVICE}")
        self._waiting: queue.Queue[str] = queue.Queue()
        threading.Thread(target=self._work, daemon=True).start()

    def open(self, uri: str) -> None:
        if not self._obstacle:
            self._waiting.put(parse_uri(uri))

    def finish(self) -> None:
        """Gives the items that are still waiting their turn."""
        self._waiting.join()

    def _work(self) -> None:
        while True:
            thread = threading.Thread(target=self._hand_over, args=(self._waiting.get(),), daemon=True)
            thread.start()
            thread.join(_HAND_OVER_SECONDS)
            while thread.is_alive() and self._waiting.qsize() > 1:  # it hangs, so go on to the last card
                self._waiting.get()
                self._waiting.task_done()
            self._waiting.task_done()

    def _find_obstacle(self) -> str | None:
        if sys.platform == "win32":
            return None
        has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
        if sys.platform != "darwin" and not has_display:  # xdg-open would turn to a text browser too
            return "there is no display"
        return None if self._command else f"{_OPENERS[0][0]} is not installed"

    def _hand_over(self, uri: str) -> None:
        with suppress(OSError):
            if sys.platform == "win32":
                os.startfile(uri)
                return
            if (
                subprocess.call([*self._command, uri], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
                == 0
            ):
                return
        self._report(f"cannot open {uri}; is the Spotify app installed?")
