"""Prints reads on the serial console, and the sealed lines that a PC has asked for."""

from ..output import Output, Report


class Handler(Output):
    def take_read(self, report: Report) -> None:
        console = self.unit.console
        console.write(report.line)
        if console.is_checked:
            console.write(report.sealed_line)
        if report.match_line:
            console.write(report.match_line)

    def take_removal(self, report: Report) -> None:
        if self.unit.console.tells_removals:
            self.unit.console.write(report.sealed_line)

    def awaits_removals(self) -> bool:
        return self.unit.console.tells_removals

    def poll(self) -> None:
        """Replies and notes use the console too, so it keeps its errors instead of raising them."""
        console, faults = self.unit.console, self.unit.faults
        error = console.send_error or console.receive_error
        if error:
            faults.report("console", error)
        else:
            faults.clear("console")
