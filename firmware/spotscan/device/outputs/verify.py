"""Judges each read: against the list of titles, or against the read before it."""

from ...viper import const
from ..checksum import seal
from ..clock import Countdown
from ..console import status_line
from ..output import Output, Report

_PAIR_MS = const(60000)  # after this long, the next read starts a new pair
_NO_LIST = "verify needs a list; send one with `spotscan library send`"


class Handler(Output):
    def open(self) -> None:
        self._is_pairing = self.unit.settings["verify"] == "pair"
        self._first: Report | None = None
        self._first_time = Countdown()

    def take_read(self, report: Report) -> None:
        """A read that cannot be judged keeps the error signal, with which every read starts."""
        if self._is_pairing:
            self._pair(report)
        elif report.item is not None:
            _judge(report, report.item >= 0)
            if report.verdict:
                self.unit.title_list.tick_off(report.item)

    def poll(self) -> None:
        unit = self.unit
        if self._first and not self._first_time.is_running():
            self._take_first()
        if self._is_pairing or unit.title_list or unit.faults.standing.get("list"):
            unit.faults.clear("check")
        elif not unit.faults.standing.get("check"):
            unit.faults.report("check", ValueError(_NO_LIST))

    def close(self) -> None:
        self._take_first()
        self.unit.faults.forget("check")

    def _take_first(self) -> Report | None:
        first, self._first = self._first, None
        if first:
            first.opens_pair = False  # the display may still hold it
        return first

    def _pair(self, report: Report) -> None:
        first = self._take_first()
        if first:
            # One item can have several refs, which only the list knows.
            _judge(report, report.ref == first.ref or (bool(report.uri) and report.uri == first.uri))
        else:
            self._first_time.start(_PAIR_MS)
            self._first = report
            report.is_good = report.opens_pair = True


def _judge(report: Report, is_match: bool) -> None:
    report.match_line = status_line(seal("match %d %s" % (report.ref, "yes" if is_match else "no")))
    report.verdict = report.is_good = is_match
