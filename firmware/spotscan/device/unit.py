"""The scanner's parts, put together. The loop and the serial commands both work on them."""

from ..viper import TYPE_CHECKING
from . import VERSION
from .camera import Camera
from .console import Console
from .faults import Faults
from .feedback import Feedback
from .lamp import Lamp
from .reporter import Reporter
from .schedule import Schedule
from .settings import defaults
from .storage import Storage
from .trigger import Trigger
from .view import View
from .watchdog import Watchdog

if TYPE_CHECKING:
    from .board import Board
    from .settings import Settings

_OPTIONAL_PARTS = ("buzzer", "lamp", "uart")


class Unit:
    def __init__(self, board: "Board") -> None:
        self.board = board
        self.console = Console(board)
        self.faults = Faults(self.console)
        self.camera = Camera(board, self.console)
        self.trigger = Trigger()
        self.feedback = Feedback(board)
        self.lamp = Lamp(board)
        self.schedule = Schedule()
        self.watchdog = Watchdog(board, self.faults)
        self.storage = Storage(board)
        self.reporter = Reporter(board, self.storage, self.console, self.faults, self.feedback)
        self.view = View()
        self.settings: Settings = {}
        self.frames = 0
        self.is_focusing = False

    def start(self) -> None:
        self.console.say("ready spotscan %s %s" % (VERSION, self.board.name))
        if self.board.image_fault:
            self.faults.report("image", OSError(self.board.image_fault))
        for part in ("led", "error_led", "button"):
            self._set_up(part, "on")
        try:
            self.storage.open()
        except Exception as error:
            self.faults.report("files", error)
        settings = defaults()
        try:
            self.storage.settings_file.load_into(settings)
        except Exception as error:
            self.faults.report("settings", error)
        self.apply(settings)
        self.warn_of_store_risk()

    def stop(self) -> None:
        for part in ("led", "error_led", "buzzer", "lamp"):
            self.board.set_up(part, "off")
        self.camera.close()
        if self.watchdog.is_running:
            self.console.say("note the watchdog is running, and will reset the board")

    def apply(self, settings: "Settings") -> None:
        earlier, self.settings = self.settings, settings
        for part in _OPTIONAL_PARTS:
            if settings[part] != earlier.get(part):
                self._set_up(part, settings[part])
        if settings["lamp"] != earlier.get("lamp"):
            self.lamp.is_lit = False  # setting the pin up has put it out
        self.camera.exposure.is_wanted = settings["exposure"] == "short"
        self.schedule.configure(settings["idle_s"], settings["idle_ms"])

    def warn_of_store_risk(self) -> None:
        if self.settings["store"] == "on" and self.storage.store_risk:
            self.console.say("note " + self.storage.store_risk)

    def keep_alive(self) -> None:
        """Does what cannot wait for the end of a long job."""
        self.feedback.advance()
        self.watchdog.feed()

    def _set_up(self, part: str, how: str) -> None:
        try:
            self.board.set_up(part, how)
            self.faults.clear(part)
        except Exception as error:
            self.faults.report(part, error)
