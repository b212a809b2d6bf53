r"""Show or change a scanner's settings, which it keeps through a power cut.

examples:
  spotscan settings                  lists them all
  spotscan settings mode trigger
  spotscan settings suffix '\t'
  spotscan settings --defaults
"""

import argparse

from spotscan.device.settings import NAMES

from ...errors import UserError, printable
from ...link.port import Refused, connect
from ..options import add_port_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="show only this setting")
    parser.add_argument("value", metavar="VALUE", nargs="?", help="set it to this")
    parser.add_argument("--defaults", action="store_true", help="put every setting back; stored scans stay")
    add_port_argument(parser)


def run(args: argparse.Namespace) -> int:
    if args.defaults and args.name is not None:
        raise UserError("--defaults resets every setting, so it takes no NAME")
    if args.name is not None and not args.name.isidentifier():
        raise UserError(f"{args.name!r} is not a setting's name; write NAME, a space, then VALUE")
    with connect(args.port) as link:
        if args.defaults:
            link.command("defaults")
        name = args.name or ""
        try:
            reply = link.command(
                f"get {name}".strip() if args.value is None else f"set {name} {_quoted(args.value)}"
            )
        except Refused as refusal:
            if name.lower() in NAMES and f"there is no setting {name.lower()}" in str(refusal):
                raise UserError(
                    f"this scanner's firmware is too old to have {name}. Update it with `spotscan flash`"
                ) from refusal
            raise
    for line in reply:
        if line.startswith("# setting "):
            print(printable(line.removeprefix("# setting ")))
    return 0


def _quoted(value: str) -> str:
    """The shell has taken the user's quotes off, and the scanner would trim the spaces."""
    return value if value and value == value.strip(" ") else f'"{value}"'
