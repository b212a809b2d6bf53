"""One output that is switched on: it is loaded, opened again after a failure, and given its fault."""

import sys

from ..viper import TYPE_CHECKING, const
from .clock import Countdown

if TYPE_CHECKING:
    from typing import Any

    from .output import Report
    from .unit import Unit

_DEVICE = "spotscan.device."
_PACKAGE = _DEVICE + "outputs"
_REOPEN_MS = const(2000)
_TRIAL_MS = const(3000)  # an output that was opened again has mended after this long


class Slot:
    def __init__(self, unit: "Unit", name: str, values: list[object]) -> None:
        self._unit = unit
        self.name = name
        self.values = values  # of its settings, when it was last opened
        self.output: Any = None  # an `Output`, once its module has been imported
        self._modules: list[str] = []  # that were imported for it alone
        self.is_open = False
        self._error: Exception | None = None  # has yet to be reported
        self._has_fault = self._is_mended = self._is_on_trial = False
        self._wait = Countdown()  # until it is opened again, and then until its trial is over

    def open(self, trial_ms: int = 0) -> None:
        try:
            if not self.output:
                self.output = self._load()
            self.output.open()
        except Exception as error:
            self._break_down(error)
            return
        self.is_open = self._is_on_trial = True
        self._wait.start(trial_ms)

    def take(self, report: "Report", is_removal: bool) -> None:
        if not self.is_open:
            return
        try:
            if is_removal:
                self.output.take_removal(report)
            else:
                self.output.take_read(report)
                self._is_mended = not self._is_on_trial
        except Exception as error:
            self.stumble(error)

    def stumble(self, error: Exception) -> None:
        self._error = error
        self._is_on_trial = self._is_mended = False

    def poll(self) -> None:
        if self.is_open:
            try:
                self.output.poll()
            except Exception as error:
                self._break_down(error)

    def reopen_when_due(self) -> None:
        if not (self.is_open or self._wait.is_running()):
            self.open(_TRIAL_MS)

    def close(self) -> None:
        self.is_open = self._is_on_trial = False
        try:
            if self.output:
                self.output.close()
        except Exception:
            pass  # what has failed may fail to close too; opening it is the test

    def tell_fault(self) -> None:
        """Reports a new fault, or the end of one. If memory runs out, the next call does."""
        if self._is_on_trial and not self._wait.is_running():
            self._is_on_trial, self._is_mended = False, True
        try:
            if self._error:
                self._unit.faults.report(self.name, self._error)
                self._error, self._has_fault = None, True
            elif self._has_fault and self._is_mended:
                self._unit.faults.clear(self.name)
                self._has_fault = False
        except MemoryError:
            pass

    def unload(self) -> None:
        """Closes the output, and gives back the heap that its modules hold."""
        self.close()
        self._unit.faults.forget(self.name)
        for module in self._modules:
            package, _, name = module.rpartition(".")
            if sys.modules.pop(module, None) and hasattr(sys.modules.get(package), name):
                delattr(sys.modules[package], name)

    def _load(self) -> "Any":
        self._unit.require(self.name)
        earlier = list(sys.modules)
        module = __import__(_PACKAGE + "." + self.name, None, None, ["Handler"])
        self._modules = [name for name in sys.modules if name not in earlier and name.startswith(_DEVICE)]
        return module.Handler(self._unit)

    def _break_down(self, error: Exception) -> None:
        self.stumble(error)
        self.close()
        self._wait.start(_REOPEN_MS)
