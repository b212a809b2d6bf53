"""Print each read of a scanner, and play it or hand it to a command.

Each line holds the ref, then the URI and the title if the library has them, separated by
tabs. If the scanner is unplugged or restarting, `listen` waits for it. Ctrl-C ends it.

In the commands of the --on-... options, {ref}, {uri} and {title} are filled in. There is no
shell. Give an option several times to run several commands, one after another.

examples:
  spotscan listen
  spotscan listen --open
  spotscan listen --on-read "mpv {uri}"
  spotscan listen --known-only --on-text pause "mpc toggle" \\
      --on-read "mpc clear" --on-read "mpc add {uri}" --on-read "mpc play"
  spotscan listen --exec ./play.sh      runs ./play.sh REF URI for each read
"""

import argparse
import functools
import itertools
import json
from contextlib import closing

from ...errors import warn
from ...library.catalog import Entry, add_library_argument
from ...library.commands import DetachedCommand, Template
from ...library.lookup import Lookup
from ...library.opener import Opener
from ...library.resolver import Resolver
from ...library.runner import Hooks, Runner
from ...library.uris import is_spotify, parse_text
from ...link.connection import listen
from ..options import add_port_argument, positive_number

_STDERR = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object on each line")
    parser.add_argument("--open", action="store_true", help="open each Spotify item in the Spotify app")
    for option, purpose in (
        ("--on-read", "run this when a card is read"),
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
    parser.add_argument("--count", metavar="N", type=positive_number, help="end after this many reads")
    add_library_argument(parser)


def run(args: argparse.Namespace) -> int:
    detached = None if args.exec is None else DetachedCommand(args.exec, "--exec")
    hooks = _hooks(args)
    needs_uri = args.open or detached or hooks != Hooks()
    warn_once = functools.cache(warn)
    opener = Opener(warn) if args.open else None
    resolver = Resolver(args.library, Lookup.from_environment(), warn_once)
    # What a command prints must not get between the lines of JSON.
    with (
        Runner.start(hooks, _STDERR if args.json else None) as runner,
        closing(listen(args.port, warn)) as reads,
    ):
        for read in itertools.islice(reads, args.count):
            entry = resolver.resolve(read.ref)
            if args.json:
                uri, title = (entry.uri, entry.title) if entry else (None, None)
                print(json.dumps({**read._asdict(), "uri": uri, "title": title}), flush=True)
            else:
                print(entry.as_line() if entry else read.ref, flush=True)
            if not entry and needs_uri:
                warn_once(
                    f"{read.ref} is not in the library; add it: spotscan library add URI --ref {read.ref}"
                )
            if entry or not args.known_only:
                card = entry or Entry(read.ref, "")
                runner.handle("read", card)
                if detached:
                    detached.start(card)
            if entry and opener:
                if is_spotify(entry.uri):
                    opener.open(entry.uri)
                else:
                    warn_once(f"{read.ref} is not a Spotify item, so --open leaves it alone")
    return 0


def _hooks(args: argparse.Namespace) -> Hooks:
    on_text: dict[str, list[Template]] = {}
    for text, line in args.on_text:
        on_text.setdefault(parse_text(text), []).append(Template(line, "--on-text"))
    return Hooks(
        on_read=tuple(Template(line, "--on-read") for line in args.on_read),
        on_repeat=tuple(Template(line, "--on-repeat") for line in args.on_repeat),
        on_text=on_text,
    )
