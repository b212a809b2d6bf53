"""Tells video files by their content, and opens them."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from .. import extras
from ..errors import UserError, escaped, warn
from ..pictures.formats import format_of, head_of
from . import animations
from .frames import Film, Frame


class Container(NamedTuple):
    demuxer: str  # as FFmpeg names it
    suffixes: str
    start: bytes  # a pattern for the file's first bytes


# FFmpeg is never left to guess, since some of its formats are lists of other files and addresses.
CONTAINERS = (
    Container("mov", ".mp4 .m4v .mov .3gp .3g2", rb"....(ftyp|moov|mdat)|\0...(wide|free|skip)"),
    Container("matroska", ".webm .mkv", rb"\x1a\x45\xdf\xa3"),
    Container("avi", ".avi", rb"RIFF....AVI "),
    Container("mpegts", ".ts .mts .m2ts", rb"(G.{187}){5}|(....G.{187}){5}"),
    Container("mpeg", ".mpg .mpeg", rb"\0\0\x01\xba"),
    Container("flv", ".flv", rb"FLV\x01"),
    Container("asf", ".wmv", rb"\x30\x26\xb2\x75"),
    Container("h264", ".h264 .264", rb"\0\0\0\x01[\x09\x27\x47\x67]"),
)
MJPEG = Container("mjpeg", ".mjpeg .mjpg", rb"\xff\xd8\xff")  # only its name tells it from a photograph


def is_video(path: Path) -> bool:
    """For a file in a folder, both name and content count: sound and raw photos use these containers too."""
    for container in (*CONTAINERS, MJPEG):
        if path.suffix.lower() in container.suffixes.split() and path.is_file():
            with suppress(OSError), path.open("rb") as file:
                return _container_of(head_of(file), path.name) is not None
    return False


@contextmanager
def open_film(file: BinaryIO, name: str, *, is_played: bool = False) -> Iterator[Film | None]:
    """None, with the file at its start, if it is no video and no long animation. `name` heads any message.

    If the file `is_played`, a short animation is a film too, and any JPEG is taken for MJPEG.
    """

    def complain(message: str) -> None:
        warn(f"{escaped(name)}: {message}")

    head = head_of(file)
    file.seek(0)
    film = None
    with ExitStack() as stack:
        with _named(name):
            if container := _container_of(head, name, is_played):
                extras.require("video", "reading video")
                from .ffmpeg import open_video

                film = stack.enter_context(open_video(file, container.demuxer, complain))
            elif (kind := format_of(head)) and kind.name.upper() in animations.FORMATS:
                film = animations.open_animation(file, kind.name.upper(), complain, may_be_short=is_played)
        if film is None:
            file.seek(0)
        yield film and film._replace(frames=_named_frames(film.frames, name))


def _container_of(head: bytes, name: str, is_played: bool = False) -> Container | None:
    if re.match(MJPEG.start, head):
        return MJPEG if is_played or Path(name).suffix.lower() in MJPEG.suffixes.split() else None
    container = next((known for known in CONTAINERS if re.match(known.start, head, re.DOTALL)), None)
    return None if container is None or format_of(head) else container  # HEIC and AVIF start as MP4 does


def _named_frames(frames: Iterator[Frame], name: str) -> Iterator[Frame]:
    with _named(name):
        yield from frames


@contextmanager
def _named(name: str) -> Iterator[None]:
    try:
        yield
    except UserError as error:
        raise UserError(f"{escaped(name)}: {error}") from error
