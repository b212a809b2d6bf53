"""Hands each event to the outputs that are switched on, and keeps their failures apart."""

from ..viper import TYPE_CHECKING
from .output import Report
from .outputs import OUTPUTS, WITH_A_LIST
from .settings import is_default
from .slot import Slot

if TYPE_CHECKING:
    from typing import Any

    from ..presence import Event
    from .unit import Unit


class Dispatcher:
    def __init__(self, unit: "Unit") -> None:
        self._unit = unit
        self._slots: list[Slot] = []
        self._event: Event | None = None  # taken from the presence, but not yet made into a report

    def follow_settings(self) -> None:
        """Opens and closes outputs, so that each runs with its present settings."""
        settings = self._unit.settings
        slots = []
        for name, switches, owned in OUTPUTS:
            slot = self._slot(name)
            values = [settings[setting[0]] for setting in owned]
            if not self._is_on(switches):
                if slot:
                    slot.unload()
                continue
            if not slot:
                slot = Slot(self._unit, name, values)
                slot.open()
            elif values != slot.values:
                slot.values = values
                slot.close()
                slot.open()
            slots.append(slot)
        self._slots = slots
        self._tell_faults()

    def find(self, name: str) -> "Any":
        """The output of that name, or None unless it is switched on and open."""
        slot = self._slot(name)
        return slot.output if slot and slot.is_open else None

    def deliver(self) -> None:
        """Passes on the events that wait. If memory runs out before the outputs get one, it waits longer."""
        while True:
            event = self._event = self._event or self._unit.presence.next_event()
            if not event:
                return
            report = Report(event, self._unit.settings)
            self._event = None
            for slot in self._slots:
                slot.take(report, event.is_removal)
            self._tell_faults()

    def poll(self) -> None:
        for slot in self._slots:
            slot.reopen_when_due()
            slot.poll()
        self._tell_faults()

    def signal(self, is_good: bool) -> None:
        """Gives the flash and the beep of a good read, or those of an error."""
        slot = self._slot("signals")
        if slot and slot.is_open:
            try:
                slot.output.play(is_good)
            except Exception as error:
                slot.stumble(error)

    def keep_alive(self) -> None:
        """Does what cannot wait for the end of a long job. It writes nothing on the console."""
        slot = self._slot("signals")
        if slot:
            slot.poll()
        self._unit.watchdog.feed()

    def awaits_removals(self) -> bool:
        for slot in self._slots:  # `any` would need memory
            if slot.is_open and slot.output.awaits_removals():
                return True
        return False

    def close(self) -> None:
        for slot in self._slots:
            slot.close()

    def _is_on(self, switches: tuple[str, ...]) -> bool:
        if switches is WITH_A_LIST:
            return self._unit.has_list
        settings = self._unit.settings
        return not (switches and all([is_default(switch, settings[switch]) for switch in switches]))

    def _slot(self, name: str) -> "Slot | None":
        for slot in self._slots:
            if slot.name == name:
                return slot
        return None

    def _tell_faults(self) -> None:
        for slot in self._slots:
            slot.tell_fault()
