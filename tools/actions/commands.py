"""The user's command lines. They are split into words as a shell would, but never given to one."""

import difflib
import os
import re
import shlex
import shutil
import subprocess
import sys
import threading
from typing import Any

from ..errors import UserError, reason, warn
from ..library.catalog import Entry

_FIELD = re.compile(r"\{(ref|uri|title)\}")
_BATCH_SYNTAX = re.compile(r'[&|<>^%!"\r\n]')


class Command:
    """`option` names the command's origin in messages."""

    def __init__(self, line: str, option: str) -> None:
        self.name, *self._arguments = [line] if shutil.which(line) else _split(line, option)
        found = shutil.which(os.path.expanduser(self.name))
        if not found:
            here = os.path.isfile(self.name)
            advice = "; make it executable and give its folder, as in ./play.sh" if here else ""
            raise UserError(f"{option}: {self.name} is not a program that can be run{advice}")
        self._program = found

    def _start(self, arguments: list[str], card: Entry, **options: Any) -> "subprocess.Popen[bytes] | None":
        try:
            # Windows gives every batch file to its shell, where no quoting is safe.
            is_batch_file = self._program.lower().endswith((".bat", ".cmd"))
            filled_in = [word for word in arguments if word not in self._arguments]
            if is_batch_file and any(map(_BATCH_SYNTAX.search, filled_in)):
                raise ValueError("a batch file would take part of the card's text for a command")
            return subprocess.Popen([self._program, *arguments], stdin=subprocess.DEVNULL, **options)
        except (OSError, ValueError) as error:
            cause = reason(error) if isinstance(error, OSError) else error
            warn(f"cannot run {self.name} for {card.ref}: {cause}")
            return None

    def report_status(self, status: int) -> None:
        if status > 0:  # a signal is the usual way to stop a player
            warn(f"{self.name} ended with status {status}")


class DetachedCommand(Command):
    """Gets the ref and the URI as its last arguments, and is neither waited for nor stopped."""

    def start(self, card: Entry) -> None:
        if process := self._start([*self._arguments, str(card.ref), card.uri], card):
            threading.Thread(target=lambda: self.report_status(process.wait()), daemon=True).start()


class Template(Command):
    """A command in whose arguments {ref}, {uri} and {title} are filled in."""

    def __init__(self, line: str, option: str) -> None:
        super().__init__(line, option)
        for name in re.findall(r"\{(\w+)\}", line):
            meant = difflib.get_close_matches(name.lower(), Entry._fields, n=1)
            if meant and name != meant[0]:
                warn(f"{option}: {{{name}}} is passed on as it is; did you mean {{{meant[0]}}}?")

    def arguments_for(self, card: Entry) -> list[str]:
        arguments = []
        for word in self._arguments:
            filled = _FIELD.sub(lambda field: str(getattr(card, field[1])), word)
            # No option starts with a space, and the text is otherwise unchanged.
            looks_like_option = filled.startswith("-") and not word.startswith("-")
            arguments.append(" " + filled if looks_like_option else filled)
        return arguments

    def start(self, card: Entry, output: int | None) -> "subprocess.Popen[bytes] | None":
        """The process leads a group of its own, so that it can be stopped with all that it starts."""
        return self._start(self.arguments_for(card), card, stdout=output, start_new_session=True)


def _split(line: str, option: str) -> list[str]:
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = ""
    if sys.platform == "win32":
        lexer.escape = ""  # backslashes are in every path
    try:
        words = list(lexer)
    except ValueError as error:
        raise UserError(f"{option}: {str(error).lower()}") from error
    if not words:
        raise UserError(f"{option} needs a command")
    return words
