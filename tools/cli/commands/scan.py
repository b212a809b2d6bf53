"""Print the ref of every code in pictures and videos.

It reads photographs, SVG, PDF and video. Each line is one ref. The file's name comes first when
there are several files, then the page's number in a PDF of several pages, or the time in a video.
The exit status is 0 if every file had a code, 1 if one had none, and 2 if one could not be read.

examples:
  spotscan scan keyring.jpg
  spotscan scan clip.mp4                 each code once, where it first shows
  spotscan scan --json holiday/          every picture in the folder and below it
  spotscan scan - < poster.pdf
"""

import argparse
import json
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from tqdm import tqdm

from ... import extras
from ...errors import UserError, escaped, printable, warn
from ...pictures.finding import Code, search_pages
from ...pictures.loading import enough_memory, is_picture, read_pages
from ...video.files import is_video, open_film
from ...video.searching import search_film
from ..picture_files import (
    PictureFile,
    add_files_argument,
    are_several,
    counted,
    picture_files,
    with_progress,
)

_FOUND, _NO_CODE, _BAD_FILE = 0, 1, 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files_argument(parser)
    parser.add_argument("--json", action="store_true", help="one JSON object a file, with the positions")


def run(args: argparse.Namespace) -> int:
    with_names = are_several(args.files)
    files = with_progress(picture_files(args.files, _is_wanted), "file")
    return max(_scan(file, as_json=args.json, with_name=with_names) for file in files)


def _is_wanted(path: Path) -> bool:
    """Without the extra, a video in a folder of photographs is passed over, and is no error."""
    return is_picture(path) or (extras.is_installed("video") and is_video(path))


def _scan(file: PictureFile, *, as_json: bool, with_name: bool) -> int:
    reads: list[dict[str, object]] = []
    error = None
    name = f"{printable(file.name)}: " if with_name else ""
    try:
        with enough_memory(file.name):
            for codes, position, place in _search(file):
                reads += [{**code._asdict(), **position} for code in codes]
                if not as_json:
                    _print([f"{name}{place}{code.ref}" for code in codes])
    except UserError as failure:
        error = str(failure)
    if as_json:
        _print([json.dumps({"file": file.name, "reads": reads} | ({"error": error} if error else {}))])
    if error or not (reads or as_json):
        with tqdm.external_write_mode():
            warn(error or f"{escaped(file.name)}: no code found")
    return _BAD_FILE if error else _FOUND if reads else _NO_CODE


def _search(file: PictureFile) -> Iterator[tuple[list[Code], Mapping[str, float], str]]:
    """Codes, with where in the file they are: for JSON, and as the start of a line."""
    with file.open() as content, open_film(content, file.label) as film:
        if film is None:
            for page, codes in search_pages(read_pages(content, file.label)):
                is_numbered = page.total > 1 and not page.may_repeat
                yield codes, page.position, f"page {page.number}: " if is_numbered else ""
            return
        for frame, codes in search_film(counted(film.frames, film.length, "frame"), film.is_animation):
            position = {"frame": frame.number, "seconds": round(frame.seconds, 3)}
            yield codes, position, "" if film.is_animation else f"{_clock(frame.seconds)}: "


def _clock(seconds: float) -> str:
    minutes, tenths = divmod(round(10 * seconds), 600)
    return f"{minutes}:{tenths / 10:04.1f}"


def _print(lines: list[str]) -> None:
    with tqdm.external_write_mode():
        sys.stdout.writelines(f"{line}\n" for line in lines)
        sys.stdout.flush()
