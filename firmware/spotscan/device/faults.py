"""A fault is reported once, not at each retry. Its end is reported too."""

from .console import Console, status_line

_LONGEST_CAUSE = 200
_NO_MEMORY = status_line("fault memory: out of memory")


def describe(error: Exception) -> str:
    """An exception as one line of printable ASCII."""
    if isinstance(error, MemoryError):
        return "out of memory"
    text = str(error) or repr(error)
    return "".join([letter if " " <= letter <= "~" else " " for letter in text[:_LONGEST_CAUSE]])


class Faults:
    def __init__(self, console: Console) -> None:
        self._console = console
        self.count = 0
        # Why each part has failed, or "". Memory has its entry from the start, as adding one takes some.
        self.standing = {"memory": ""}

    def report(self, part: str, error: Exception) -> None:
        if self.standing.get(part):
            return
        cause = describe(error)
        self._console.write(_NO_MEMORY if part == "memory" else status_line("fault %s: %s" % (part, cause)))
        self.standing[part] = cause
        self.count += 1

    def clear(self, part: str) -> None:
        if self.standing.get(part):
            self._console.say("note %s works again" % part)
            self.standing[part] = ""

    def forget(self, part: str) -> None:
        """For a part that was switched off, of which nobody knows whether it works."""
        if self.standing.get(part):
            self.standing[part] = ""
