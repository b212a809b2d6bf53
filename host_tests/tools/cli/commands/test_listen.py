import json
import shlex
import signal
import subprocess
import sys

import pytest

from host_tests.tools.stand_ins import OTHER_REF, OTHER_URI, PATIENCE_SECONDS, REF, URI, Running, sealed
from spotscan.tools.library.lookup import TOKEN_VARIABLE

ECHO = shlex.join([sys.executable, "-c", "import sys; print(sys.argv[1:])"])


def reads_on_request(port, *refs):
    lines = [line for n, ref in enumerate(refs, 1) for line in (ref, sealed(f"read {n} {ref} 160 120 1"))]
    port.replies["checked on"] = ["# ok", *lines]


def test_prints_the_ref_and_what_the_library_knows(spotscan, port):
    spotscan("library", "add", URI, "--ref", REF, "--title", "Our song")
    reads_on_request(port, REF, OTHER_REF)
    status, out, _ = spotscan("listen", "--port", port.path, "--count", 2)
    assert (status, out) == (0, f"{REF}\t{URI}\tOur song\n{OTHER_REF}\n")


def test_json(spotscan, port):
    reads_on_request(port, REF)
    out = spotscan("listen", "--port", port.path, "--count", 1, "--json").out
    assert json.loads(out) == {"ref": REF, "x": 160, "y": 120, "corrected": 1, "uri": None, "title": None}


@pytest.fixture
def desktop(home, monkeypatch):
    """A display, and openers that only write down how they were called."""
    if sys.platform != "linux":
        pytest.skip("other systems have their own openers")
    for name in ("xdg-open", "www-browser"):
        (home / name).write_text(f'#!/bin/sh\necho {name} "$@" >> opened\nexit $OPENER_STATUS\n')
        (home / name).chmod(0o755)
    for name, value in {"PATH": str(home), "DISPLAY": ":9", "TERM": "xterm", "OPENER_STATUS": "0"}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setattr("spotscan.tools.actions.opener._HAND_OVER_SECONDS", PATIENCE_SECONDS)
    (home / "library.csv").write_text(f"ref,uri\n{REF},{URI}\n5,text:https://radio.invalid/live\n")
    (home / "opened").touch()
    return home / "opened"


def test_opens_only_spotify_items(spotscan, port, desktop):
    reads_on_request(port, OTHER_REF, REF, 5, OTHER_REF)
    err = spotscan("listen", "--port", port.path, "--count", 4, "--open").err
    assert desktop.read_text() == f"xdg-open {URI}\n"
    assert err.count(f"{OTHER_REF} is not in the library") == 1
    assert "5 is not a Spotify item" in err


@pytest.mark.parametrize(
    ("variable", "value", "message", "calls"),
    [
        ("DISPLAY", "", "there is no display", 0),
        ("PATH", "nowhere", "xdg-open is not installed", 0),
        ("OPENER_STATUS", "4", f"cannot open {URI}", 1),
    ],
)
def test_open_says_why_nothing_opened(spotscan, port, desktop, monkeypatch, variable, value, message, calls):
    monkeypatch.setenv(variable, value)
    reads_on_request(port, REF)
    status, out, err = spotscan("listen", "--port", port.path, "--count", 1, "--open")
    assert (status, out, desktop.read_text()) == (0, f"{REF}\t{URI}\n", f"xdg-open {URI}\n" * calls)
    assert message in err


def test_it_ends_when_its_output_is_no_longer_read(port):
    reads_on_request(port, REF)
    command = sys.executable, "-m", "spotscan.tools", "listen", "--port", port.path
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as listener:
        try:
            assert listener.stdout.readline() == f"{REF}\n"
            port.replies["checked on"] = ["# ok"]
            listener.stdout.close()
            assert listener.wait(PATIENCE_SECONDS) == 141
        finally:
            listener.kill()


def test_a_named_library_that_is_missing_is_reported_once(spotscan, port):
    reads_on_request(port, REF, OTHER_REF)
    status, _, err = spotscan("listen", "--port", port.path, "--count", 2, "--library", "typo.csv")
    assert (status, err.count("typo.csv does not exist")) == (0, 1)


def test_the_default_library_is_optional(spotscan, port, home, monkeypatch):
    monkeypatch.delenv("SPOTSCAN_LIBRARY")
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: home)
    reads_on_request(port, REF)
    assert "library" not in spotscan("listen", "--port", port.path, "--count", 1).err.replace(str(home), "")


def test_the_commands_of_a_jukebox(spotscan, port, home):
    def log(words):
        return f"""sh -c 'echo "$*" >> log' sh {words}"""

    (home / "library.csv").write_text(f"ref,uri,title\n{REF},{URI},Ours\n5,text:pause,\n6,text:Kids/Songs,\n")
    reads_on_request(port, REF, 5, OTHER_REF, REF, 6)
    hooks = "--on-read", log("clear"), "--on-read", log("add {uri}"), "--on-repeat", log("resume {title}")
    options = "--port", port.path, "--count", 5, "--known-only", "--on-text", "pause", log("toggle")
    assert spotscan("listen", *options, *hooks).status == 0
    logged = (home / "log").read_text().splitlines()
    assert logged == ["clear", f"add {URI}", "toggle", "resume Ours", "clear", "add Kids/Songs"]


def test_a_removal_pauses_only_the_card_that_is_playing(spotscan, port, home):
    (home / "library.csv").write_text("ref,uri\n1,text:a\n2,text:b\n3,text:louder\n")
    lines = ["read 1 1 0 0 0", "read 2 2 0 0 0", "removed 1", "read 3 9 0 0 0", "removed 9"]
    lines += ["read 4 3 0 0 0", "removed 3", "removed 2", "read 5 1 0 0 0"]
    port.replies["checked on"] = ["# ok", *map(sealed, lines)]
    log = """sh -c 'echo "$*" >> log' sh"""
    hooks = "--on-read", f"{log} play {{uri}}", "--on-remove", f"{log} pause {{uri}}"
    options = "--port", port.path, "--count", 5, "--known-only", "--on-text", "louder", f"{log} louder"
    assert "removed" not in spotscan("listen", *options, *hooks).out
    assert (home / "log").read_text().splitlines() == ["play a", "play b", "louder", "pause b", "play a"]


def test_events(spotscan, port):
    spotscan("library", "add", URI, "--ref", REF)
    lines = f"read 1 {REF} 160 120 1", f"removed {REF}", f"read 2 {OTHER_REF} 160 120 1"
    port.replies["checked on"] = ["# ok", *map(sealed, lines)]
    options = "listen", "--port", port.path, "--count", 2, "--events"
    assert spotscan(*options).out == f"read\t{REF}\t{URI}\nremoved\t{REF}\t{URI}\nread\t{OTHER_REF}\n"
    first, second, _ = map(json.loads, spotscan(*options, "--json").out.splitlines())
    assert first == {"event": "read", "ref": REF, "x": 160, "y": 120, "corrected": 1, "uri": URI, "title": ""}
    assert second == first | {"event": "removed", "x": None, "y": None, "corrected": None}


def test_what_a_command_prints_stays_out_of_the_json(port):
    reads_on_request(port, REF)
    with Running(
        "listen", "--port", port.path, "--count", 1, "--json", "--on-read", "echo {ref}:{uri}:"
    ) as run:
        run.await_message(f"{REF}::")
        assert [json.loads(line)["ref"] for line in iter(run.next_line, None)] == [REF]


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT"])
def test_a_player_does_not_outlive_listen(port, name):
    number = getattr(signal, name)
    reads_on_request(port, REF)
    player = """sh -c 'trap "" TERM; sleep 100 & echo playing >&2; wait'"""
    with Running("listen", "--port", port.path, "--on-read", player) as listener:
        listener.await_message("playing")
        listener.process.send_signal(number)
        assert listener.process.wait() == (130 if name == "SIGINT" else -number)
        # The output ends only when the player and its child, which share it, have both gone.
        assert list(iter(listener.next_line, None)) == [str(REF)]


def test_a_failing_look_up_is_explained_once_and_scanning_goes_on(spotscan, port, web_server, monkeypatch):
    monkeypatch.setenv(TOKEN_VARIABLE, "secret-token")
    web_server.answer(500, b"secret-token")
    reads_on_request(port, REF, OTHER_REF, REF)
    status, out, err = spotscan("listen", "--port", port.path, "--count", 3)
    assert (status, out.split()) == (0, [str(REF), str(OTHER_REF), str(REF)])
    assert err.count("HTTP 500") == 1
    assert "secret-token" not in err


def test_the_command_gets_its_words_as_text_and_no_token(spotscan, port, web_server, monkeypatch):
    monkeypatch.setenv(TOKEN_VARIABLE, "secret-token")
    web_server.answer(200, json.dumps({"target": OTHER_URI}).encode())
    script = f"import os, sys; print(sys.argv[1:], os.environ.get('{TOKEN_VARIABLE}'))"
    reads_on_request(port, REF)
    command = shlex.join([sys.executable, "-c", script]) + " $HOME ; *"
    with Running("listen", "--port", port.path, "--count", 1, "--exec", command) as listener:
        assert listener.next_line() == f"{REF}\t{OTHER_URI}"
        assert listener.next_line() == f"['$HOME', ';', '*', '{REF}', '{OTHER_URI}'] None"
    assert spotscan("library", "list").out == f"{REF}\t{OTHER_URI}\n"


def test_a_mute_port_is_waited_for_and_survives_unplugging(spotscan, port):
    port.is_mute = True
    port.unplug()
    with Running("listen", "--port", port.path, "--exec", ECHO) as listener:
        listener.await_message("waiting")
        port.plug_in()
        listener.await_message("listening on")
        port.say("57639cam_hal: EV-VSYNC-OVF", "171874", OTHER_REF)
        assert [listener.next_line(), listener.next_line()] == [str(OTHER_REF), f"['{OTHER_REF}', '']"]
        port.unplug()
        listener.await_message("lost")
        spotscan("library", "add", URI, "--ref", REF)
        port.plug_in()
        listener.await_message("listening on")
        port.say(REF)
        assert [listener.next_line(), listener.next_line()] == [f"{REF}\t{URI}", f"['{REF}', '{URI}']"]
        listener.process.send_signal(signal.SIGINT)
        assert listener.next_line() is None
        assert listener.process.wait() == 130


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--exec", "no-such-player --loud"], "no-such-player is not a program"),
        (["--exec", "'open"], "no closing quotation"),
        (["--exec", " "], "needs a command"),
        (["--on-read", "{uri}"], "--on-read: {uri} is not a program"),
        (["--on-text", "", "echo"], "text is empty"),
        (["--count", "0"], "1 or more"),
    ],
)
def test_bad_options(spotscan, port, words, cause):
    status, _, err = spotscan("listen", "--port", port.path, *words)
    assert status == 2
    assert cause in err


def test_a_file_that_is_no_port_is_an_error(spotscan, home):
    (home / "notes.txt").touch()
    status, _, err = spotscan("listen", "--port", "notes.txt")
    assert status == 2
    assert "as a serial port" in err
