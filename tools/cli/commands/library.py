"""Keep the list that tells `listen` which item a ref stands for.

A ref is a key in Spotify's database, so the item cannot be worked out from it. `add`
downloads the item's code and reads it; with --image or --ref it stays offline.

examples:
  spotscan library add https://open.spotify.com/track/4uLU6hMCjMI75M1A2tKUQC --title "Our song"
  spotscan library add spotify:track:4uLU6hMCjMI75M1A2tKUQC --image keyring.jpg
  spotscan library list
  spotscan library remove 57639171874
"""

import argparse
import json
import re

from PIL import Image

from ...errors import UserError, warn
from ...library.catalog import Entry, Library, add_library_argument
from ...library.official_code import download_code
from ...library.uris import parse_uri
from ...pictures.finding import search
from ...pictures.loading import load_picture
from ...refs import parse_ref


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")

    def action(name: str, summary: str, example: str) -> argparse.ArgumentParser:
        command = actions.add_parser(
            name, help=summary, description=summary, epilog=f"example: spotscan library {name} {example}"
        )
        add_library_argument(command)
        return command

    add = action("add", "record which item a code stands for", "spotify:album:ID --image poster.jpg")
    add.add_argument("uri", metavar="URI", help="a spotify: URI or an open.spotify.com link")
    source = add.add_mutually_exclusive_group()
    source.add_argument("--image", metavar="FILE", help="read the ref from this picture")
    source.add_argument("--ref", metavar="N", help="use this ref")
    add.add_argument("--title", default="", help="a name for your own use")
    add.add_argument("--replace", action="store_true", help="even if the ref stands for another item")
    add.set_defaults(action=_add)

    show = action("list", "print ref, URI and title, separated by tabs", "--json")
    show.add_argument("--json", action="store_true", help="one JSON object a line")
    show.set_defaults(action=_list)

    remove = action("remove", "delete the rows with a ref or a URI", "57639171874")
    remove.add_argument("key", metavar="REF|URI")
    remove.set_defaults(action=_remove)


def run(args: argparse.Namespace) -> int:
    return int(args.action(args))


def _add(args: argparse.Namespace) -> int:
    uri = parse_uri(args.uri)
    if re.search("[\ud800-\udfff]", args.title):
        raise UserError("the title is not valid text in this terminal's encoding")
    if args.ref is not None:
        ref = parse_ref(args.ref)
    elif args.image is not None:
        ref = _only_ref(load_picture(args.image), args.image)
    else:
        ref = _only_ref(download_code(uri), "the downloaded picture")
    with Library.edit(args.library) as library:
        library.add(Entry(ref, uri, args.title.strip()), replace=args.replace)
    print(_load(args).entries[ref].as_line())
    return 0


def _list(args: argparse.Namespace) -> int:
    library = _load(args)
    for entry in library.entries.values():
        print(json.dumps(entry._asdict()) if args.json else entry.as_line())
    if not library.entries and not library.problems:
        warn(f"{args.library} {'is empty' if args.library.exists() else 'does not exist yet'}")
    return 0 if library.is_whole else 1


def _remove(args: argparse.Namespace) -> int:
    key = parse_ref(args.key) if args.key.strip().isdigit() else parse_uri(args.key)
    with Library.edit(args.library) as library:
        count = library.remove(key)
        if not count:
            raise UserError(f"{key} is not in {args.library}")
    print(f"removed {count} row{'s' * (count > 1)}")
    return 0


def _load(args: argparse.Namespace) -> Library:
    library = Library(args.library)
    for problem in library.problems:
        warn(problem)
    return library


def _only_ref(picture: Image.Image, name: str) -> int:
    refs = sorted({code.ref for code in search(picture)})
    if not refs:
        raise UserError(f"no code was found in {name}")
    if len(refs) > 1:
        raise UserError(f"{name} has several codes; choose one with --ref: {', '.join(map(str, refs))}")
    return refs[0]
