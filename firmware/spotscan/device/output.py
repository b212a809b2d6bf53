"""What every output is, and what it is given."""

from ..viper import TYPE_CHECKING
from .checksum import seal
from .console import status_line

if TYPE_CHECKING:
    from ..presence import Event
    from .settings import Settings
    from .unit import Unit


class Report:
    """An event on its way through the outputs. Its lines are made first, so sending them needs no memory."""

    def __init__(self, event: "Event", settings: "Settings") -> None:
        read = self.read = event.read
        self.ref = read.ref
        self.number = event.number
        # An output may set these for those that follow it.
        self.is_good = settings["verify"] == "off"  # a check that breaks down must not pass a piece
        self.title = self.uri = ""
        self.item: int | None = None  # its number in the list of titles, or -1 if it is surely not there
        self.verdict: bool | None = None
        self.match_line = b""
        self.opens_pair = False
        if event.is_removal:
            self.line = b""
            self.sealed_line = status_line(seal("removed %d" % read.ref))
            return
        facts = (read.ref, read.x, read.y, read.corrected)
        if settings["format"] == "json":
            text = '{"ref": %d, "x": %d, "y": %d, "corrected": %d}' % facts
        else:
            text = str(read.ref)
        self.line = settings["prefix"] + text.encode() + settings["suffix"]
        self.sealed_line = status_line(seal("read %d %d %d %d %d" % ((event.number,) + facts)))


class Output:
    """No method may block. An exception becomes a fault with the output's name, and harms no other.

    After one from `open` or `poll`, the output is closed, and opened again a little later. After one from
    `take_read` or `take_removal` it stays open, and its fault lasts until it has taken a read.
    """

    def __init__(self, unit: "Unit") -> None:
        """Claims no hardware. The object lasts until the output is switched off."""
        self.unit = unit

    def open(self) -> None:
        """Also follows `close` when one of the output's settings has changed."""

    def take_read(self, report: Report) -> None:
        pass

    def take_removal(self, report: Report) -> None:
        pass

    def awaits_removals(self) -> bool:
        """While this holds and a code is in view, the scanner does not idle."""
        return False

    def poll(self) -> None:
        """Runs once in each turn of the loop. With nothing to do, it should need no memory."""

    def close(self) -> None:
        """Must cope with an `open` that failed half way."""
