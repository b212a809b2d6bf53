"""What happens to a read: it is stored, signalled and sent."""

from ..viper import TYPE_CHECKING
from .checksum import seal
from .console import Console, status_line
from .faults import Faults
from .feedback import BAD, GOOD, Feedback
from .storage import Storage
from .view import View

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..scanner import Read
    from .board import Board
    from .settings import Settings


class Reporter:
    def __init__(
        self, board: "Board", storage: Storage, console: Console, faults: Faults, feedback: Feedback
    ) -> None:
        self._board, self._console, self._faults, self._feedback = board, console, faults, feedback
        self._storage = storage
        self.count = 0
        self.is_checked = self.tells_removals = False

    def report(self, read: "Read", settings: "Settings", view: View) -> None:
        facts = (read.ref, read.x, read.y, read.corrected)
        if settings["format"] == "json":
            text = '{"ref": %d, "x": %d, "y": %d, "corrected": %d}' % facts
        else:
            text = str(read.ref)
        line = settings["prefix"] + text.encode() + settings["suffix"]
        checked = status_line(seal("read %d %d %d %d %d" % ((self.count + 1,) + facts)))
        # Up to here, running out of memory leaves the read to the next frame. From here on it is sent.
        view.see(read, self.count + 1)
        self.count += 1
        failure = None
        try:
            if settings["store"] == "on":
                self._storage.store.append(read.ref)
        except Exception as error:
            failure = error
        self._feedback.play(BAD if failure else GOOD, settings["led"] == "on")
        self._console.write(line)
        if self.is_checked:
            self._console.write(checked)
        self._board.send_uart(line)
        if failure:
            self._faults.report("store", failure)
        else:
            self._faults.clear("store")


def nearest_centre(reads: "Sequence[Read]", width: int, height: int) -> "Read":
    return min(reads, key=lambda read: (2 * read.x - width) ** 2 + (2 * read.y - height) ** 2)
