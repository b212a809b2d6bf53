"""`spotscan library send`: puts the library's refs, titles and URIs on the scanner."""

import argparse

from tqdm import tqdm

from ..errors import UserError, warn
from ..library.catalog import Library
from ..library.title_list import build_list
from ..link.port import Link, LinkLost, NoAnswer, connect
from ..link.sending import clear_list, send_list
from .options import add_port_argument

_STEPS = 10  # in which progress is told where there is no terminal
_QUICK_BYTES = 20_000  # a shorter list is sent in a moment


def add_send_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument("--clear", action="store_true", help="remove the scanner's list instead")
    parser.set_defaults(action=_send)


def _send(args: argparse.Namespace) -> int:
    if args.clear:
        with connect(args.port) as link:
            clear_list(link)
        print("the scanner has no list now")
        return 0
    library = Library(args.library)
    for problem in library.problems:
        warn(problem)
    count = len(library.entries)
    if not count:
        state = "has no items" if args.library.exists() else "does not exist yet"
        raise UserError(f"there is nothing to send, because {args.library} {state}")
    content = build_list(library.entries.values())
    with connect(args.port) as link:
        try:
            _send_with_progress(link, content)
        except (LinkLost, NoAnswer) as error:
            raise UserError(f"{error}. Until a list has arrived whole, the old one stays") from error
    print(f"sent {count} item{'s' * (count > 1)}")
    return 0 if library.is_whole else 1


def _send_with_progress(link: Link, content: bytes) -> None:
    sent = 0

    def note_progress(count: int) -> None:
        nonlocal sent
        before, after = ((_STEPS * done) // len(content) for done in (sent, sent + count))
        sent += count
        bar.update(count)
        if bar.disable and after > before and len(content) > _QUICK_BYTES:
            warn(f"{(100 * after) // _STEPS}% sent")

    with tqdm(total=len(content), unit="B", unit_scale=True, leave=False, disable=None) as bar:
        send_list(link, content, note_progress)
