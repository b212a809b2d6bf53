"""Keeps each read in flash."""

from ..output import Output, Report


class Handler(Output):
    def open(self) -> None:
        self._has_stored = False
        if self.unit.storage.store_risk:
            self.unit.console.say("note " + self.unit.storage.store_risk)

    def take_read(self, report: Report) -> None:
        self._has_stored = False
        try:
            self.unit.storage.store.append(report.ref)
        except Exception:
            report.is_good = False
            raise
        self._has_stored = True

    def poll(self) -> None:
        if self._has_stored:
            self._has_stored = False
            self.unit.faults.clear("store")  # `info` may have found one, too
