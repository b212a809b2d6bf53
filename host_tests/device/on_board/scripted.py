"""Runs on MicroPython: boots the board in a world that follows a script, on a simulated clock.

Prints what could be seen from outside, one JSON line an event. The run ends with a Ctrl-C.
"""

import gc
import json
import sys
from binascii import hexlify, unhexlify

import micropython
from hardware.power import assemble, run_script
from hardware.world import World

USB_BUFFER = 512
USB_TIME_OUT_MS = 500


class ScriptedWorld(World):
    def __init__(self, config, path):
        super().__init__(config)
        self.script = open(path)  # noqa: SIM115
        header = json.loads(self.script.readline())
        self.first_tick, self.unlogged = header["first_tick"], header["unlogged"]
        self.frames_left = header["frames"]
        self.time = self.picture = 0
        self.typed, self.buffered = b"", b""
        self.typed_at = 0
        self.pc = "reading"
        self.is_locked = False
        self.starve_after, self.starve_ms, self.starved_until = None, 0, 0
        self.event = json.loads(self.script.readline())
        self.wait(0)

    def now(self):
        return self.first_tick + self.time

    def wait(self, milliseconds):
        self.unlock()
        end = self.time + milliseconds
        while self.event[0] <= end:
            (self.time, action, value), self.event = self.event, json.loads(self.script.readline())
            self.act(action, value)
        self.time = end
        self.relock()

    def act(self, action, value):
        if action == "show":
            self.picture = value
        elif action == "send":
            self.typed, self.typed_at = self.typed[self.typed_at :] + unhexlify(value), 0
        elif action == "button":
            self.is_button_down = value
        elif action == "light":
            self.light = value
        elif action == "fault":
            self.faults[value[0]] = value[1]
        elif action == "pc":
            self.pc = value
            if value == "reading":
                self.log("console", self.buffered)
                self.buffered = b""
        elif action == "starve":
            self.starve_after, self.starve_ms = value
        elif action == "weigh":
            gc.collect()
            self.log("heap", gc.mem_alloc())
        elif action == "ctrl-c":
            self.starved_until = 0
            raise KeyboardInterrupt
        else:
            raise SystemExit("unknown action " + action)

    def record(self, what, value):
        self.unlock()
        self.log(what, value)
        if what == self.starve_after:
            self.starve_after, self.starved_until = None, self.time + self.starve_ms
        if what == "frame":
            self.frames_left -= 1
            if not self.frames_left:
                self.act("ctrl-c", None)
        self.relock()

    def log(self, what, value):
        if what not in self.unlogged:
            value = hexlify(value) if isinstance(value, bytes) else value
            sys.stdout.write(json.dumps([self.time, what, value]) + "\n")

    # While the heap is locked, every allocation by the firmware or the fakes raises MemoryError.
    def unlock(self):
        if self.is_locked:
            self.is_locked = False
            micropython.heap_unlock()

    def relock(self):
        if self.time < self.starved_until:
            self.is_locked = True
            micropython.heap_lock()

    def next_picture(self):
        return self.picture

    def has_input(self):
        return self.typed_at < len(self.typed)

    def receive(self):
        self.typed_at += 1
        return self.typed[self.typed_at - 1]

    def has_room(self):
        return self.config["family"] == "esp32" or len(self.buffered) <= USB_BUFFER // 2

    def send(self, data):
        """An STM32 stalls for each byte that does not fit, and an ESP32-S3 for each write."""
        self.unlock()
        if self.pc == "reading":
            self.record("console", bytes(data))
            return
        if self.pc == "absent" and self.config["family"] == "esp32":
            self.relock()
            return  # its UART sends whether or not anybody listens
        excess = len(self.buffered) + len(data) - USB_BUFFER
        self.buffered = (self.buffered + data)[:USB_BUFFER]
        is_stalled = excess > 0 and self.pc == "stalled"
        self.wait(is_stalled * USB_TIME_OUT_MS * (1 if self.config["family"] == "esp32" else excess))


def play(config, path):
    world = ScriptedWorld(config, path)
    assemble(world)
    try:
        run_script("main.py")
    except KeyboardInterrupt:
        world.log("repl", world.frames_left)
        sys.exit()
