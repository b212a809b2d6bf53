"""Print each read of a scanner or a camera, and play it or hand it to a command.

Each line holds the ref, then the URI and the title if the library has them, separated by
tabs. If the scanner is unplugged or restarting, `listen` waits for it. Ctrl-C ends it.

With --camera, no board is needed. SOURCE is a camera's number or path, the address of an MJPEG
or RTSP stream, a video file, or - for MJPEG on stdin. Without it, the first camera is used.

In the commands of the --on-... options, {ref}, {uri} and {title} are filled in. There is no
shell. Give an option several times to run several commands, one after another.

examples:
  spotscan listen
  spotscan listen --camera --show
  spotscan listen --camera http://192.168.1.50:81/stream
  rpicam-vid -n -t 0 --codec mjpeg --width 1280 --height 720 --flush -o - | spotscan listen --camera -
  spotscan listen --json --events
  spotscan listen --open
  spotscan listen --on-read "mpv {uri}"
  spotscan listen --known-only --on-text pause "mpc toggle" \\
      --on-read "mpc clear" --on-read "mpc add {uri}" --on-read "mpc play" \\
      --on-remove "mpc pause"
  spotscan listen --exec ./play.sh      runs ./play.sh REF URI for each read
"""

import argparse
import functools
import json
from collections.abc import Generator
from contextlib import closing
from typing import Any

from spotscan.device.settings import parse_value
from spotscan.presence import Presence

from ... import extras
from ...actions.backlog import EventKind
from ...actions.commands import DetachedCommand, Template
from ...actions.opener import Opener
from ...actions.runner import Hooks, Runner
from ...errors import UserError, printable, warn
from ...library.catalog import Entry, add_library_argument
from ...library.lookup import Lookup
from ...library.resolver import Resolver
from ...library.uris import is_spotify, parse_text
from ...link.connection import listen
from ...link.presence import Event, Heard, Removed
from ..options import add_port_argument, positive_number
from ..pipes import is_output_abandoned

_STDERR = 2
_CAMERA_SETTINGS = ("repeat_ms", "repeat_after")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument(
        "--camera", metavar="SOURCE", nargs="?", const="", help="read from a camera, a stream or a video"
    )
    parser.add_argument("--show", action="store_true", help="open a live view of the camera")
    parser.add_argument(
        "--repeat-ms",
        metavar="MS",
        help="how long a card must be out of the camera's view to count as removed (default: 500)",
    )
    parser.add_argument(
        "--repeat-after",
        metavar="WHAT",
        help="whether the camera reads a card again after its absence (the default), or only after another",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object on each line")
    parser.add_argument("--events", action="store_true", help="print removals too, and each line's kind")
    parser.add_argument("--open", action="store_true", help="open each Spotify item in the Spotify app")
    for option, purpose in (
        ("--on-read", "run this when a card is read"),
        ("--on-remove", "run this when the card that was read last is taken away"),
        ("--on-repeat", "run this in place of --on-read when the same card is read again"),
    ):
        parser.add_argument(option, metavar="COMMAND", action="append", default=[], help=purpose)
    parser.add_argument(
        "--on-text",
        metavar=("TEXT", "COMMAND"),
        nargs=2,
        action="append",
        default=[],
        help="run this in place of the other --on-... commands for the card that stands for TEXT",
    )
    parser.add_argument(
        "--exec",
        metavar="COMMAND",
        help="start this with the ref and the URI (empty if unknown) as arguments, and leave it running",
    )
    parser.add_argument(
        "--known-only", action="store_true", help="run no command for a card that is not in the library"
    )
    parser.add_argument(
        "--retry",
        action="store_true",
        help="if a card's commands fail, run them again while it stays in view",
    )
    parser.add_argument(
        "--restart", action="store_true", help="reset a board whose scanner has been stopped, as by Ctrl-C"
    )
    parser.add_argument("--count", metavar="N", type=positive_number, help="end after this many reads")
    add_library_argument(parser)


def run(args: argparse.Namespace) -> int:
    detached = None if args.exec is None else DetachedCommand(args.exec, "--exec")
    hooks = _hooks(args)
    needs_uri = args.open or detached or hooks != Hooks()
    warn_once = functools.cache(warn)
    opener = Opener(warn) if args.open else None
    resolver = Resolver(args.library, Lookup.from_environment(), warn_once)
    in_view: dict[int, Entry | None] = {}  # as each card was when read; the library may change meanwhile
    reads = 0
    # What a command prints must not get between the lines of JSON.
    with (
        Runner.start(hooks, _STDERR if args.json else None, may_retry=args.retry) as runner,
        closing(_from_board(args) if args.camera is None else _from_camera(args, resolver)) as events,
    ):
        for event in events:
            ref = event.ref
            if isinstance(event, Removed):
                entry = in_view.pop(ref, None)
                if args.events:
                    _print(args, "removed", Heard(ref), entry)
                if entry or not args.known_only:
                    runner.handle("removed", entry or Entry(ref, ""))
                continue
            entry = in_view[ref] = resolver.resolve(ref)
            _print(args, "read", event, entry)
            if not entry and needs_uri:
                warn_once(f"{ref} is not in the library; add it: spotscan library add URI --ref {ref}")
            if entry or not args.known_only:
                card = entry or Entry(ref, "")
                runner.handle("read", card)
                if detached:
                    detached.start(card)
            if entry and opener:
                if is_spotify(entry.uri):
                    opener.open(entry.uri)
                else:
                    warn_once(f"{ref} is not a Spotify item, so --open leaves it alone")
            reads += 1
            if reads == args.count:
                break
    if opener:
        opener.finish()
    if reads != args.count and is_output_abandoned():
        raise BrokenPipeError
    return 0


def _from_board(args: argparse.Namespace) -> Generator[Event, None, None]:
    if args.show:
        raise UserError("--show needs --camera. To see what a board sees, run `spotscan snapshot`")
    for name in _CAMERA_SETTINGS:
        if getattr(args, name) is not None:
            raise UserError(f"{_option(name)} needs --camera. For a board, run `spotscan settings {name}`")
    return listen(args.port, warn, is_output_abandoned, may_restart=args.restart)


def _from_camera(args: argparse.Namespace, resolver: Resolver) -> Generator[Event, None, None]:
    if args.port:
        raise UserError("--port is for a board, so it does not go with --camera")
    presence = Presence()
    presence.configure(**_camera_settings(args))
    extras.require("video", "--camera")
    from ...camera.watching import watch

    if not args.show:
        yield from watch(args.camera, presence, warn, is_output_abandoned)
        return
    from ...camera.window import Window

    def label(ref: int) -> str:
        entry = resolver.entries.get(ref)
        return printable(entry.title or entry.uri) if entry else str(ref)

    with closing(Window(label)) as window:
        yield from watch(
            args.camera, presence, warn, lambda: window.is_closed or is_output_abandoned(), window
        )


def _camera_settings(args: argparse.Namespace) -> dict[str, Any]:
    """They take the same values as a board's settings do."""
    try:
        return {
            name: parse_value(name, text)
            for name in _CAMERA_SETTINGS
            if (text := getattr(args, name)) is not None
        }
    except ValueError as error:
        raise UserError(str(error)) from error


def _option(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def _print(args: argparse.Namespace, kind: EventKind, read: Heard, entry: Entry | None) -> None:
    if args.json:
        uri, title = (entry.uri, entry.title) if entry else (None, None)
        fields = {**read._asdict(), "uri": uri, "title": title}
        line = json.dumps({"event": kind, **fields} if args.events else fields)
    else:
        line = f"{kind}\t" * args.events + (entry.as_line() if entry else str(read.ref))
    print(line, flush=True)


def _hooks(args: argparse.Namespace) -> Hooks:
    on_text: dict[str, list[Template]] = {}
    for text, line in args.on_text:
        on_text.setdefault(parse_text(text), []).append(Template(line, "--on-text"))
    return Hooks(
        on_read=tuple(Template(line, "--on-read") for line in args.on_read),
        on_remove=tuple(Template(line, "--on-remove") for line in args.on_remove),
        on_repeat=tuple(Template(line, "--on-repeat") for line in args.on_repeat),
        on_text=on_text,
    )
