"""Finding and opening the port: each failure says what to do."""

import errno
from types import SimpleNamespace

import pytest
import serial
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from spotscan.tools.link.port import Link, find_port, open_port, unseal


def plug_in(monkeypatch, *vendors):
    ports = [ListPortInfo(f"made-up-{number}") for number in range(len(vendors))]
    for port, vendor in zip(ports, vendors, strict=True):
        port.vid = vendor
    monkeypatch.setattr(list_ports, "comports", lambda: ports)


def test_the_only_board_is_found_among_other_ports(monkeypatch):
    plug_in(monkeypatch, None, 0x37C5, 0x046D)
    assert find_port() == "made-up-1"


@pytest.mark.parametrize(
    ("vendors", "advice"), [((None,), "no board found. Plug it in"), ((0x37C5, 0x1A86), "--port made-up-1")]
)
def test_no_board_or_several(spotscan, monkeypatch, vendors, advice):
    plug_in(monkeypatch, *vendors)
    status, _, err = spotscan("flash")
    assert (status, advice in err) == (2, True)


def test_a_busy_port(spotscan, port):
    with Link(str(port.path)):
        assert "is busy. Close the program" in spotscan("flash", "--port", port.path).err


def test_a_missing_port(spotscan, home):
    assert "Plug the board in" in spotscan("flash", "--port", home / "gone").err


def test_no_permission(spotscan, monkeypatch):
    def refuse(_):
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial.Serial, "open", refuse)
    assert "usermod -aG dialout" in spotscan("flash", "--port", "made-up").err


@pytest.mark.parametrize(("vendor", "is_asserted"), [(0x37C5, True), (0x303A, True), (0x1A86, False)])
def test_dtr_and_rts_suit_the_board_before_the_port_opens(monkeypatch, vendor, is_asserted):
    plug_in(monkeypatch, vendor)
    seen = SimpleNamespace()
    monkeypatch.setattr(serial.Serial, "open", lambda port: setattr(seen, "lines", (port.dtr, port.rts)))
    open_port("made-up-0")
    assert seen.lines == (is_asserted, is_asserted)


def test_rts_is_cleared_before_dtr_when_a_port_is_closed(monkeypatch, port):
    changes = []
    with Link(str(port.path)):
        monkeypatch.setattr(
            serial.Serial, "_update_rts_state", lambda port: changes.append(("rts", port.rts))
        )
        monkeypatch.setattr(
            serial.Serial, "_update_dtr_state", lambda port: changes.append(("dtr", port.dtr))
        )
    assert changes == [("rts", False), ("dtr", False)]


def test_only_a_whole_sealed_line_is_believed():
    line = "# read 1 57639171874 160 120 0 *95FF"
    assert unseal("576" + line) == ["read", "1", "57639171874", "160", "120", "0"]
    assert [unseal(line[:at] + line[at + 1 :]) for at in range(len(line))] == [None] * len(line)
