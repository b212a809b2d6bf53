"""From the word after --camera to its frames."""

import os
import re
import stat
import sys
from collections.abc import Callable
from pathlib import Path

from ..errors import UserError, escaped, reason
from .devices import Device
from .feed import live_frames
from .inputs import Frames, Input
from .playback import played_frames
from .streams import Pipe, Stream


def frames_of(source: str, report: Callable[[str], None], on_reopen: Callable[[], None]) -> Frames:
    """An empty `source` is the first camera."""
    if source == "-" and stat.S_ISREG(os.fstat(sys.stdin.fileno()).st_mode):
        yield from played_frames(sys.stdin.buffer, "stdin", report)
    elif live := _live_input(source):
        yield from live_frames(live, report, on_reopen)
    else:
        try:
            with open(source, "rb") as file:
                yield from played_frames(file, source, report)
        except OSError as error:
            if re.search("[:@=]", os.path.splitdrive(source)[1]):  # it may be an address with a password
                raise UserError("no such file; a stream's address starts with http:// or rtsp://") from None
            raise UserError(f"{escaped(source)}: {reason(error)}") from error


def _live_input(source: str) -> Input | None:
    if source == "-":
        if sys.stdin.isatty():
            raise UserError("--camera - needs MJPEG piped in; see `spotscan listen --help`")
        return Pipe(f"pipe:{sys.stdin.fileno()}", "stdin")
    if "://" in source:
        return Stream(source)
    path = Path(source)
    if path.is_fifo():
        return Pipe(f"file:{source}", source)
    is_device = path.is_char_device() or (source.startswith("/dev/") and not path.exists())
    if not source or source.isdecimal() or is_device:
        return Device(source or None)
    return None
