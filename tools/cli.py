"""The `spotscan` command: picks a module of `commands` and runs it."""

import argparse
import importlib
import pkgutil
import sys
from collections.abc import Sequence

from . import commands
from .errors import UserError


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="spotscan")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    words = list(sys.argv[1:] if argv is None else argv)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    # Importing only the chosen command keeps start-up quick.
    for name in words[:1] if words and words[0] in names else names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        manual = module.__doc__ or ""
        command = subparsers.add_parser(
            name,
            help=manual.partition("\n")[0],
            description=manual,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    args = parser.parse_args(words)
    try:
        return int(args.run(args))
    except UserError as error:
        print(f"spotscan: {error}", file=sys.stderr)
        return 2
