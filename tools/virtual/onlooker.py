"""Follows what a running virtual board sends to its display and its keyboard, and keeps that in files."""

import io
import json
from contextlib import suppress
from pathlib import Path

from PIL import Image

from spotscan.device.settings import defaults
from spotscan.device.settings_file import parse_into

from ..errors import UserError, reason
from ..files import write_atomically
from .board_files import Workbench
from .oled import CONTROLLERS, HEIGHT, WIDTH, Controller
from .typist import Typist

_ZOOM = 4


class Onlooker:
    """The display and the PC's layout are always those that the board's settings name."""

    def __init__(self, bench: Workbench, screen: Path | None, typed: Path | None) -> None:
        self._bench, self._screen, self._typed = bench, screen, typed
        self._controller = Controller(CONTROLLERS[0])
        self._typist = Typist("us")
        self._done = 0  # bytes of the log
        self._picture: Image.Image | None = None
        self._keep_screen()
        self._append("")

    def catch_up(self) -> None:
        with self._bench.outside_log.open("rb") as log:
            log.seek(self._done)
            lines = log.read().rpartition(b"\n")[0].splitlines()
        if not lines:
            return
        self._done += sum(len(line) + 1 for line in lines)
        self._follow_settings()
        text = ""
        for what, value in map(json.loads, lines):
            if what == "i2c":
                self._controller.take(bytes.fromhex(value))
            elif what == "keys":
                text += self._typist.take(bytes.fromhex(value))
            else:
                self._typist.lights = value
        self._append(text)
        self._keep_screen()

    def _follow_settings(self) -> None:
        settings = defaults()
        for name in ("spotscan.ini", "spotscan-data/spotscan.ini"):
            with suppress(ValueError, OSError):  # the good lines apply, as they do on the board
                parse_into(settings, (self._bench.flash / name).read_bytes())
        if settings["display"] not in ("off", self._controller.name):
            self._controller = Controller(settings["display"])
        if settings["keyboard"] != "off":
            self._typist.layout = settings["keyboard"]

    def _keep_screen(self) -> None:
        if self._screen and (picture := self._controller.picture()) != self._picture:
            self._picture, content = picture, io.BytesIO()
            picture.resize((_ZOOM * WIDTH, _ZOOM * HEIGHT), Image.Resampling.NEAREST).save(content, "PNG")
            write_atomically(self._screen, content.getvalue())

    def _append(self, text: str) -> None:
        if self._typed:
            try:
                with self._typed.open("a", encoding="utf-8") as file:
                    file.write(text)
            except OSError as error:
                raise UserError(f"cannot write {self._typed}: {reason(error)}") from error
