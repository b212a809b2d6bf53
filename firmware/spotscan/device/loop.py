"""The scanner's loop: capture, scan, drop repeats, tell the outputs. Only Ctrl-C ends it."""

from ..viper import TYPE_CHECKING, const
from .clock import Countdown, since, sleep_ms, ticks_ms
from .commands import Commands
from .dispatcher import Dispatcher
from .recovery import Recovery
from .unit import Unit

if TYPE_CHECKING:
    from .board import Board

_NAP_MS = const(10)
_FOCUS_MS = const(200)  # between two focus figures
_MOVEMENT = const(3)  # percent of the view


class Loop:
    def __init__(self, board: "Board") -> None:
        unit = self._unit = Unit(board)
        outputs = self._outputs = Dispatcher(unit)
        self._commands = Commands(unit, outputs)
        self._recovery = Recovery(unit.faults, outputs)
        self._last_frame = ticks_ms()
        self._focus_pause = Countdown()

    def run(self) -> None:
        try:
            self._unit.start()
            self._outputs.follow_settings()
            while True:
                try:
                    self._step()
                except Exception as error:
                    self._unit.presence.interrupt()
                    self._recovery.note_failure(error)
                    sleep_ms(_NAP_MS)
        finally:
            self._outputs.close()
            self._unit.stop()

    def _step(self) -> None:
        unit, outputs, recovery = self._unit, self._outputs, self._recovery
        camera, schedule, presence = unit.camera, unit.schedule, unit.presence
        unit.watchdog.feed()
        outputs.poll()
        if unit.settings["watchdog"] == "on":
            unit.watchdog.start_when_due()
        unit.trigger.follow_button(unit.board.is_pressed(), unit.settings["trigger_ms"])
        self._commands.serve()
        outputs.deliver()  # whatever a lack of memory has held up
        is_pressed = unit.trigger.is_held()
        is_presenting = unit.settings["mode"] == "presentation"
        if not is_presenting:
            presence.forget()  # between presses nothing is watched
        if not camera.is_open:
            presence.interrupt()
        is_focusing = unit.is_focusing or unit.is_focusing_by_hand
        # Idling puts the lamp out, which could look like a removal.
        if is_pressed or is_focusing or (presence.codes and outputs.awaits_removals()):
            schedule.wake()
        is_idle = schedule.is_idle()
        is_looking = is_presenting or is_pressed or is_focusing
        if unit.lamp.switch(is_looking and not is_idle):
            camera.exposure.unsettle()
        # With nothing to look for, frames are taken only to find out whether the camera works.
        needs_frame = is_looking or recovery.is_retrying() or not camera.is_open
        if schedule.is_resting() or recovery.is_waiting() or not needs_frame:
            sleep_ms(_NAP_MS)
            return
        self._look(is_presenting, is_pressed)
        camera.adapt_exposure(not (is_idle or is_focusing))
        recovery.note_success()
        if schedule.is_idle():
            schedule.rest()
            camera.skip_waiting_frame()

    def _look(self, is_presenting: bool, is_pressed: bool) -> None:
        unit = self._unit
        camera, presence = unit.camera, unit.presence
        if unit.trigger.is_new:
            camera.start_afresh()
            unit.trigger.is_new = False
        frame = camera.capture()
        self._outputs.keep_alive()
        camera.tracker.set_aiming(is_pressed)
        reads = camera.tracker.scan(frame)
        unit.frames += 1
        elapsed_ms, self._last_frame = since(self._last_frame), ticks_ms()
        if reads:
            camera.exposure.hold()
            if is_pressed and (aimed := camera.tracker.aimed_read()):
                presence.insist(aimed)
                unit.trigger.release()
        presence.observe(reads, elapsed_ms, is_pressed or not is_presenting, frame, camera.size[0])
        reported = presence.count
        self._outputs.deliver()
        if camera.change >= _MOVEMENT or presence.count != reported:
            unit.schedule.wake()
        if (unit.is_focusing or unit.is_focusing_by_hand) and not self._focus_pause.is_running():
            self._focus_pause.start(_FOCUS_MS)
            unit.sharpness = camera.meter.sharpness(frame)
            if unit.is_focusing:
                unit.console.say("focus %d" % unit.sharpness)
