"""What a scan sets off. Neither action is waited out: a player may run as long as its song."""

import os
import shlex
import shutil
import subprocess
import sys
import threading
import webbrowser
from contextlib import suppress

from ..errors import UserError, reason, warn
from .uris import parse_uri

_HAND_OVER_SECONDS = 2.0  # enough to start the app, should this be the last read; some openers never return


def open_in_spotify(uri: str) -> None:
    checked = parse_uri(uri)

    def hand_over() -> None:
        with suppress(webbrowser.Error, OSError):
            if webbrowser.open(checked):
                return
        warn(f"cannot open {checked}; is the Spotify app installed?")

    thread = threading.Thread(target=hand_over, daemon=True)
    thread.start()
    thread.join(_HAND_OVER_SECONDS)


class Command:
    """A user's command line, split into words as a shell would, but never given to one."""

    def __init__(self, line: str) -> None:
        program, *arguments = [line] if shutil.which(line) else _split(line)
        found = shutil.which(os.path.expanduser(program))
        if not found:
            here = os.path.isfile(program)
            advice = "; make it executable and give its folder, as in ./play.sh" if here else ""
            raise UserError(f"--exec: {program} is not a program that can be run{advice}")
        self._name = program
        self._words = [found, *arguments]

    def start(self, ref: int, uri: str) -> None:
        try:
            process = subprocess.Popen([*self._words, str(ref), uri], stdin=subprocess.DEVNULL)
        except OSError as error:
            warn(f"cannot run {self._name}: {reason(error)}")
            return
        threading.Thread(target=self._report_failure, args=(process,), daemon=True).start()

    def _report_failure(self, process: "subprocess.Popen[bytes]") -> None:
        if process.wait() > 0:  # a signal is the usual way to stop a player
            warn(f"{self._name} ended with status {process.returncode}")


def _split(line: str) -> list[str]:
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = ""
    if sys.platform == "win32":
        lexer.escape = ""  # backslashes are in every path
    try:
        words = list(lexer)
    except ValueError as error:
        raise UserError(f"--exec: {str(error).lower()}") from error
    if not words:
        raise UserError("--exec needs a command")
    return words
