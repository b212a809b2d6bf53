import os
import select
import shlex
import time

import pytest

from host_tests.tools.stand_ins import PATIENCE_SECONDS, REF, URI
from spotscan.tools.actions import processes, runner
from spotscan.tools.actions.backlog import Event
from spotscan.tools.actions.commands import Template
from spotscan.tools.actions.runner import Hooks, Runner
from spotscan.tools.library.catalog import Entry

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the commands are shell scripts")

A, B, PAUSE = Entry(1, "a"), Entry(2, "b"), Entry(3, "pause")


def script(text):
    return Template(f"sh -c {shlex.quote(text)} sh {{uri}}", "--on-read")


class Output:
    """A pipe for the commands' stdout. It ends only when all of them, and their children, have gone."""

    def __init__(self):
        self._reader, self.writer = os.pipe()

    def next_line(self):
        line = b""
        while not line.endswith(b"\n"):
            assert select.select([self._reader], [], [], PATIENCE_SECONDS)[0]
            if not (byte := os.read(self._reader, 1)):
                return None
            line += byte
        return line.decode().strip()

    def rest(self):
        os.close(self.writer)
        lines = list(iter(self.next_line, None))
        os.close(self._reader)
        return lines


@pytest.fixture
def output(monkeypatch):
    monkeypatch.setattr(runner, "PATIENCE_SECONDS", PATIENCE_SECONDS)
    return Output()


def lines_after(output, hooks, *events):
    with Runner.start(hooks, output.writer) as running:
        for event in events:
            running.handle(*event)
    return output.rest()


@pytest.mark.parametrize(
    ("words", "title", "arguments"),
    [
        ("{ref} {uri} {title}", "a b; $(c) 'd", [str(REF), URI, "a b; $(c) 'd"]),
        ("'Now: {title}' {title}", "{uri} \\1", ["Now: {uri} \\1", "{uri} \\1"]),
        ("{title} --title={title} -t{title}", "--help", [" --help", "--title=--help", "-t--help"]),
        ("{title} {title}-x", "", ["", " -x"]),
        ("""'{"ref": {ref}}' {other}""", "", [f'{{"ref": {REF}}}', "{other}"]),
    ],
)
def test_fields_are_filled_in_within_each_word(words, title, arguments):
    assert Template(f"echo {words}", "--on-read").arguments_for(Entry(REF, URI, title)) == arguments


def test_a_misspelt_field_is_pointed_out(capsys):
    Template("echo {url} {print} {title}", "--on-read")
    assert (
        capsys.readouterr().err == "spotscan: --on-read: {url} is passed on as it is; did you mean {uri}?\n"
    )


def test_a_batch_file_gets_no_text_that_its_shell_would_run(tmp_path, capsys):
    (tmp_path / "play.bat").touch(0o755)
    assert Template(f"{tmp_path}/play.bat {{title}}", "--on-read").start(Entry(1, "", "R&B"), None) is None
    assert "batch file" in capsys.readouterr().err


def test_commands_run_in_the_order_of_their_events(output):
    hooks = Hooks([script("sleep 0.1; echo clear"), script("echo add $1")], [script("echo pause $1")])
    lines = lines_after(output, hooks, ("read", A), ("removed", A), ("read", B))
    assert lines == ["clear", "add a", "pause a", "clear", "add b"]


def test_a_card_with_its_own_command_runs_no_other(output):
    hooks = Hooks(
        [script("echo play")],
        [script("echo lift")],
        [script("echo resume")],
        {"pause": [script("echo toggle")]},
    )
    lines = lines_after(output, hooks, ("read", A), ("read", PAUSE), ("removed", PAUSE), ("read", A))
    assert lines == ["play", "toggle", "resume"]


def test_a_failure_is_reported_and_the_card_is_tried_afresh(output, capsys):
    hooks = Hooks([script("exit 3"), script("echo play")], on_repeat=[script("echo resume")])
    assert lines_after(output, hooks, ("read", A), ("read", A)) == ["play", "play"]
    assert capsys.readouterr().err.count("sh ended with status 3") == 2


def test_a_hung_command_is_passed_over_and_does_not_outlive_the_runner(output, monkeypatch):
    monkeypatch.setattr(runner, "PATIENCE_SECONDS", 0.05)
    monkeypatch.setattr(processes, "GRACE_SECONDS", 0.05)
    with Runner.start(
        Hooks([script("trap '' TERM; sleep 100"), script("echo $1")]), output.writer
    ) as running:
        for card in (A, B):
            running.handle("read", card)
            assert output.next_line() == card.uri
    assert output.rest() == []


@pytest.mark.parametrize("in_background", ["", "&"])
def test_a_player_lasts_until_the_next_card(output, monkeypatch, in_background):
    monkeypatch.setattr(runner, "PATIENCE_SECONDS", 0.05)
    player = script(f"(trap 'echo stop $1; exit' TERM; sleep 100 & echo play $1; wait) {in_background}")
    with Runner.start(Hooks([player], [script("echo lift $1")]), output.writer) as running:
        running.handle("read", A)
        assert output.next_line() == "play a"
        running.handle("removed", A)
        assert output.next_line() == "lift a"
        running.handle("read", B)
        assert [output.next_line(), output.next_line()] == ["stop a", "play b"]
    assert output.rest() == ["stop b"]


@pytest.fixture
def late(output, monkeypatch, tmp_path):
    """Gives events to a runner whose first command hangs until they are all overdue. Returns the output."""
    gate = tmp_path / "gate"
    os.mkfifo(gate)
    hooks = Hooks(
        [script(f"echo clear $1; test $1 != hang || cat {gate}"), script("echo add $1")],
        [script("echo pause $1")],
        [script("echo resume $1")],
        {"pause": [script("echo toggle")]},
    )

    def run(*events):
        with Runner.start(hooks, output.writer) as running:
            running.handle("read", Entry(9, "hang"))
            assert output.next_line() == "clear hang"
            for event in events:
                running.handle(*event)
            monkeypatch.setattr(Event, "age", 2 * PATIENCE_SECONDS)
            gate.write_text("")
        return output.rest()

    return run


def test_a_late_runner_goes_on_to_the_last_card(late, capsys):
    lines = late(("read", A), ("read", PAUSE), ("removed", A), ("read", B), ("removed", B))
    assert lines == ["toggle", "clear b", "add b", "pause b"]
    assert "due for 9, 1 are left out" in capsys.readouterr().err


def test_a_card_whose_commands_were_left_out_is_no_repeat(late):
    assert late(("read", A), ("removed", A), ("read", A)) == ["clear a", "add a"]


def test_nothing_of_the_last_card_is_left_out(late):
    assert late(("read", PAUSE), ("removed", Entry(9, "hang"))) == ["add hang", "toggle", "pause hang"]


def test_failed_commands_are_retried_until_they_succeed(output, monkeypatch, tmp_path):
    monkeypatch.setattr(runner, "RETRY_SECONDS", 0)
    hooks = Hooks([script(f"test -e {tmp_path}/up && echo play $1 || ! echo refused")])
    with Runner.start(hooks, output.writer, may_retry=True) as running:
        running.handle("read", A)
        assert [output.next_line(), output.next_line()] == ["refused", "refused"]
        (tmp_path / "up").touch()
        assert set(iter(output.next_line, "play a")) <= {"refused"}
        time.sleep(0.5)
    assert output.rest() == []


def test_a_card_that_was_removed_is_not_retried(output, monkeypatch):
    monkeypatch.setattr(runner, "RETRY_SECONDS", 0)
    with Runner.start(
        Hooks([script("exit 1")], [script("echo lift")]), output.writer, may_retry=True
    ) as running:
        running.handle("read", A)
        running.handle("removed", A)
        assert output.next_line() == "lift"
        monkeypatch.setattr(Template, "start", lambda *_: os.write(output.writer, b"again\n") and None)
        time.sleep(0.5)
    assert output.rest() == []
