"""Sends reads, and only reads, to the board's UART."""

from ..output import Output, Report


class Handler(Output):
    def open(self) -> None:
        self.unit.board.set_up("uart", self.unit.settings["uart"])

    def take_read(self, report: Report) -> None:
        self.unit.board.send_uart(report.line)

    def close(self) -> None:
        self.unit.board.set_up("uart", "off")
