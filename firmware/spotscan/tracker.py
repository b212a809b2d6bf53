"""Reads video: frame after frame in, reads out."""

from .scanner import Scanner


class Tracker(Scanner):
    """Reads the frames of one camera, in the order in which they were taken."""

    def reset(self) -> None:
        """Forgets the frames so far."""
        self._reads = ()
