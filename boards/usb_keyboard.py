"""A USB boot keyboard beside the serial port, through `machine.USBDevice`.

The callbacks run between two bytecodes of the main program, and go on at the REPL. Each report is sent by
the callback of the one before, so whatever stops the scanner, a key that went down comes up again.
"""

import struct

import machine

TYPE_CHECKING = False

if TYPE_CHECKING:
    from collections.abc import Sequence

REPORT_DESCRIPTOR = (
    b"\x05\x01\x09\x06\xa1\x01"  # a keyboard, which sends
    b"\x05\x07\x19\xe0\x29\xe7\x15\x00\x25\x01\x75\x01\x95\x08\x81\x02"  # a bit for each modifier,
    b"\x75\x08\x95\x01\x81\x01"  # a spare byte
    b"\x19\x00\x29\x65\x25\x65\x95\x06\x81\x00"  # and six keys, and takes
    b"\x05\x08\x19\x01\x29\x05\x25\x01\x75\x01\x95\x05\x91\x02"  # a bit for each of five lights
    b"\x75\x03\x95\x01\x91\x01"  # and three spare ones
    b"\xc0"
)

_REPORT_BYTES = 8
_INTERVAL_MS = 2  # at which the PC asks for a report
_IN = 0x80
_INTERFACE, _ENDPOINT, _HID, _REPORT = 4, 5, 0x21, 0x22  # kinds of descriptor
_BOOT_KEYBOARD = (3, 1, 1)  # class, subclass and protocol
_INTERRUPT = 3
_HID_DESCRIPTOR = struct.pack("<BBHBBBH", 9, _HID, 0x111, 0, 1, _REPORT, len(REPORT_DESCRIPTOR))
_SETUP = 1  # the first stage of a control transfer
# Each is a request's type, and then its number.
_GET_DESCRIPTOR = 0x8106
_GET_REPORT, _GET_IDLE, _GET_PROTOCOL = 0xA101, 0xA102, 0xA103
_SET_REPORT, _SET_IDLE, _SET_PROTOCOL = 0x2109, 0x210A, 0x210B


class UsbKeyboard:
    """A `spotscan.device.board.Keyboard`. Making one drops the serial port for a moment."""

    def __init__(self) -> None:
        self.is_connected = self.was_cut_off = False
        self.unsent = 0
        self.lights = bytearray(1)
        self._reports: Sequence[bytes] = ()
        self._is_in_flight = False
        self._protocol = bytearray(b"\x01")
        usb = self._usb = machine.USBDevice()
        serial = usb.BUILTIN_DEFAULT
        self._endpoint = _IN | serial.ep_max
        configuration = bytearray(
            serial.desc_cfg
            + bytes((9, _INTERFACE, serial.itf_max, 0, 1) + _BOOT_KEYBOARD + (0,))
            + _HID_DESCRIPTOR
            + struct.pack("<BBBBHB", 7, _ENDPOINT, self._endpoint, _INTERRUPT, _REPORT_BYTES, _INTERVAL_MS)
        )
        struct.pack_into("<HB", configuration, 2, len(configuration), serial.itf_max + 1)
        usb.active(False)
        usb.builtin_driver = serial
        usb.config(
            serial.desc_dev,
            configuration,
            open_itf_cb=self._note_connection,
            reset_cb=self._note_reset,
            control_xfer_cb=self._answer,
            xfer_cb=self._note_transfer,
        )
        usb.active(True)

    def send(self, reports: "Sequence[bytes]") -> None:
        self._reports, self.unsent = reports, len(reports)
        self.advance()

    def advance(self) -> None:
        if self._is_in_flight or not (self.unsent and self.is_connected):
            return
        self._is_in_flight = True  # first, since the callback may come before the call returns
        try:
            is_taken = self._usb.submit_xfer(self._endpoint, self._reports[-self.unsent])
        except (OSError, MemoryError):
            is_taken = False
        if not is_taken:
            self._is_in_flight = False

    def _note_transfer(self, _endpoint: int, _result: int, count: int) -> None:
        # The result is documented as true for a success, and is 0. The count is plain.
        if count == _REPORT_BYTES and self.unsent:
            self.unsent -= 1
        self._is_in_flight = False
        self.advance()

    def _note_connection(self, _descriptor: memoryview) -> None:
        self.is_connected = True

    def _note_reset(self) -> None:
        """The PC has let go of all keys, and the transfer in flight will never end."""
        self.was_cut_off |= self.unsent > 1
        self.is_connected = self._is_in_flight = False
        self.unsent = self.lights[0] = 0
        self._protocol[0] = 1

    def _answer(self, stage: int, request: memoryview) -> bool | bytes | bytearray:
        if stage != _SETUP:
            return True
        kind = (request[0] << 8) | request[1]
        if kind == _SET_REPORT:
            return self.lights
        if kind == _GET_DESCRIPTOR:
            return {_HID: _HID_DESCRIPTOR, _REPORT: REPORT_DESCRIPTOR}.get(request[3], False)
        if kind == _SET_PROTOCOL:
            self._protocol[0] = request[2]  # the reports are the same in both
        if kind in (_SET_IDLE, _SET_PROTOCOL):
            return True
        answers: dict[int, bytes | bytearray] = {
            _GET_REPORT: bytes(_REPORT_BYTES),
            _GET_IDLE: b"\0",
            _GET_PROTOCOL: self._protocol,
        }
        return answers.get(kind, False)
