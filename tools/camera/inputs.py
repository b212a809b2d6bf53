"""What every live source has in common."""

from collections.abc import Generator
from typing import Protocol

from av.container import InputContainer

from ..errors import UserError
from ..video.frames import Frame

# A source's newest frame each time that one is asked for, or None if none has come for a moment.
Frames = Generator[Frame | None, None, None]

WAKE_SECONDS = 0.2  # the longest wait for a frame
STALL_SECONDS = 5  # without a frame, after which a source is opened again

# FFmpeg would otherwise collect seconds of video, only to learn its frame rate.
QUICK_START = {"probesize": "32", "fpsprobesize": "0"}


class Absent(UserError):
    """The camera is not there now, and is worth waiting for."""


class Input(Protocol):
    name: str  # fit to be shown
    can_reopen: bool
    advice: str  # for when it opens, and gives no video

    def open(self) -> InputContainer:
        """Raises UserError with advice."""
