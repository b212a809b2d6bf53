"""The PC's end of the serial line: find the port, open it, and talk as docs/serial.md describes."""

import binascii
import errno
import os
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Self

import serial
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from ..errors import UserError, printable, warn
from .prompt import installation_answer, installation_question, is_prompt

try:
    from .posix_port import PosixPort as DevicePort
except ImportError:  # Windows has no termios
    from serial import Serial as DevicePort  # type: ignore[assignment]

BAUD = 115200

# OpenMV, Espressif, and MicroPython's own. Their USB stacks send nothing until DTR is asserted.
_NATIVE_USB_VENDORS = {0x37C5, 0x303A, 0xF055}
# Older OpenMV firmware and the Nicla Vision, whose vendor numbers cover unrelated boards too.
_NATIVE_USB_PRODUCTS = {(0x1209, 0xABD1), (0x2341, 0x045F), (0x2341, 0x055F)}
# WCH, Silicon Labs, FTDI and Prolific. An ESP32-CAM-MB is held in reset while DTR or RTS is asserted.
_UART_BRIDGE_VENDORS = {0x1A86, 0x10C4, 0x0403, 0x067B}

_LISTINGS = 3
_POLL_SECONDS = 0.1
_WRITE_SECONDS = 5.0
_LONGEST_LINE = 4096
_SEALED = re.compile(r"(# [^#]*) \*([0-9A-F]{4})$")


class PortAbsent(UserError):
    """No scanner is plugged in, or the named port is not there."""


class PortDenied(UserError):
    """The port is there, but busy or not this user's to open."""


class LinkLost(UserError):
    """The port went away while it was open."""


class NoAnswer(UserError):
    """The port is open, but the scanner does not reply."""


class Refused(UserError):
    """The scanner answered `# error`; `reply` holds the lines that came before it."""

    def __init__(self, reason: str, reply: list[str]) -> None:
        advice = ". Its firmware is too old for this; update it with `spotscan flash`"
        super().__init__(f"the scanner says: {reason}" + advice * reason.startswith("unknown command; try "))
        self.reply = reply


def find_port(requested: str | None = None) -> str:
    """The port that the user named, or else the only one that could be a scanner."""
    if requested:
        return requested
    ports = [
        port
        for port in sorted(_listed_ports())
        if port.vid in _NATIVE_USB_VENDORS | _UART_BRIDGE_VENDORS
        or (port.vid, port.pid) in _NATIVE_USB_PRODUCTS
    ]
    if not ports:
        raise PortAbsent(
            "no board found. Plug it in with a USB cable that carries data, or name its port with --port"
        )
    if len(ports) > 1:
        choices = "".join(f"\n  --port {port.device}  ({port.description})" for port in ports)
        raise UserError(f"several boards found. Choose one:{choices}")
    return ports[0].device


def open_port(name: str) -> serial.Serial:
    """Open a device or a pyserial URL for this process alone, with DTR and RTS as its board needs."""
    try:
        if "://" in name:
            port = serial.serial_for_url(name, do_not_open=True)
        else:
            port = DevicePort()
            port.port = name
        port.baudrate, port.exclusive = BAUD, True
        port.timeout, port.write_timeout = _POLL_SECONDS, _WRITE_SECONDS
        port.dtr = port.rts = not _is_uart_bridge(name)
        port.open()
    except (OSError, ValueError) as error:
        raise _explain_open_failure(name, error) from error
    return port


def close_port(port: serial.Serial) -> None:
    """Clears RTS before DTR. Windows would do it the other way round, which resets an ESP32."""
    with closing(port), suppress(OSError):  # the port may be gone, or may have no such lines
        port.rts = False
        port.dtr = False


@contextmanager
def closing_port(port: serial.Serial) -> Iterator[serial.Serial]:
    try:
        yield port
    finally:
        close_port(port)


def _listed_ports() -> list[ListPortInfo]:
    for _ in range(_LISTINGS):
        # On Linux pyserial reads a USB device's numbers from files, and trips if they vanish meanwhile.
        with suppress(OSError, TypeError, ValueError):
            return list(list_ports.comports())
    raise PortAbsent("the system's list of serial ports cannot be read. Plug the board in again")


def _is_uart_bridge(name: str) -> bool:
    def canonical(device: str) -> str:
        return os.path.normcase(os.path.realpath(device))

    return any(
        port.vid in _UART_BRIDGE_VENDORS and canonical(port.device) == canonical(name)
        for port in _listed_ports()
    )


def _explain_open_failure(name: str, error: Exception) -> UserError:
    number = getattr(error, "errno", None)
    # On Windows pyserial gives only text, and a port in use is reported as access denied.
    if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
        return PortDenied(f"{name} is busy. Close the program that has it open: an IDE, a terminal, mpremote")
    if number in (errno.EACCES, errno.EPERM):
        return PortDenied(
            f"no permission to open {name}. On Linux, run `sudo usermod -aG dialout $USER` "
            "(the group is uucp on Arch) and log in again"
        )
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.EIO) or "FileNotFoundError" in str(error):
        return PortAbsent(f"there is no port {name}. Plug the board in, or leave out --port to search for it")
    return UserError(f"cannot open {name} as a serial port: {error}")


def unseal(line: str) -> list[str] | None:
    """The words of a line that ends in a correct checksum, without the `#`; None for any other line."""
    match = _SEALED.search(line)
    if match and binascii.crc_hqx(match[1].encode(), 0xFFFF) == int(match[2], 16):
        return match[1].split()[1:]
    return None


class Link:
    """A conversation with a running scanner: `with Link(args.port) as link: link.command("info")`."""

    def __init__(self, port: str | None = None) -> None:
        self.name = find_port(port)
        self._port = open_port(self.name)
        self._received = bytearray()
        self._in_step = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        close_port(self._port)

    def send(self, line: str) -> None:
        """Send one command and do not wait for its reply."""
        if not line.isprintable():
            raise UserError(
                f"{_named(line)!r} is not printable ASCII. Write other bytes as \\r, \\n, \\t or \\xNN"
            )
        self._write(line.encode() + b"\r\n")

    def _write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except OSError as error:
            raise LinkLost(f"lost {self.name}: {error}") from error

    def read_line(self, timeout: float) -> str | None:
        """The next whole line without its ending, or None after `timeout` seconds."""
        deadline = time.monotonic() + timeout
        while b"\n" not in self._received:
            if time.monotonic() > deadline:
                return None
            del self._received[:-_LONGEST_LINE]
            try:
                self._received += self._port.read(max(1, self._port.in_waiting))
            except OSError as error:
                raise LinkLost(f"lost {self.name}: {error}") from error
        line, _, self._received = self._received.partition(b"\n")
        return line.rstrip(b"\r").decode("ascii", "replace")

    def synchronise(self, timeout: float = 15.0) -> list[str]:
        """Wait until the scanner answers, since opening a port can reset it; return the lines skipped."""
        skipped: list[str] = []
        deadline = time.monotonic() + timeout
        pause = 0.5
        question_word = secrets.token_hex(4)
        has_asked = False
        while time.monotonic() < deadline:
            word = secrets.token_hex(4)
            self.send(f"ping {word}")
            retry_at = min(deadline, time.monotonic() + pause)
            # A scanner whose camera is timing out needs longer than one that was still booting.
            pause *= 2
            while (line := self.read_line(retry_at - time.monotonic())) is not None:
                if line.endswith(f"# pong {word}") and self.read_line(timeout) == "# ok":
                    self._in_step = True
                    return skipped
                skipped.append(line)
                self._refuse_if_stopped(installation_answer(line, question_word))
                if is_prompt(line) and not has_asked:
                    # The prompt may be old text, so only an answer from it counts.
                    has_asked = True
                    self._write(installation_question(line, question_word))
                    break
        raise NoAnswer(f"no scanner answers on {self.name}. Reset the board, or run `spotscan flash`")

    def _refuse_if_stopped(self, is_installed: bool | None) -> None:
        if is_installed:
            raise NoAnswer(
                f"the board on {self.name} is at MicroPython's prompt. Reset it to start the scanner"
            )
        if is_installed is not None:
            raise NoAnswer(f"spotscan is not installed on the board on {self.name}. Run `spotscan flash`")

    def command(self, line: str, timeout: float = 15.0) -> list[str]:
        """Run a command and return the `#` lines before its `# ok`, unasked ones included.

        `timeout` is the longest silence allowed, so a slow snapshot is not cut short.
        """
        if not self._in_step:
            self.synchronise(timeout)
        self._in_step = False
        self.send(line)
        reply: list[str] = []
        deadline = time.monotonic() + timeout
        while (received := self.read_line(deadline - time.monotonic())) is not None:
            _, mark, text = received.partition("# ")
            kind, _, rest = text.partition(" ")
            if kind == "ready":
                raise NoAnswer(
                    f"the scanner on {self.name} restarted during `{_named(line)}`. Check its power"
                )
            if kind in ("ok", "error"):
                self._in_step = True
                if kind == "error":
                    raise Refused(rest, reply)
                return reply
            if mark:
                reply.append(mark + text)
            if mark and kind not in ("read", "removed", "focus", "fault", "note"):
                deadline = time.monotonic() + timeout
        raise NoAnswer(f"the scanner on {self.name} did not finish its reply to `{_named(line)}`")


def _named(line: str) -> str:
    """A command as a message may quote it. The value of a setting may be a password."""
    return " ".join(line.split(" ")[:2]) if line.startswith("set ") else line


@contextmanager
def connect(port: str | None) -> Iterator[Link]:
    """A link to a running scanner, whose standing faults have been shown on stderr."""
    with Link(port) as link:
        for line in link.command("info"):
            if line.startswith("# info fault "):
                warn(f"the scanner says: {printable(line.removeprefix('# info fault '))}")
        yield link
