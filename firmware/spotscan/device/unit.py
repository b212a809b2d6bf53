"""The scanner's parts, put together. The loop, the serial commands and the outputs work on them."""

from ..presence import Presence
from ..viper import TYPE_CHECKING
from . import VERSION
from .camera import Camera
from .console import Console
from .faults import Faults
from .files import size_of
from .lamp import Lamp
from .schedule import Schedule
from .settings import PINS, defaults, is_default
from .storage import Storage
from .trigger import Trigger
from .watchdog import Watchdog

if TYPE_CHECKING:
    from typing import Any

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
        self.is_focusing = self.is_focusing_by_hand = False
        self.sharpness = 0  # of a recent frame, while it is focusing
        self.has_list = False  # a list of titles is on the disk, or on its way there
        self.title_list: Any = None  # a `TitleList`, if that is sound

    def start(self) -> None:
        self.console.say("ready spotscan %s %s" % (VERSION, self.board.name))
        if self.board.image_fault:
            self.faults.report("image", OSError(self.board.image_fault))
        try:
            self.has_list = max([size_of(path) for path in self.storage.list_paths]) >= 0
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
        pins = self.plan_pins(settings)
        have_moved = not earlier or pins != self.board.pins
        if have_moved:
            self.free("lamp")
            self.board.pins = pins
            self.set_up("button", "on")
        if have_moved or settings["lamp"] != earlier["lamp"]:
            self.set_up("lamp", settings["lamp"])
            self.lamp.is_lit = False  # setting the pin up has put it out
        self.camera.exposure.is_wanted = settings["exposure"] == "short"
        self.schedule.configure(settings["idle_s"], settings["idle_ms"])
        self.presence.configure(settings["repeat_ms"], settings["repeat_after"], settings["idle_ms"])

    def plan_pins(self, settings: "Settings") -> "tuple[dict[str, Any], dict[str, str]]":
        """The board's `pins` for those settings. Without a display, the usual pins never clash."""
        is_usual = settings["display"] == "off" and all([is_default(name, settings[name]) for name in PINS])
        if is_usual or "pins" in self.board.absent_features:
            return {}, {}
        from .pins import plan_pins

        return plan_pins(self.board.usual_model, settings)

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
