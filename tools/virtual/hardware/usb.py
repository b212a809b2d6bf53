"""`machine.USBDevice` as MicroPython 1.27 has it, and a PC that takes it for a keyboard.

The real callbacks are scheduled. Here they run when the firmware sleeps or polls its console.
"""

import errno
import struct

from .system import Module
from .world import World

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

_ENUMERATION_MS = 400
_EBUSY = 16
_INTERFACE, _ENDPOINT, _HID = 4, 5, 0x21
_SETUP, _DATA, _ACK = 1, 2, 3
_LOCK_LIGHTS = {0x53: 1, 0x39: 2}  # by key
# TinyUSB's serial port: an association of two interfaces, on endpoints 1 and 2.
_SERIAL = Module(
    itf_max=2,
    ep_max=3,
    str_max=5,
    desc_dev=bytes.fromhex("12010002ef020140 3a300140 0001 01020301"),
    desc_cfg=bytes.fromhex(
        "09024b00020100807d 080b000202020000 090400000102020004 0524002001 0524010001 04240206 0524060001"
        "07058103080010 09040100020a000000 07050202400000 07058202400000"
    ),
)


class USBDevice:
    BUILTIN_DEFAULT = BUILTIN_CDC = _SERIAL
    BUILTIN_NONE = Module(itf_max=0, ep_max=0, str_max=1, desc_dev=_SERIAL.desc_dev, desc_cfg=b"")  # type: ignore[attr-defined]

    def __init__(self, world: World) -> None:
        self._world = world
        self.builtin_driver = self.BUILTIN_NONE
        self._is_active = self._is_configured = False
        self._due = 0  # when the PC next does something
        self._in_flight: Any = None
        self._lights = -1  # as last sent
        self._last_key = 0

    def config(
        self,
        desc_dev: bytes,
        desc_cfg: bytes,
        desc_strs: object = None,
        open_itf_cb: "Any" = None,
        reset_cb: "Any" = None,
        control_xfer_cb: "Any" = None,
        xfer_cb: "Any" = None,
    ) -> None:
        self._configuration = desc_cfg
        self._on_open, self._on_reset = open_itf_cb, reset_cb
        self._on_control, self._on_transfer = control_xfer_cb, xfer_cb

    def active(self, value: bool | None = None) -> bool:
        was_active = self._is_active
        if value is not None and value != was_active:
            self._is_active, self._is_configured = value, False
            self._due = self._world.now() + _ENUMERATION_MS
            self._world.scheduled = self._run if value else None
            self._world.record("usb active", int(value))
        return was_active

    def submit_xfer(self, endpoint: int, buffer: bytes) -> bool:
        if not self._is_active:
            raise OSError(errno.EINVAL)
        if self._in_flight is not None:
            raise OSError(_EBUSY)
        if not self._is_configured or endpoint != self._endpoint:
            return False
        self._in_flight, self._due = buffer, self._world.now() + self._interval
        return True

    def _run(self) -> None:
        world = self._world
        if world.pc == "absent" or (self._is_configured and world.strikes("usb reset")):
            self._due = world.now() + _ENUMERATION_MS
            if self._is_configured:
                self._is_configured, self._in_flight = False, None
                world.record("keys", b"\0\0\0\0\0\0\0\0")
                self._on_reset()
        if world.pc == "asleep" or world.now() < self._due:
            return
        try:
            if not self._is_configured:
                self._enumerate()
            if self._in_flight is not None:
                self._take_report()
            if self._lights != world.lock_lights:
                self._control(0x21, 0x09, 0x0200, bytes([world.lock_lights]))
                self._lights = world.lock_lights
        except MemoryError:
            pass  # the fake's own; the real one needs no heap

    def _take_report(self) -> None:
        world, report = self._world, self._in_flight
        world.record("lock lights", world.lock_lights)
        world.record("keys", report)
        self._in_flight = None
        if report[2] != self._last_key:
            world.lock_lights ^= _LOCK_LIGHTS.get(report[2], 0)
        self._last_key = report[2]
        # A result of 0 is TinyUSB's success.
        self._on_transfer(self._endpoint, 0, len(report))

    def _enumerate(self) -> None:
        """Raises a ValueError where a PC would give the device up."""
        data = bytes(self._configuration)
        descriptors, at = [], 0
        while at < len(data):
            descriptors.append(data[at : at + data[at]])
            at += data[at]
        interfaces = [each for each in descriptors if each[1] == _INTERFACE]
        endpoints = [each[2] for each in descriptors if each[1] == _ENDPOINT]
        interface, hid, endpoint = descriptors[-3:]
        if (
            self.builtin_driver is not _SERIAL
            or struct.unpack_from("<HB", data, 2) != (at, len(interfaces))
            or [each[2] for each in interfaces] != list(range(len(interfaces)))
            or len(set(endpoints)) != len(endpoints)
            or (interface[5], hid[1], endpoint[2] & 0x80, endpoint[3]) != (3, _HID, 0x80, 3)
        ):
            raise ValueError("the configuration is not a serial port and then a keyboard")
        self._interface, self._endpoint, self._interval = interface[2], endpoint[2], endpoint[6]
        self._on_reset()
        self._on_open(memoryview(interface + hid + endpoint))
        self._control(0x21, 0x0A, 0)  # SET_IDLE
        report_descriptor = self._control(0x81, 0x06, 0x2200)
        if len(report_descriptor) != struct.unpack_from("<H", hid, 7)[0]:
            raise ValueError("the report descriptor is not as long as was said")
        self._world.record("report descriptor", bytes(report_descriptor))
        self._is_configured, self._lights = True, -1

    def _control(self, kind: int, number: int, value: int, data: bytes = b"") -> "Any":
        length = 0xFF if kind & 0x80 else len(data)
        request = memoryview(struct.pack("<BBHHH", kind, number, value, self._interface, length))
        answer = self._on_control(_SETUP, request)
        if not answer:
            raise ValueError(f"request {number} was stalled")
        if data:
            answer[: len(data)] = data
        for stage in (_DATA, _ACK) if length else (_ACK,):
            self._on_control(stage, request)
        return answer
