"""`spotscan library send`, and what `simulate` shows of a scanner that stands alone."""

import os
import select
import threading
import time
import tty
from contextlib import contextmanager

import pytest

from host_tests.device.rig import A
from host_tests.handheld.helpers import ORDERS, await_true, many_entries, put_list, screen, shows
from host_tests.tools.stand_ins import Running
from host_tests.tools.virtual.running import frames
from spotscan.tools.library.title_list import build_list
from spotscan.tools.link.port import Link
from spotscan.tools.virtual import VirtualBoard
from spotscan.tools.virtual.board_files import has_native_code


def write_library(home, entries):
    rows = [",".join(map(str, entry)) for entry in entries]
    (home / "library.csv").write_text("\n".join(["ref,uri,title", *rows]), "utf-8")


@contextmanager
def cable(board, path, meddle):
    """A port at `path`. `meddle` turns what the PC sends into what arrives, or gives None to drop it."""
    is_done = threading.Event()

    def carry():
        far = os.open(board.port, os.O_RDWR | os.O_NOCTTY)
        while not is_done.is_set():
            near, client = os.openpty()
            tty.setraw(client)
            path.symlink_to(os.ttyname(client))
            is_plugged.set()
            while not is_done.is_set():
                readable = select.select([near, far], [], [], 0.05)[0]
                if far in readable:
                    os.write(near, os.read(far, 4096))
                if near in readable:
                    sent = os.read(near, 4096)
                    passed = meddle(sent)
                    os.write(far, passed or sent)
                    if passed is None:
                        break
            path.unlink()
            os.close(near)
            os.close(client)
            time.sleep(0.3)
        os.close(far)

    is_plugged = threading.Event()
    thread = threading.Thread(target=carry, daemon=True)
    thread.start()
    is_plugged.wait()
    try:
        yield path
    finally:
        is_done.set()
        thread.join()


def once(sign, change):
    def meddle(data):
        if sign in data and not meddle.is_done:
            meddle.is_done = True
            return change(data)
        return data

    meddle.is_done = False
    return meddle


@pytest.mark.slow
def test_a_list_arrives_despite_a_garbled_line_and_a_pulled_cable_keeps_it(spotscan, home):
    entries = many_entries(250)
    write_library(home, entries)
    with VirtualBoard(frames("A"), held=0) as board:
        file = board.workbench.flash / "spotscan.lst"
        garble = once(b"data 330 ", lambda data: data.replace(b"330 ", b"330 A"))
        with cable(board, home / "port", garble) as port:
            status, out, err = spotscan("library", "send", "--port", port)
        assert (status, out, err.count("% sent"), garble.is_done) == (0, "sent 250 items\n", 10, True)
        write_library(home, entries[:100])
        with cable(board, home / "port", once(b"data 660 ", lambda _: None)) as port:
            status, _, err = spotscan("library", "send", "--port", port)
        assert status == 2 and "the old one stays" in err
        assert file.read_bytes() == build_list(entries)
        assert spotscan("library", "send", "--clear", "--port", board.port).status == 0
        assert not list(file.parent.glob("spotscan.[ln]*"))


def test_an_empty_library_and_old_firmware_are_named(spotscan, home, port):
    assert "does not exist yet" in spotscan("library", "send", "--port", port.path).err
    write_library(home, ORDERS)
    assert "too old to keep titles" in spotscan("library", "send", "--port", port.path).err
    assert not port.commands


@pytest.mark.slow
@pytest.mark.skipif(not has_native_code(), reason="this MicroPython cannot load native code")
def test_flash_keeps_the_list_though_the_keyboard_drops_the_port_at_a_soft_reset(spotscan, home):
    with VirtualBoard(frames("A"), powered=False, profile="xiao-esp32s3") as board:
        put_list(board.workbench.folder)
        (board.workbench.flash / "spotscan.ini").write_text("keyboard = us")
        board.reset()
        drop = once(b"\x04", lambda _: None)
        with cable(board, home / "port", drop) as port:
            status, _, err = spotscan("flash", "--port", port, "--board", "xiao-esp32s3")
        assert (status, drop.is_done) == (0, True), err
        with Link(board.port) as link:
            assert "# info titles 2" in link.command("info")


@pytest.mark.slow
def test_simulate_keeps_the_screen_and_the_keys_in_files(spotscan, home):
    spotscan("render", A, "-o", "card.png")
    watch = "--screen", "oled.png", "--typed", "keys.txt"
    with Running("simulate", "--link", "port", "--hold", "card.png", *watch) as board:
        assert board.next_line() == "port"
        with Link("port") as link:
            for command in ("set display sh1106", "set keyboard azerty", "trigger"):
                link.command(command)
        await_true(
            lambda: shows("oled.png", screen(str(A))) and (home / "keys.txt").read_text().endswith("\n")
        )
    assert set((home / "keys.txt").read_text().split()) == {str(A)}
