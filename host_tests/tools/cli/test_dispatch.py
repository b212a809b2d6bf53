import os
import pkgutil
import shlex
import subprocess
import sys

import pytest

from host_tests.tools.stand_ins import REF, URI
from spotscan.tools.cli import commands

NAMES = [module.name for module in pkgutil.iter_modules(commands.__path__)]
SPOTSCAN = [sys.executable, "-m", "spotscan.tools"]


@pytest.mark.parametrize("name", NAMES)
def test_every_command_has_help_with_an_example(spotscan, name):
    status, out, _ = spotscan(name, "--help")
    assert status == 0
    assert f"spotscan {name}" in out.partition("example")[2]


def test_no_words_list_the_commands(spotscan):
    status, out, _ = spotscan()
    assert status == 0
    assert set(NAMES) <= set(out.split())


def test_an_unknown_command_is_bad_input(spotscan):
    assert spotscan("dance").status == 2


def test_a_closed_pipe_ends_it_quietly(home):
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run([*SPOTSCAN, "encode", "1"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")


@pytest.mark.parametrize("console", ["cp1252", "ascii:surrogateescape"])
def test_a_title_that_the_console_cannot_show_is_escaped(spotscan, monkeypatch, console):
    spotscan("library", "add", URI, "--ref", REF, "--title", "夜")
    monkeypatch.setenv("PYTHONIOENCODING", console)
    assert subprocess.check_output([*SPOTSCAN, "library", "list"]).split()[-1] == rb"\u591c"


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
@pytest.mark.parametrize(
    ("words", "status"),
    [("encode 1 >&-", 0), ("render 1 -o - >&-", 0), ("encode x 2>&-", 2), ("scan <&- 2>&-", 2)],
)
def test_a_closed_stream_is_no_crash(home, words, status):
    result = subprocess.run(f"{shlex.join(SPOTSCAN)} {words}", shell=True, capture_output=True)
    assert (result.returncode, result.stdout, result.stderr) == (status, b"", b"")
