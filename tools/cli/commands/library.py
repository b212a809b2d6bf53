"""Keep the list that tells `listen` which item a ref stands for, and print it as cards.

A ref is a key in Spotify's database, so the item cannot be worked out from it. `add`
downloads the item's code and reads it. With --image, --ref or --text it stays offline.

examples:
  spotscan library add https://open.spotify.com/track/4uLU6hMCjMI75M1A2tKUQC --title "Our song"
  spotscan library add playlist.csv      adds every track of an exported playlist
  spotscan library add orders.csv --title-column Order
  spotscan library add -                 adds the links that you paste
  spotscan library add --text pause      adds a card that is not a Spotify item
  spotscan library add spotify:track:4uLU6hMCjMI75M1A2tKUQC --image keyring.jpg
  spotscan library cards -o cards.pdf
  spotscan library send                  puts the titles on the scanner
  spotscan library list
  spotscan library remove 57639171874
"""

import argparse
import json
import os
import re
import sys
from pathlib import Path

from tqdm import tqdm

from ...cards.paper import PAPERS
from ...errors import UserError, warn
from ...files import write_atomically
from ...library.adding import Adder, ItemFailed, only_ref
from ...library.catalog import Entry, Library, add_library_argument
from ...library.link_lists import read_list
from ...library.listed import Listed, listed
from ...library.table_columns import NO_CHOICE, Choice
from ...library.uris import TEXT_PREFIX, is_spotify, parse_item
from ...pictures.loading import load_pages
from ...refs import parse_ref
from ..library_send import add_send_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")

    def action(name: str, summary: str, example: str) -> argparse.ArgumentParser:
        command = actions.add_parser(
            name, help=summary, description=summary, epilog=f"example: spotscan library {name} {example}"
        )
        add_library_argument(command)
        return command

    add = action("add", "record which items codes stand for", "spotify:album:ID --image poster.jpg")
    add.add_argument(
        "sources",
        metavar="URI",
        nargs="+",
        help="a spotify: URI, a link, a ref, a file of these (text, CSV or JSON), or - for stdin",
    )
    source = add.add_mutually_exclusive_group()
    source.add_argument("--image", metavar="FILE", help="read the ref from this picture")
    source.add_argument("--ref", metavar="N", help="use this ref")
    add.add_argument(
        "--text",
        action="store_true",
        help="take each URI as your own text, such as a stream, a folder or the word pause",
    )
    add.add_argument("--title", default="", help="the name to show and to print (default: Spotify's)")
    for option, content in (("--column", "links, IDs or refs"), ("--title-column", "titles")):
        add.add_argument(option, metavar="NAME", help=f"a table's column of {content}, by heading or number")
    add.add_argument(
        "--replace",
        action="store_true",
        help="add it even if the ref stands for another item; with --title-column, replace titles too",
    )
    add.set_defaults(action=_add)

    cards = action("cards", "write the library as a PDF of cards to cut out", "-o cards.pdf --paper letter")
    cards.add_argument("keys", metavar="REF|URI", nargs="*", help="print only these (default: all)")
    cards.add_argument("-o", "--output", metavar="FILE.pdf", default="cards.pdf", help="default: cards.pdf")
    cards.add_argument("--paper", type=str.lower, choices=PAPERS, default="a4", help="default: a4")
    cards.add_argument(
        "--font",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help="a TrueType or OpenType font for the titles, tried before the system's; may be repeated",
    )
    cards.set_defaults(action=_cards)

    add_send_arguments(action("send", "put the refs, URIs and titles on the scanner", "--port COM3"))

    show = action("list", "print each ref, URI and title, separated by tabs", "--json")
    show.add_argument("--json", action="store_true", help="print one JSON object on each line")
    show.set_defaults(action=_list)

    remove = action("remove", "delete the rows with a ref, a URI or a card's text", "57639171874")
    remove.add_argument("key", metavar="REF|URI")
    remove.set_defaults(action=_remove)


def run(args: argparse.Namespace) -> int:
    return int(args.action(args))


def _add(args: argparse.Namespace) -> int:
    if re.search("[\ud800-\udfff]", args.title):
        raise UserError("the title is not valid text in this terminal's encoding")
    items = [item for number, source in enumerate(args.sources, 1) for item in _items(source, number, args)]
    if not items:
        raise UserError("there is nothing to add, because the list is empty")
    is_about_one = bool(args.title) or args.ref is not None or args.image is not None
    if is_about_one and len(items) > 1:
        raise UserError(f"--title, --ref and --image describe one item, but {len(items)} were given")
    if len(items) == 1 and items[0].problem:
        raise UserError(": ".join(filter(None, [items[0].place, items[0].problem])))
    adder = Adder(args.library, _warn_above_bar, replace=args.replace)
    if is_about_one or (len(items) == 1 and not items[0].place):
        status = _add_one(items[0], adder, args)
    else:
        try:
            status = _add_many(items, adder, may_retitle=args.replace and args.title_column is not None)
        finally:
            adder.save()
    _load(args)
    return status


def _items(source: str, number: int, args: argparse.Namespace) -> list[Listed]:
    """What one argument names: an item, or the items of a list."""
    choice = Choice(args.column, args.title_column)
    if choice != NO_CHOICE and args.text:
        raise UserError("--text takes whole lines, so it has no columns to name")
    if source == "-":
        if sys.stdin is None:
            raise UserError("there is no stdin to read from")
        if sys.stdin.isatty():
            warn(f"paste the links, then press {'Ctrl-Z and Enter' if os.name == 'nt' else 'Ctrl-D'}")
        return read_list(sys.stdin.buffer.read(), "stdin", warn, is_text=args.text, choice=choice)
    place = f"argument {number}" if len(args.sources) > 1 else ""
    item = listed(place, source, is_text=args.text)
    if (not item.problem and item.ref is None) or args.text:
        return [item]
    if os.path.exists(source) and not os.path.isdir(source):
        return read_list(Path(source).read_bytes(), source, warn, choice=choice)
    if not item.problem:
        return [item]
    if source.lower().endswith((".csv", ".tsv", ".txt", ".json")):
        item = item._replace(problem=f"there is no file named {source}")
    elif "spoti" not in source.lower():
        advice = "nor is it a file of links; to make a card that stands for this text, add --text"
        item = item._replace(problem=f"{item.problem}, {advice}")
    return [item]


def _add_one(item: Listed, adder: Adder, args: argparse.Namespace) -> int:
    uri, ref = item.uri, item.ref
    if ref is not None:
        if args.ref is not None or args.image is not None:
            raise UserError(f"{ref} is a ref itself; to make a card that stands for this text, add --text")
        uri = adder.complete(uri, ref=ref).uri
    elif args.ref is not None:
        ref = parse_ref(args.ref)
    elif args.image is not None:
        ref = only_ref(load_pages(args.image), args.image)
    print(adder.add(uri, args.title.strip() or item.title, ref).as_line())
    return 0


def _add_many(items: list[Listed], adder: Adder, *, may_retitle: bool) -> int:
    done: dict[str, Entry] = {}
    refs_done: set[int] = set()
    failures = 0
    with tqdm(items, unit="item", leave=False, disable=None) as bar:  # it shows only on a terminal
        for number, item in enumerate(bar, 1):
            if bar.disable:
                warn(f"item {number} of {len(items)}")
            try:
                if item.problem:
                    raise ItemFailed(item.problem)
                entry = done.get(item.uri) or adder.complete(item.uri, item.title, item.ref)
                if item.title not in ("", entry.title):
                    entry = _settle_title(item, entry, adder, may_retitle and entry.ref not in refs_done)
            except ItemFailed as error:
                failures += 1
                _warn_above_bar(f"{item.place}: {error}")
            except UserError as error:
                _warn_above_bar(f"{item.place}: {error}")
                raise UserError(
                    f"stopped at item {number} of {len(items)}; run the command again to finish"
                ) from error
            else:
                if entry.ref not in refs_done:
                    with tqdm.external_write_mode():
                        print(entry.as_line(), flush=True)
                done[item.uri] = entry
                refs_done.add(entry.ref)
    adder.save()
    summary = f"{len(done)} of {len(done) + failures} items are in the library"
    warn(f"{summary}; running the command again tries only the rest" if failures else summary)
    return 2 if failures else 0


def _settle_title(item: Listed, entry: Entry, adder: Adder, may_retitle: bool) -> Entry:
    """A code has one title, so two orders of the same song must not go unnoticed."""
    if not entry.title:
        return adder.retitle(entry, item.title)
    if may_retitle:
        _warn_above_bar(f"{item.place}: the title {item.title!r} replaces {entry.title!r}")
        return adder.retitle(entry, item.title)
    _warn_above_bar(
        f"{item.place}: the title {item.title!r} would replace {entry.title!r}, which ref {entry.ref} keeps"
    )
    return entry


def _warn_above_bar(message: str) -> None:
    with tqdm.external_write_mode():
        warn(message)


def _cards(args: argparse.Namespace) -> int:
    from ...cards.pages import Card, card_pages  # the PDF library takes most of a second to import

    if args.output != "-" and not args.output.lower().endswith(".pdf"):
        raise UserError(f"{args.output}: the cards are saved as PDF, so end the name in .pdf")
    library = _load(args)
    if not library.entries:
        raise UserError(f"there are no cards to print, because {_why_empty(args.library, library)}")
    entries = [entry for key in args.keys for entry in _entries_with(_key(key), library, args.library)]
    cards = [Card(entry.ref, entry.title or entry.uri) for entry in entries or library.entries.values()]
    content = card_pages(cards, PAPERS[args.paper], args.font, warn)
    if args.output == "-":
        sys.stdout.buffer.write(content)
    else:
        write_atomically(Path(args.output), content)
        print(args.output)
    return 0 if library.is_whole or args.keys else 1


def _entries_with(key: int | str, library: Library, path: Path) -> list[Entry]:
    entries = [entry for entry in library.entries.values() if key in (entry.ref, entry.uri)]
    if not entries:
        raise UserError(f"{key} is not in {path}")
    return entries


def _list(args: argparse.Namespace) -> int:
    library = _load(args)
    for entry in library.entries.values():
        print(json.dumps(entry._asdict()) if args.json else entry.as_line())
    if not library.entries and not library.problems:
        warn(_why_empty(args.library, library))
    return 0 if library.is_whole else 1


def _remove(args: argparse.Namespace) -> int:
    key = _key(args.key)
    if not args.library.exists():
        raise UserError(f"{args.library} does not exist yet")
    with Library.edit(args.library) as library:
        count = library.remove(key)
        if not count:
            raise UserError(f"{key} is not in {args.library}")
    print(f"removed {count} row{'s' * (count > 1)}")
    return 0


def _key(written: str) -> int | str:
    """A ref, a Spotify URI or a card's text."""
    if written.strip().isdigit():
        return parse_ref(written)
    is_marked = is_spotify(written) or written.lower().startswith(TEXT_PREFIX)
    return parse_item(written if is_marked else TEXT_PREFIX + written)


def _load(args: argparse.Namespace) -> Library:
    library = Library(args.library)
    for problem in library.problems:
        warn(problem)
    return library


def _why_empty(path: Path, library: Library) -> str:
    if library.problems:
        return f"{path} has no row that can be used"
    return f"{path} {'is empty' if path.exists() else 'does not exist yet'}"
