"""The scanner's parts, put together. The loop, the serial commands and the outputs work on them."""

from ..presence import Presence
from ..viper import TYPE_CHECKING
from . import VERSION
from .camera import Camera
from .console import Console
from .faults import Faults
from .lamp import Lamp
from .schedule import Schedule
from .settings import defaults
from .storage import Storage
from .trigger import Trigger
from .watchdog import Watchdog

if TYPE_CHECKING:
    from .board import Board
    from .settings import Settings


class Unit:
    def __init__(self, board: "Board") -> None:
        self.board = board
        self.console = Console(board)
        self.faults = Faults(self.console)
        self.camera = Camera(board, self.console)
        self.trigger = Trigger()
        self.lamp = Lamp(board)
        self.schedule = Schedule()
        self.watchdog = Watchdog(board, self.faults)
        self.storage = Storage(board)
        self.presence = Presence()
        self.settings: Settings = {}
        self.frames = 0
        self.is_focusing = False

    def start(self) -> None:
        self.console.say("ready spotscan %s %s" % (VERSION, self.board.name))
        if self.board.image_fault:
            self.faults.report("image", OSError(self.board.image_fault))
        self.set_up("button", "on")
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

    def stop(self) -> None:
        self.free("lamp")
        self.camera.close()
        if self.watchdog.is_running:
            self.console.say("note the watchdog is running, and will reset the board")

    def apply(self, settings: "Settings") -> None:
        earlier, self.settings = self.settings, settings
        if settings["lamp"] != earlier.get("lamp"):
            self.set_up("lamp", settings["lamp"])
            self.lamp.is_lit = False  # setting the pin up has put it out
        self.camera.exposure.is_wanted = settings["exposure"] == "short"
        self.schedule.configure(settings["idle_s"], settings["idle_ms"])
        self.presence.configure(settings["repeat_ms"], settings["repeat_after"], settings["idle_ms"])

    def require(self, feature: str) -> None:
        """Raises a ValueError, with the reason, if the board or its install lacks a feature."""
        if feature in self.board.absent_features:
            raise ValueError(self.board.absent_features[feature])

    def set_up(self, part: str, how: str) -> None:
        """As the board's method, but a failure becomes that part's fault."""
        try:
            self.board.set_up(part, how)
            if how == "off":
                self.faults.forget(part)
            self.faults.clear(part)
        except Exception as error:
            self.faults.report(part, error)

    def free(self, part: str) -> None:
        try:
            self.board.set_up(part, "off")
        except Exception:
            pass  # the other parts must still be freed
