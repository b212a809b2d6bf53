import json
import shlex
import signal
import sys

import pytest

from host_tests.tools.stand_ins import OTHER_REF, OTHER_URI, REF, URI, Running, sealed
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


def test_opens_only_what_has_a_uri(spotscan, port, monkeypatch):
    opened = []
    monkeypatch.setattr("webbrowser.open", lambda uri: opened.append(uri) or True)
    spotscan("library", "add", URI, "--ref", REF)
    reads_on_request(port, OTHER_REF, REF, OTHER_REF)
    err = spotscan("listen", "--port", port.path, "--count", 3, "--open").err
    assert opened == [URI]
    assert err.count(f"{OTHER_REF} is not in the library") == 1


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
