"""Joins the Wi-Fi network, and joins it again whenever it is lost."""

from ....viper import TYPE_CHECKING, const
from ...clock import since, ticks_ms
from ...faults import describe
from .retries import Retries

if TYPE_CHECKING:
    from ...board import Radio
    from ...unit import Unit

# A radio may report a failure and then succeed, and an ESP32 still gives the last attempt's for a while.
_SHORTEST_ATTEMPT_MS = const(10000)
_LONGEST_ATTEMPT_MS = const(30000)
_FAILURES = {
    "refused": "the network refused the password; check wifi_password",
    "absent": "the network was not found; check wifi_name, and that it is in reach on 2.4 GHz",
    "failed": "the network does not let the scanner join, or gives it no address",
}


class Wifi:
    def __init__(self, unit: "Unit", radio: "Radio") -> None:
        self._unit, self._radio = unit, radio
        self._retries = Retries(unit.faults, "wifi")
        self._is_joined = self._is_joining = False
        self._began = 0
        self._failure = ""  # the last that this attempt has shown

    def poll(self) -> bool:
        """Whether the network can be used."""
        if self._is_joined and self._radio.state() != "joined":
            self._end_attempt()  # a loss is no fault unless joining again fails
        elif self._is_joining:
            self._follow_attempt()
        elif not (self._is_joined or self._retries.pause.is_running()):
            self._begin_attempt()
        return self._is_joined

    def switch_off(self) -> None:
        self._is_joined = self._is_joining = False
        self._radio.switch_off()
        self._retries.start_afresh()

    def _begin_attempt(self) -> None:
        settings = self._unit.settings
        try:
            self._radio.join(settings["wifi_name"], settings["wifi_password"])
        except (OSError, RuntimeError) as error:
            self._end_attempt()
            self._retries.report("the radio does not start: " + describe(error))
            return
        self._is_joining, self._began, self._failure = True, ticks_ms(), "failed"

    def _follow_attempt(self) -> None:
        state = self._radio.state()
        if state == "joined":
            self._retries.clear_fault()
            self._retries.start_afresh()
            self._is_joined, self._is_joining = True, False
            return
        if state in _FAILURES:
            self._failure = state
        if since(self._began) > (_SHORTEST_ATTEMPT_MS if state in _FAILURES else _LONGEST_ATTEMPT_MS):
            self._retries.report(_FAILURES[self._failure])
            self._end_attempt()

    def _end_attempt(self) -> None:
        self._is_joined = self._is_joining = False
        self._retries.back_off()
        self._radio.leave()
