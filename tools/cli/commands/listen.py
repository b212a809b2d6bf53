"""Print each read of a scanner, and play it or hand it to a command.

A line holds the ref, then the URI and the title if the library has them, separated by
tabs. It waits for a scanner that is unplugged or restarting. Ctrl-C ends it.

examples:
  spotscan listen
  spotscan listen --open
  spotscan listen --exec ./play.sh      runs ./play.sh REF URI for each read
"""

import argparse
import functools
import itertools
import json
from contextlib import closing

from ...errors import warn
from ...library.actions import Command, open_in_spotify
from ...library.catalog import add_library_argument
from ...library.lookup import Lookup
from ...library.resolver import Resolver
from ...link.connection import listen
from ..options import add_port_argument, positive_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument("--json", action="store_true", help="one JSON object a line")
    parser.add_argument("--open", action="store_true", help="open each item in Spotify")
    parser.add_argument(
        "--exec",
        metavar="COMMAND",
        help="run this, with no shell, adding the ref and the URI (empty if unknown)",
    )
    parser.add_argument("--count", metavar="N", type=positive_number, help="end after this many reads")
    add_library_argument(parser)


def run(args: argparse.Namespace) -> int:
    command = None if args.exec is None else Command(args.exec)
    warn_once = functools.cache(warn)
    resolver = Resolver(args.library, Lookup.from_environment(), warn_once)
    with closing(listen(args.port, warn)) as reads:
        for read in itertools.islice(reads, args.count):
            entry = resolver.resolve(read.ref)
            uri, title = (entry.uri, entry.title) if entry else (None, None)
            if args.json:
                print(json.dumps({**read._asdict(), "uri": uri, "title": title}), flush=True)
            else:
                print(entry.as_line() if entry else read.ref, flush=True)
            if not uri and (args.open or command):
                warn_once(
                    f"{read.ref} is not in the library; add it: spotscan library add URI --ref {read.ref}"
                )
            if uri and args.open:
                open_in_spotify(uri)
            if command:
                command.start(read.ref, uri or "")
    return 0
