"""Plays a video file or an animation at its own speed, as if a camera saw it."""

import time
from collections.abc import Callable
from typing import BinaryIO

from ..errors import UserError, escaped
from ..video.files import open_film
from .inputs import Frames

_REPEAT_SECONDS = 1 / 30  # a frame that lasts longer is seen again
_LONGEST_SKIP_SECONDS = 0.25  # so that a computer which cannot even decode in time still sees something


def played_frames(file: BinaryIO, name: str, report: Callable[[str], None]) -> Frames:
    with open_film(file, name, is_played=True) as film:
        if film is None:
            raise UserError(f"{escaped(name)}: not a video. For a picture, use `spotscan scan`")
        report(f"listening on {name}")
        start = shown = None
        for frame in film.frames:
            start = start or time.monotonic() - frame.seconds
            due, end = start + frame.seconds, start + frame.seconds + frame.duration
            if shown is not None and time.monotonic() > end and due < shown + _LONGEST_SKIP_SECONDS:
                continue
            while True:
                time.sleep(max(0, due - time.monotonic()))
                shown = due
                yield frame
                due = max(due + _REPEAT_SECONDS, time.monotonic())
                if due >= end - _REPEAT_SECONDS / 2:
                    break
