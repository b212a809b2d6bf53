"""The scanner's loop: capture, scan, drop repeats, report. Only Ctrl-C ends it."""

import gc

from ..viper import const
from . import VERSION, settings_file
from .board import Board
from .camera import Camera, CameraError
from .clock import Countdown, sleep_ms
from .commands import Commands
from .console import Console
from .faults import Faults
from .feedback import BAD, Feedback
from .repeats import Repeats
from .reporter import Reporter, nearest_centre
from .settings import defaults
from .trigger import Trigger

TYPE_CHECKING = False

if TYPE_CHECKING:
    from .settings import Settings

_NAP_MS = const(10)
_FIRST_RETRY_MS = const(250)
_SLOWEST_RETRY_MS = const(2000)
_PROVEN_MS = const(3000)  # a fault is over after this long without it
_FOCUS_MS = const(200)
_MOVEMENT = const(3)  # percent of the view
_WATCHDOG_DELAY_MS = const(15000)  # after a reset, mpremote can get in before the watchdog starts
_RETRIED = ("camera", "memory", "firmware")
_OPTIONAL_PARTS = ("buzzer", "lamp", "uart")


class Loop:
    def __init__(self, board: Board) -> None:
        self.board = board
        self.console = Console(board)
        self.faults = Faults(self.console)
        self.camera = Camera(board)
        self.trigger = Trigger()
        self._feedback = Feedback(board)
        self.reporter = Reporter(board, self.console, self.faults, self._feedback)
        self.settings: Settings = {}
        self.frames = 0
        self.is_focusing = False
        self._commands = Commands(self)
        self._repeats = Repeats()
        self._pause = Countdown()
        self._awake = Countdown()
        self._on_trial = Countdown()
        self._focus_pause = Countdown()
        self._watchdog_delay = Countdown(_WATCHDOG_DELAY_MS)
        self._has_watchdog = False
        self._retry_ms = 0  # 0 while all is well
        self._is_lamp_lit = False

    def run(self) -> None:
        try:
            self._start()
            while True:
                try:
                    self._step()
                except Exception as error:
                    self._recover(error)
        finally:
            for part in ("led", "buzzer", "lamp"):
                self.board.switch(part, False)
            self.camera.close()
            if self._has_watchdog:
                self.console.say("note the watchdog is running, and will reset the board")

    def apply(self, settings: "Settings") -> None:
        earlier, self.settings = self.settings, settings
        for part in _OPTIONAL_PARTS:
            if settings[part] != earlier.get(part):
                self._set_up(part, settings[part])
        self._is_lamp_lit = self._is_lamp_lit and settings["lamp"] == earlier["lamp"]
        self.camera.wants_short_exposure = settings["exposure"] == "short"
        self._wake()

    def keep_alive(self) -> None:
        """What cannot wait for the end of a long job."""
        self._feedback.advance()
        if self._has_watchdog:
            self.board.feed_watchdog()

    def _start(self) -> None:
        self.console.say("ready spotscan %s %s" % (VERSION, self.board.name))
        self._set_up("led", "on")
        self._set_up("button", "on")
        try:
            settings = settings_file.load(self.board.folder)
        except Exception as error:
            self.faults.report("settings", error)
            settings = defaults()
        self.apply(settings)

    def _set_up(self, part: str, how: str) -> None:
        try:
            self.board.set_up(part, how)
            self.faults.clear(part)
        except Exception as error:
            self.faults.report(part, error)

    def _step(self) -> None:
        self.keep_alive()
        self._start_watchdog()
        self.trigger.follow_button(self.board.is_pressed(), self.settings["trigger_ms"])
        self._commands.serve()
        is_pressed = self.trigger.is_held()
        if is_pressed or self.is_focusing:
            self._wake()
        is_idle = self.settings["idle_s"] > 0 and not self._awake.is_running()
        is_presenting = self.settings["mode"] == "presentation"
        is_looking = is_presenting or is_pressed or self.is_focusing
        if self._is_lamp_lit != (is_looking and not is_idle):
            self._is_lamp_lit = not self._is_lamp_lit
            self.board.switch("lamp", self._is_lamp_lit)
            self.camera.exposure.unsettle()
        # With nothing to look for, frames are taken only to find out whether the camera works.
        if self._pause.is_running() or not (is_looking or self._retry_ms or not self.camera.is_open):
            sleep_ms(_NAP_MS)
            return
        self._look(is_presenting, is_pressed)
        self.camera.adapt_exposure(not (is_idle or self.is_focusing))
        if self._retry_ms and not self._on_trial.is_running():
            for part in _RETRIED:
                self.faults.clear(part)
            self._retry_ms = 0
        if is_idle and not self._awake.is_running():
            self._pause.start(self.settings["idle_ms"])

    def _look(self, is_presenting: bool, is_pressed: bool) -> None:
        camera, repeats = self.camera, self._repeats
        frame = camera.capture(self.trigger.is_new)
        self.trigger.is_new = False
        self.keep_alive()
        reads = camera.scanner.scan(frame)
        self.frames += 1
        if reads:
            camera.exposure.hold()
            if is_pressed:
                self.reporter.report(nearest_centre(reads, *camera.size), self.settings, repeats)
                self.trigger.release()
            for read in reads:
                if is_presenting and not is_pressed and repeats.is_new(read.ref):
                    self.reporter.report(read, self.settings, repeats)
                    self._wake()
                repeats.see(read.ref)
        repeats.end_frame(self.settings["repeat_ms"])
        if camera.change >= _MOVEMENT:
            self._wake()
        if self.is_focusing and not self._focus_pause.is_running():
            self._focus_pause.start(_FOCUS_MS)
            self.console.say("focus %d" % camera.meter.sharpness(frame))

    def _wake(self) -> None:
        self._awake.start(self.settings["idle_s"] * 1000)
        if not self._retry_ms:
            self._pause.start(0)

    def _start_watchdog(self) -> None:
        if self._watchdog_delay.is_running() or self._has_watchdog or self.settings["watchdog"] == "off":
            return
        try:
            if "watchdog" not in self.faults.standing:
                self.board.feed_watchdog()
                self._has_watchdog = True
        except MemoryError:
            raise  # it passes, and the watchdog is tried again
        except Exception as error:
            self.faults.report("watchdog", error)

    def _recover(self, error: Exception) -> None:
        """Slows down and tells of the fault, neither of which may fail for want of memory."""
        if not self._retry_ms:
            self._feedback.play(BAD)
        if not self._pause.is_running():
            self._retry_ms = min(max(2 * self._retry_ms, _FIRST_RETRY_MS), _SLOWEST_RETRY_MS)
            self._pause.start(self._retry_ms)
        self._on_trial.start(self._retry_ms + _PROVEN_MS)
        gc.collect()
        try:
            if isinstance(error, MemoryError):
                self.faults.report("memory", error)
            else:
                self.faults.report("camera" if isinstance(error, CameraError) else "firmware", error)
        except MemoryError:
            pass
        sleep_ms(_NAP_MS)
