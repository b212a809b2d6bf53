r"""Show or change a scanner's settings, which it keeps through a power cut.

Names and passwords are taken just as they are given. A password can be set, but not read back.

examples:
  spotscan settings                  lists them all
  spotscan settings mode trigger
  spotscan settings suffix '\t'
  spotscan settings wifi_name 'Café #2'
  spotscan settings wifi_password --ask
  spotscan settings --defaults
"""

import argparse
import getpass
import re
import sys

from spotscan.device.settings import NAMES, format_value, is_free_text, is_secret, parse_value

from ...errors import UserError, printable
from ...link.port import Link, Refused, connect
from ..options import add_port_argument

_FLAGS = ("--ask", "--defaults", "--help", "-h")
_SETTING = "# setting "


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="show only this setting")
    parser.add_argument("value", metavar="VALUE", nargs="?", help="set it to this")
    parser.add_argument(
        "--ask", action="store_true", help="ask for VALUE without echo, or read it from a pipe"
    )
    parser.add_argument("--defaults", action="store_true", help="put every setting back; stored scans stay")
    add_port_argument(parser)


def arrange(words: list[str]) -> list[str]:
    """A password may start with a dash or lack its quotes, and argparse would then print it."""
    options: list[str] = []
    texts: list[str] = []
    remaining = iter(words)
    for word in remaining:
        if word == "--":
            texts += remaining
        elif word == "--port":
            options += [word, next(remaining, "--")]
        elif word in _FLAGS or word.startswith("--port="):
            options.append(word)
        else:
            texts.append(word)
    if not any("pass" in text.lower() or is_free_text(text.lower().lstrip("-")) for text in texts):
        return words
    if len(texts) > 2:
        raise UserError("give one NAME and one VALUE. Put a value with spaces in quotes, or use --ask")
    return [*options, "--", *texts]


def run(args: argparse.Namespace) -> int:
    name = (args.name or "").lower()
    if args.defaults and args.name is not None:
        raise UserError("--defaults resets every setting, so it takes no NAME")
    if args.name is not None and not name.isidentifier():
        raise UserError("that is not a setting's name; write NAME, a space, then VALUE")
    if args.ask and (args.name is None or args.value is not None):
        raise UserError("--ask takes a NAME and no VALUE")
    value = _ask(name) if args.ask else args.value
    command = f"get {name}".strip() if value is None else f"set {name} {_written(name, value)}"
    with connect(args.port) as link:
        if args.defaults:
            link.command("defaults")
        try:
            settings = _settings(link, command)
        except Refused as refusal:
            if name in NAMES and name not in _settings(link, "get"):
                raise UserError(
                    f"this scanner's firmware is too old to have {name}. Update it with `spotscan flash`"
                ) from refusal
            raise
    for each, text in settings.items():
        print(printable(f"{each} {_legible(each, text)}"))
    return 0


def _settings(link: Link, command: str) -> dict[str, str]:
    lines = [line.removeprefix(_SETTING) for line in link.command(command) if line.startswith(_SETTING)]
    return {name: text for name, _, text in (line.partition(" ") for line in lines)}


def _ask(name: str) -> str:
    try:
        value = getpass.getpass(f"{name}: ") if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
    except EOFError:
        value = ""
    except UnicodeError:
        raise UserError("what was typed is not text in this terminal's encoding") from None
    if not value:
        raise UserError(f"nothing was typed, so {name} stays. To empty it, give '' as VALUE")
    return value


def _written(name: str, value: str) -> str:
    """The value as the scanner takes it. The shell has taken the user's quotes off."""
    if not is_free_text(name):
        return value if value and value == value.strip(" ") else f'"{value}"'
    # Accented letters go as they are, since four bytes for each of theirs would overfill the line.
    letters = [
        letter
        if letter.isprintable() and not letter.isascii()
        else format_value(letter.encode(errors="surrogateescape"))[1:-1]
        for letter in value
    ]
    text = f'"{"".join(letters)}"'
    try:
        parse_value(name, text)
    except ValueError as error:
        raise UserError(str(error).partition(";")[0]) from None
    return text


def _legible(name: str, text: str) -> str:
    """The scanner writes an accented letter as the escapes of its bytes."""
    if not is_free_text(name) or is_secret(name):
        return text

    def decode(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        return bytes.fromhex(found[1].replace("\\x", "")).decode(errors="backslashreplace")

    return re.sub(r"\\\\|((?:\\x[89a-f][0-9a-f])+)", decode, text)
