"""The scanner's loop: capture, scan, drop repeats, report. Only Ctrl-C ends it."""

from ..viper import TYPE_CHECKING, const
from .checksum import seal
from .clock import Countdown, sleep_ms
from .commands import Commands
from .recovery import Recovery
from .reporter import nearest_centre
from .unit import Unit

if TYPE_CHECKING:
    from .board import Board

_NAP_MS = const(10)
_FOCUS_MS = const(200)  # between two focus figures
_MOVEMENT = const(3)  # percent of the view


class Loop:
    def __init__(self, board: "Board") -> None:
        unit = self._unit = Unit(board)
        self._commands = Commands(unit)
        self._recovery = Recovery(unit.faults, unit.feedback)
        self._focus_pause = Countdown()

    def run(self) -> None:
        try:
            self._unit.start()
            while True:
                try:
                    self._step()
                except Exception as error:
                    self._unit.view.is_interrupted = True
                    self._recovery.note_failure(error)
                    sleep_ms(_NAP_MS)
        finally:
            self._unit.stop()

    def _step(self) -> None:
        unit, recovery = self._unit, self._recovery
        camera, schedule, view = unit.camera, unit.schedule, unit.view
        unit.keep_alive()
        if unit.settings["watchdog"] == "on":
            unit.watchdog.start_when_due()
        unit.trigger.follow_button(unit.board.is_pressed(), unit.settings["trigger_ms"])
        self._commands.serve()
        is_pressed = unit.trigger.is_held()
        is_presenting = unit.settings["mode"] == "presentation"
        if not is_presenting:
            view.codes.clear()  # between presses nothing is watched
        if not (is_presenting and camera.is_open):
            view.is_interrupted = True
        # Idling puts the lamp out, which could look like a removal.
        if is_pressed or unit.is_focusing or (unit.reporter.tells_removals and view.codes):
            schedule.wake()
        is_idle = schedule.is_idle()
        is_looking = is_presenting or is_pressed or unit.is_focusing
        if unit.lamp.switch(is_looking and not is_idle):
            camera.exposure.unsettle()
        # With nothing to look for, frames are taken only to find out whether the camera works.
        needs_frame = is_looking or recovery.is_retrying() or not camera.is_open
        if schedule.is_resting() or recovery.is_waiting() or not needs_frame:
            sleep_ms(_NAP_MS)
            return
        self._look(is_presenting, is_pressed)
        camera.adapt_exposure(not (is_idle or unit.is_focusing))
        recovery.note_success()
        if schedule.is_idle():
            schedule.rest()
            camera.skip_waiting_frame()

    def _look(self, is_presenting: bool, is_pressed: bool) -> None:
        unit = self._unit
        camera, view = unit.camera, unit.view
        if unit.trigger.is_new:
            camera.start_afresh()
            unit.trigger.is_new = False
        frame = camera.capture()
        unit.keep_alive()
        reads = camera.tracker.scan(frame)
        unit.frames += 1
        if reads:
            camera.exposure.hold()
            if is_pressed:
                unit.reporter.report(nearest_centre(reads, *camera.size), unit.settings, view)
                unit.trigger.release()
            for read in reads:
                if is_presenting and not is_pressed and view.is_new(read.ref, unit.settings):
                    unit.reporter.report(read, unit.settings, view)
                    unit.schedule.wake()
                view.see(read)
        for ref in view.end_frame(bool(reads), unit.settings):
            if unit.reporter.tells_removals:
                unit.console.say(seal("removed %d" % ref))
            del view.codes[ref]
        if camera.change >= _MOVEMENT:
            unit.schedule.wake()
        if unit.is_focusing and not self._focus_pause.is_running():
            self._focus_pause.start(_FOCUS_MS)
            unit.console.say("focus %d" % camera.meter.sharpness(frame))
