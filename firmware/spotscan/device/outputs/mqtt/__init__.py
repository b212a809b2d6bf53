"""Publishes reads and removals over Wi-Fi and MQTT, in the form that Home Assistant discovers."""

from ....presence import Event
from ....viper import TYPE_CHECKING, const
from ...clock import Countdown
from ...output import Output, Report
from .outbox import Outbox
from .session import Session
from .wifi import Wifi

if TYPE_CHECKING:
    from ...unit import Unit

# On an ESP32, machine code, the camera and the radio share the internal RAM, and must get it in that order.
_RADIO_YIELDS_MS = const(5000)  # to a camera that has been closed for this long
_RESET_MS = const(10000)  # after that; only a reset frees the rest of what the radio took


class Handler(Output):
    def __init__(self, unit: "Unit") -> None:
        super().__init__(unit)
        self._radio = unit.board.make_radio()
        self._outbox = Outbox(unit.presence)
        self._wifi = Wifi(unit, self._radio)
        self._session = Session(unit, self._radio, self._outbox)
        self._is_radio_on = self._has_yielded = self._is_camera_lost = False
        self._camera_wait = Countdown()

    def open(self) -> None:
        self._session.follow_settings()

    def take_read(self, report: Report) -> None:
        try:
            self._outbox.add(report)
        except MemoryError:
            pass  # `_catch_up` finds the card, if it stays

    def take_removal(self, report: Report) -> None:
        self._outbox.lift(report.ref)

    def awaits_removals(self) -> bool:
        return True

    def poll(self) -> None:
        try:
            is_watching = self.unit.settings["mode"] == "presentation"
            if is_watching:
                self._catch_up()
            self._outbox.tidy(self._session.is_online, is_watching)
            self._follow_camera()
            if self._is_radio_on and self._wifi.poll():
                self._session.poll()
            else:
                self._session.hang_up()
        except MemoryError:
            pass  # every step can be taken again, and the loop reports a lack that lasts

    def close(self) -> None:
        if not self.unit.settings["wifi_name"]:
            self.unit.faults.forget("wifi")
        self._switch_radio_off()

    def _catch_up(self) -> None:
        """Takes in the cards whose reads it has missed, such as one from before Wi-Fi was set up."""
        unit = self.unit
        for ref in unit.presence.codes:
            code = unit.presence.codes[ref]
            if code.number and not self._outbox.find(ref):
                report = Report(Event(code.read, code.number, False), unit.settings)
                try:
                    found = unit.title_list and unit.title_list.find(ref)
                except (OSError, ValueError):
                    found = None  # the list's own output reports that
                _, report.uri, report.title = found or (0, "", "")
                self._outbox.add(report, is_fresh=False)

    def _follow_camera(self) -> None:
        """The radio starts only once the camera is open, and makes way if it cannot be opened again."""
        if self.unit.camera.is_open:
            self._is_radio_on = True
            self._has_yielded = self._is_camera_lost = False
        elif not self._is_camera_lost:
            self._is_camera_lost = True
            self._camera_wait.start(_RADIO_YIELDS_MS)
        elif self._camera_wait.is_running():
            pass
        elif self._is_radio_on:
            self._switch_radio_off()
            self._has_yielded = True
            self._camera_wait.start(_RESET_MS)
        elif self._has_yielded and self.unit.board.camera_lacks_memory:
            self.unit.console.say(
                "note resetting, so that the camera gets back the memory that the radio took"
            )
            self._radio.reset_board()

    def _switch_radio_off(self) -> None:
        self._is_radio_on = False
        self._session.hang_up()
        self._wifi.switch_off()
