"""The serial commands against the real firmware."""

import json
import os

import pytest
from PIL import Image

from host_tests.tools.stand_ins import REF, URI, Running
from spotscan.tools.cards.drawing import BLACK, WHITE, to_image
from spotscan.tools.cards.layouts import card
from spotscan.tools.pictures.loading import fit_to_camera
from spotscan.tools.virtual import VirtualBoard

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the virtual board needs a pty")

FRAME = fit_to_camera(to_image(card(REF, WHITE, BLACK), 320), 320, 240)


@pytest.fixture
def board(home):
    with VirtualBoard([FRAME]) as board:
        yield board


@pytest.fixture
def on_board(spotscan, board):
    def run(*words):
        status, out, err = spotscan(*words, "--port", board.port)
        assert status == 0, err
        return out

    return run


@pytest.mark.slow
def test_listen_ignores_the_output_settings_and_outlasts_a_reset(on_board, board):
    assert on_board("settings", "prefix", "1") == 'prefix "1"\n'
    assert on_board("settings", "suffix", "") == 'suffix ""\n'
    with Running("listen", "--json", "--port", board.port) as listener:
        assert json.loads(listener.next_line())["ref"] == REF
        board.reset()
        listener.skip_output()
        assert [json.loads(listener.next_line())["ref"] for _ in range(2)] == [REF, REF]
    assert 'prefix ""' in on_board("settings", "--defaults")


def type_into(board, keys):
    with open(os.open(board.port, os.O_WRONLY | os.O_NOCTTY), "wb") as port:
        port.write(keys)


@pytest.mark.parametrize("keys", [b"\x03", b"\x03\x01", b"\x03\x05"], ids=["prompt", "raw", "paste"])
@pytest.mark.slow
def test_a_held_card_comes_once_though_the_scanner_is_stopped_and_restarted(spotscan, keys):
    with VirtualBoard([FRAME], held=0, profile="openmv-h7") as board:
        assert spotscan("listen", "--port", board.port, "--count", 1).out == f"{REF}\n"
        (board.workbench.flash / "spotscan.ini").write_text("lamp = yes")
        with Running("listen", "--events", "--restart", "--port", board.port) as listener:
            assert listener.next_line() == f"read\t{REF}"
            type_into(board, keys)
            listener.await_message("restarting the scanner")
            listener.await_message("lamp takes one of")  # the file is read at a reset
            board.workbench.show(None)
            assert listener.next_line() == f"removed\t{REF}"


def test_other_commands_say_that_the_scanner_is_stopped(spotscan, on_board, board):
    on_board("settings")
    type_into(board, b"\x03")
    assert "prompt. Reset it" in spotscan("settings", "--port", board.port).err


def test_a_blank_board_is_told_to_flash(spotscan):
    with VirtualBoard([], blank=True) as board:
        with Running("listen", "--restart", "--port", board.port) as listener:
            listener.await_message("spotscan is not installed on this board")
        assert "not installed on the board" in spotscan("settings", "--port", board.port).err


def test_stored_scans_move_to_a_file(on_board, spotscan, home):
    spotscan("library", "add", URI, "--ref", REF)
    on_board("settings", "store", "on")
    on_board("listen", "--count", 1)
    on_board("settings", "store", "off")
    assert "erased" in on_board("download")
    assert f"1,{REF},{URI}," in (home / "scans.csv").read_text("utf-8-sig")
    assert "no stored scans" in on_board("download")


def test_focus_and_snapshot(on_board):
    assert [line.isdigit() for line in on_board("focus", "--count", 2).split()] == [True, True]
    on_board("snapshot", "--raw")
    with Image.open("snapshot.png") as picture:
        assert picture.size == (320, 240)
