"""Tells of each fault once, however often it strikes, and of its end."""

from .console import Console

_LONGEST_CAUSE = 200


def describe(error: Exception) -> str:
    """An exception as one line of printable ASCII."""
    text = "out of memory" if isinstance(error, MemoryError) else str(error) or repr(error)
    return "".join([letter if " " <= letter <= "~" else " " for letter in text[:_LONGEST_CAUSE]])


class Faults:
    def __init__(self, console: Console) -> None:
        self._console = console
        self.count = 0
        self.standing: dict[str, str] = {}  # what has failed, and why

    def report(self, part: str, error: Exception) -> None:
        if part not in self.standing:
            cause = describe(error)
            self._console.say("fault %s: %s" % (part, cause))
            self.standing[part] = cause
            self.count += 1

    def clear(self, part: str) -> None:
        if part in self.standing:
            self._console.say("note %s works again" % part)
            del self.standing[part]
