"""Runs on MicroPython: boots the board in a world that follows a script, on a simulated clock.

Prints what could be seen from outside, one JSON line an event. The run ends with a Ctrl-C.
"""

import gc
import json
import sys
from binascii import hexlify, unhexlify

import micropython

from .broker import Broker
from .power import assemble, run_script
from .world import World

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

USB_BUFFER = 512
USB_TIME_OUT_MS = 500
SHOWINGS_KEPT = 8


class ScriptedWorld(World):
    def __init__(self, config: "dict[str, Any]", path: str) -> None:
        super().__init__(config)
        self.script = open(path)  # noqa: SIM115
        header = json.loads(self.script.readline())
        self.first_tick, self.unlogged = header["first_tick"], header["unlogged"]
        self.frames_left = header["frames"]
        self.scan_ms = header["scan_ms"]
        self.charges = header["charges"]
        self.time = 0
        self.shown = [(-1, 0)] * SHOWINGS_KEPT  # since when, and which picture; the newest first
        self.typed, self.buffered = b"", b""
        self.typed_at = 0
        self.broker = Broker(self)
        self.is_locked = False
        self.starve_after, self.starve_ms, self.starved_until = None, 0, 0
        self.event = json.loads(self.script.readline())
        self.wait(0)

    def now(self) -> int:
        return int(self.first_tick + self.time)

    def pace(self) -> None:
        pass  # the scan itself is charged for

    def wait(self, milliseconds: int) -> None:
        self.unlock()
        end = self.time + milliseconds
        while self.event[0] <= end:
            (self.time, action, value), self.event = self.event, json.loads(self.script.readline())
            self.act(action, value)
        self.time = end
        self.relock()

    def act(self, action: str, value: "Any") -> None:
        if action == "show":
            self.shown = [(self.now(), value)] + self.shown[:-1]  # noqa: RUF005
        elif action == "send":
            self.typed, self.typed_at = self.typed[self.typed_at :] + unhexlify(value), 0
        elif action == "button":
            self.is_button_down = value
        elif action == "light":
            self.light = value
        elif action == "screen":
            self.screen = value
        elif action == "display":
            self.display = value
        elif action == "locks":
            self.lock_lights = value
        elif action == "fault":
            self.faults[value[0]] = value[1]
        elif action == "pc":
            self.is_ide_connected = value == "ide"
            self.pc = "reading" if self.is_ide_connected else value
            if value == "reading":
                self.log("console", self.buffered)
                self.buffered = b""
        elif action == "network":
            self.set_network(value)
        elif action == "broker":
            self.broker.change(value)
        elif action == "publish":
            self.broker.deliver(*value)
        elif action == "starve":
            self.starve_after, self.starve_ms = value
        elif action == "weigh":
            gc.collect()
            self.log("heap", gc.mem_alloc())  # type: ignore[attr-defined]
        elif action == "ctrl-c":
            self.starved_until = 0
            raise KeyboardInterrupt
        else:
            raise SystemExit("unknown action " + action)

    def record(self, what: str, value: object) -> None:
        self.unlock()
        self.log(what, value)
        if what == self.starve_after:
            self.starve_after, self.starved_until = None, self.time + self.starve_ms
        if what == "frame":
            self.frames_left -= 1
            if not self.frames_left:
                self.act("ctrl-c", None)
        self.relock()

    def log(self, what: str, value: object) -> None:
        if what not in self.unlogged:
            value = hexlify(value) if isinstance(value, (bytes, bytearray)) else value
            sys.stdout.write(json.dumps([self.time, what, value]) + "\n")

    # While the heap is locked, every allocation by the firmware or the fakes raises MemoryError.
    def unlock(self) -> None:
        if self.is_locked:
            self.is_locked = False
            micropython.heap_unlock()

    def relock(self) -> None:
        if self.time < self.starved_until:
            self.is_locked = True
            micropython.heap_lock()

    def reset(self) -> None:
        self.record("reset", 1)
        self.act("ctrl-c", None)

    def picture_at(self, moment: int) -> int:
        for since, picture in self.shown:
            if since <= moment:
                return picture
        return 0

    def has_input(self) -> bool:
        self.break_if("console in")
        return self.typed_at < len(self.typed)

    def receive(self) -> int:
        self.typed_at += 1
        return self.typed[self.typed_at - 1]

    def has_room(self) -> bool:
        return self.config["family"] == "esp32" or len(self.buffered) <= USB_BUFFER // 2

    def send(self, data: bytes) -> None:
        """An STM32 stalls for each byte that does not fit, and an ESP32-S3 for each write."""
        self.break_if("console out")
        self.unlock()
        if self.pc == "reading":
            self.record("console", bytes(data))
            return
        if self.pc in ("absent", "asleep") and self.config["family"] == "esp32":
            self.relock()
            return  # its UART sends whether or not anybody listens
        excess = len(self.buffered) + len(data) - USB_BUFFER
        self.buffered = (self.buffered + data)[:USB_BUFFER]
        is_stalled = excess > 0 and self.pc == "stalled"
        self.wait(is_stalled * USB_TIME_OUT_MS * (1 if self.config["family"] == "esp32" else excess))


def _charge_for_scans(world: ScriptedWorld) -> None:
    import spotscan

    reader: Any = spotscan.Tracker
    scan = reader.scan

    def slow_scan(self: object, frame: object) -> object:
        world.record("scan", 0)
        world.wait(world.scan_ms)
        return scan(self, frame)

    reader.scan = slow_scan


def _charge_for(world: ScriptedWorld, name: str, milliseconds: int) -> None:
    module, class_name, method_name = name.rsplit(".", 2)
    owner = getattr(__import__(module, None, None, [class_name]), class_name)
    method = getattr(owner, method_name)

    def slow_method(*arguments: object) -> object:
        world.wait(milliseconds)
        return method(*arguments)

    setattr(owner, method_name, slow_method)


def play(config: "dict[str, Any]", path: str) -> None:
    world = ScriptedWorld(config, path)
    assemble(world)
    _charge_for_scans(world)
    for name, milliseconds in world.charges.items():
        _charge_for(world, name, milliseconds)
    try:
        run_script("main.py")
    except KeyboardInterrupt:
        world.log("repl", world.frames_left)
        sys.exit()
