"""A port that resets its board easily, vanishes at any step, or is shared with a child process."""

import errno
import os
import struct
import subprocess
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest
from serial.tools import list_ports

from spotscan.tools.link.connection import listen
from spotscan.tools.link.port import Link, PortAbsent, close_port, find_port, open_port

fcntl = pytest.importorskip("fcntl")
termios = pytest.importorskip("termios")


class InterruptedListening(Exception):
    pass


class UsbAdapter:
    """The modem lines of an ESP32 board's adapter. Two transistors reset it on RTS without DTR."""

    def __init__(self, ioctl):
        self._ioctl = ioctl
        self.lines = termios.TIOCM_DTR | termios.TIOCM_RTS  # Linux asserts both as the port opens
        self.resets = 0

    def ioctl(self, descriptor, request, *arguments):
        if request not in (termios.TIOCMBIS, termios.TIOCMBIC):
            return self._ioctl(descriptor, request, *arguments)
        [mask] = struct.unpack("I", arguments[0])
        self.lines = self.lines | mask if request == termios.TIOCMBIS else self.lines & ~mask
        self.resets += self.lines == termios.TIOCM_RTS


def fail_once(monkeypatch, call):
    """As a terminal call does once its device is unplugged."""
    real = getattr(termios, call)

    def fail(*_):
        monkeypatch.setattr(termios, call, real)
        raise termios.error(errno.EIO, os.strerror(errno.EIO))

    monkeypatch.setattr(termios, call, fail)


@pytest.mark.parametrize(("vendor", "is_asserted"), [(0x1A86, False), (0x303A, True)])
def test_opening_and_closing_a_port_does_not_reset_an_esp32(monkeypatch, port, vendor, is_asserted):
    adapter = UsbAdapter(fcntl.ioctl)
    monkeypatch.setattr(fcntl, "ioctl", adapter.ioctl)
    monkeypatch.setattr(list_ports, "comports", lambda: [SimpleNamespace(device=str(port.path), vid=vendor)])
    with Link(str(port.path)):
        assert adapter.lines == is_asserted * (termios.TIOCM_DTR | termios.TIOCM_RTS)
    assert adapter.resets == 0


@pytest.mark.parametrize("call", ["tcgetattr", "tcsetattr", "tcflush"])
def test_a_port_that_vanishes_as_it_is_opened_is_absent(monkeypatch, port, call):
    fail_once(monkeypatch, call)
    with pytest.raises(PortAbsent):
        open_port(str(port.path))


def test_listen_waits_for_a_port_that_vanished_as_it_was_opened(monkeypatch, port):
    reports = []

    def report(text):
        reports.append(text.split()[0])
        if text.startswith("listening"):
            raise InterruptedListening

    fail_once(monkeypatch, "tcflush")
    with pytest.raises(InterruptedListening):
        next(listen(str(port.path), report, until=lambda: False))
    assert reports == ["waiting:", "listening"]


def test_a_port_that_vanishes_as_it_is_set_up_again_raises_an_os_error(monkeypatch, port):
    with closing(open_port(str(port.path))) as opened:
        fail_once(monkeypatch, "tcsetattr")
        with pytest.raises(OSError, match="Input/output error"):
            opened.baudrate = 9600


def test_a_device_that_vanishes_while_the_ports_are_listed_hides_no_board(monkeypatch):
    vendors = iter([None, "37c5"])  # pyserial gives None for a file that has gone
    monkeypatch.setattr(
        list_ports, "comports", lambda: [SimpleNamespace(device="board", vid=int(next(vendors), 16))]
    )
    assert find_port() == "board"


def test_a_closed_port_is_free_although_a_child_process_still_has_its_descriptor(port):
    """Any child has it from its fork to its exec, which takes a while on a busy machine."""
    opened = open_port(str(port.path))
    child = [sys.executable, "-c", "import sys; sys.stdin.read()"]
    with subprocess.Popen(child, stdin=subprocess.PIPE, pass_fds=[opened.fileno()]):
        close_port(opened)
        with Link(str(port.path)) as link:
            assert link.command("info") == []
