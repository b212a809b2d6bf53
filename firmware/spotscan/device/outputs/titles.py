"""Gives each event its title and URI from the list on the board, and takes in a new list from the PC."""

from binascii import a2b_base64

from ...viper import TYPE_CHECKING, const
from ..checksum import seal
from ..clock import Countdown
from ..files import size_of
from ..output import Output, Report
from ..titles.list_file import TitleList
from ..titles.receiver import Receiver, finish_replacement, remove

if TYPE_CHECKING:
    from ..unit import Unit

_PATIENCE_MS = const(30000)  # for the next line of a transfer
_PAUSE_MS = const(300)  # in the scanning, so that no line waits for a frame


class Handler(Output):
    def __init__(self, unit: "Unit") -> None:
        super().__init__(unit)
        self._path, self._new_path = unit.storage.list_paths
        self._receiver: Receiver | None = None
        self._patience = Countdown()

    def open(self) -> None:
        finish_replacement(self._path, self._new_path)
        self._load()

    def take_read(self, report: Report) -> None:
        titles = self.unit.title_list
        try:
            found = titles and titles.find(report.ref)
        except (OSError, ValueError) as error:
            self.unit.faults.report("list", error)
            return
        if titles:
            report.item, report.uri, report.title = found or (-1, "", "")

    take_removal = take_read

    def poll(self) -> None:
        if self._receiver and not self._patience.is_running():
            self.close()

    def close(self) -> None:
        receiver, self._receiver = self._receiver, None
        if receiver:
            receiver.abandon()

    def obey(self, action: str, rest: str) -> None:
        """Carries out the serial command `titles`."""
        if action == "data":
            self._take_data(rest)
        elif action == "begin" and rest.isdigit():
            self.close()
            self._receiver = Receiver(self._path, self._new_path, int(rest))
        elif action == "end":
            try:
                self._transfer().finish(rest, self.unit.watchdog.feed)
            finally:
                self.close()
            self._load()
        elif action == "clear" and not rest:
            self.close()
            remove(self._path)
            self._load()
        else:
            raise ValueError("titles takes begin SIZE, data OFFSET BASE64 *SUM, end SHA256 or clear")
        self._patience.start(_PATIENCE_MS)

    def is_needed(self) -> bool:
        return bool(self._receiver) or size_of(self._path) >= 0

    def _take_data(self, rest: str) -> None:
        receiver, words = self._transfer(), rest.split(" ")
        line = "titles data " + rest
        if len(words) != 3 or not words[0].isdigit() or line != seal(line.rpartition(" ")[0]):
            raise ValueError("the line is garbled")
        receiver.write(int(words[0]), a2b_base64(words[1]))
        self.unit.schedule.pause(_PAUSE_MS)

    def _transfer(self) -> Receiver:
        if not self._receiver:
            raise ValueError("no list is being sent, or it was given up after a long silence")
        return self._receiver

    def _load(self) -> None:
        unit = self.unit
        unit.title_list = None
        try:
            if size_of(self._path) >= 0:
                unit.title_list = TitleList(self._path)
            unit.faults.clear("list")
        except ValueError as error:
            unit.faults.report("list", error)
