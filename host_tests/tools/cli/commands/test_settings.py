"""`spotscan settings` with network names and passwords."""

import io
import os
import subprocess
import sys

import pytest

SECRET = "hunter22"
HIDDEN = ["# setting wifi_password (hidden)", "# ok"]


@pytest.fixture
def settings(spotscan, port):
    return lambda *words: spotscan("settings", *words, "--port", port.path)


@pytest.mark.parametrize(
    ("value", "sent"),
    [
        (' a "b" #c ;d ', r'" a \"b\" #c ;d "'),
        ('"quoted"', r'"\"quoted\""'),
        (r"a\nb\x41", r'"a\\nb\\x41"'),
        ("-h4cker", '"-h4cker"'),
        ("--pa55--", '"--pa55--"'),
        ("пароль\xa0é", r'"пароль\xc2\xa0é"'),
        ("caf\udce9", r'"caf\xe9"'),
        ("(hidden)", '"(hidden)"'),
        ("", '""'),
    ],
)
def test_a_password_is_taken_as_it_is(settings, port, value, sent):
    port.replies[f"set wifi_password {sent}"] = HIDDEN
    assert settings("wifi_password", value) == (0, "wifi_password (hidden)\n", "")


def test_a_name_is_shown_with_its_accents(settings, port):
    port.replies["get wifi_name"] = [r'# setting wifi_name "Caf\xc3\xa9 \\xc3 \xe9"', "# ok"]
    assert settings("wifi_name").out == r'wifi_name "Café \\xc3 \xe9"' + "\n"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([f"wifi_password={SECRET}"], "not a setting's name"),
        (["--wifi-password", SECRET], "not a setting's name"),
        (["wifi_password", "my", SECRET], "in quotes"),
        (["wifi_password", SECRET, "--ask"], "no VALUE"),
        (["wifi_password", SECRET + "\n"], "no control characters"),
        (["wifi_password", SECRET * 9], "at most 64 bytes"),
        (["wifi_password", SECRET], "restarted during `set wifi_password`"),
    ],
)
def test_no_message_repeats_a_password(settings, port, words, cause):
    port.replies[f'set wifi_password "{SECRET}"'] = ["# ready spotscan 0.2.0 board"]
    status, out, err = settings(*words)
    assert status == 2
    assert cause in err
    assert SECRET not in out + err


def test_a_password_may_come_through_a_pipe_but_an_empty_one_changes_nothing(settings, port, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO(" a b \r\n"))
    port.replies['set wifi_password " a b "'] = HIDDEN
    assert settings("wifi_password", "--ask").status == 0
    assert "nothing was typed" in settings("wifi_password", "--ask").err
    assert len(port.commands) == 1


def test_a_terminal_does_not_echo_the_password(port):
    port.replies[f'set wifi_password "{SECRET}"'] = HIDDEN
    near, far = os.openpty()
    command = [
        sys.executable,
        "-m",
        "spotscan.tools",
        "settings",
        "wifi_password",
        "--ask",
        "--port",
        port.path,
    ]
    with subprocess.Popen(command, stdin=far, stdout=far, stderr=far, start_new_session=True) as process:
        os.close(far)
        shown = b""
        for prompt, answer in ((b"wifi_password: ", SECRET + "\n"), (b"(hidden)", "")):
            while prompt not in shown:
                shown += os.read(near, 100)
            os.write(near, answer.encode())
    os.close(near)
    assert process.returncode == 0
    assert SECRET.encode() not in shown
