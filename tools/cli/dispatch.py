"""The `spotscan` command: picks a module of `commands` and runs it."""

import argparse
import importlib
import io
import os
import pkgutil
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from typing import NoReturn

from ..errors import UserError, escaped, reason, warn
from . import commands

_BAD_INPUT = 2
_INTERRUPTED = 130  # what a shell reports after SIGINT
_PIPE_CLOSED = 141  # and after SIGPIPE

_THREADS_VARIABLE = "OPENBLAS_NUM_THREADS"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # It may quote a file's name, or an address with a password in it.
        super().error(escaped(re.sub(r"://[^\s']+", "://...", message)))


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    _replace_closed_streams()
    # A title or a file name may not fit the console's code page. Only this pair passes anything through.
    can_print_anything = (sys.stdout.encoding, sys.stdout.errors) == ("utf-8", "surrogateescape")
    if isinstance(sys.stdout, io.TextIOWrapper) and not can_print_anything:
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            with _one_thread_for_numpy():
                parser = _parser(words)
            args = parser.parse_args(_arranged(words) or ["--help"])
            return int(args.run(args))
        finally:
            _flush_output()
    except UserError as error:
        warn(str(error))
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        return _PIPE_CLOSED
    except OSError as error:
        warn(f"{escaped(str(error.filename))}: {reason(error)}" if error.filename else reason(error))
        return _BAD_INPUT
    except MemoryError:
        warn("there is not enough memory")
        return _BAD_INPUT


@contextmanager
def _one_thread_for_numpy() -> Iterator[None]:
    """Holds while a command is imported. The matrices here are small, so more threads only cost memory."""
    is_set_by_user = _THREADS_VARIABLE in os.environ
    os.environ.setdefault(_THREADS_VARIABLE, "1")
    try:
        yield
    finally:
        if not is_set_by_user:  # the programs that `listen` starts must not inherit it
            del os.environ[_THREADS_VARIABLE]


def _replace_closed_streams() -> None:
    """After `>&-` Python has no stream, and the next file to be opened would be taken for it."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            stream = open(os.devnull, mode, encoding="utf-8", errors="replace")  # noqa: SIM115
            os.set_inheritable(stream.fileno(), True)
            setattr(sys, name, stream)


def _flush_output() -> None:
    """What cannot be written is dropped, or Python would try again on its way out, and complain."""
    for stream in (sys.stderr, sys.stdout):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
            if stream is sys.stdout:
                raise


def _arranged(words: list[str]) -> list[str]:
    """A command may put its own words in order first, where argparse would misread or repeat them."""
    module = sys.modules.get(f"{commands.__name__}.{words[0]}") if words else None
    return [words[0], *module.arrange(words[1:])] if module and hasattr(module, "arrange") else words


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="spotscan",
        description="Reads Spotify Codes, in picture files or with a camera board.",
        epilog="`spotscan COMMAND --help` gives a command's options and an example.",
    )
    parser.add_argument("--version", action="version", version=f"spotscan {version('spotscan')}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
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
    return parser
