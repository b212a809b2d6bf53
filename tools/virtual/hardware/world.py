"""What lies outside the chip: time, the view before the camera, the PC, and bad luck.

This one runs in real time behind the pty. Tests put a scripted one in its place.
"""

import errno
import json
import select
import sys
import time
from binascii import hexlify, unhexlify

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

FRAME_MS = 40
ANY_NETWORK = "any"

_LOGGED = ("i2c", "keys", "lock lights")
_PICTURE_MS = 480
_EMPTY_MS = 800  # long enough for a code to count as gone
_LEAST_FRAMES = 8  # of each slide, however slow the camera or the PC
_PACE_MS = 10  # stands for the time that a board would take over a frame, and spares the PC

# Output shares a pipe with print(), whose text never holds this byte. Before an LF or itself it means
# "send as it is"; before S, "started"; before R, "reset me".
_ESCAPE = b"\xff"


class World:
    def __init__(self, config: "dict[str, Any]") -> None:
        self.config = config
        self.light = 100  # percent of what the pictures were taken in
        self.screen = 100  # percent; a phone is brighter than the room by which a camera sets its exposure
        self.is_button_down = False
        self.is_ide_connected = False
        self.set_network(config["network"])
        self.broker: Any = None  # a script's stand-in for the PC's own servers
        self.pc = "reading"
        self.display = "present"  # or "absent", or "stuck"
        self.lock_lights = 0  # of the PC's keyboards
        self.scheduled: Any = None  # a fake's callback, which runs when the firmware lets it
        self.faults: dict[str, int] = {}  # how many more times each will strike
        # Opened before the board's own file system hides the PC's.
        self._frames = open(config["frames"], "rb")  # noqa: SIM115
        self._view = open(config["view"], "rb")  # noqa: SIM115
        self._log = config["outside_log"] and open(config["outside_log"], "ab")  # noqa: SIM115
        self._slide = self._slide_frames = self._slide_began = 0
        self._input: Any = select.poll()
        self._input.register(sys.stdin, select.POLLIN)
        self._output: Any = select.poll()
        self._output.register(sys.stdout, select.POLLOUT)

    def set_network(self, network: "Any") -> None:
        """The one Wi-Fi network in reach, as its name and password in hex; or None, or ANY_NETWORK."""
        self.network: Any = [unhexlify(text) for text in network] if isinstance(network, list) else network

    def now(self) -> int:
        return time.time_ns() // 1_000_000

    def wait(self, milliseconds: int) -> None:
        time.sleep(milliseconds / 1000)

    def pace(self) -> None:
        self.wait(_PACE_MS)

    def record(self, what: str, value: object) -> None:
        """Hears of all that could be seen from outside, such as a pin that changes."""
        if self._log and what in _LOGGED:
            value = hexlify(value).decode() if isinstance(value, (bytes, bytearray)) else value
            self._log.write((json.dumps([what, value]) + "\n").encode())

    def sleep(self, milliseconds: int) -> None:
        """As `wait`, but for the firmware, which then lets scheduled callbacks run."""
        self.wait(milliseconds)
        self.run_scheduled()

    def run_scheduled(self) -> None:
        if self.scheduled:
            self.scheduled()

    def strikes(self, fault: str) -> bool:
        if not self.faults.get(fault):
            return False
        self.faults[fault] -= 1
        return True

    def break_if(self, fault: str) -> None:
        if self.strikes(fault):
            raise OSError(errno.EIO)

    def picture_at(self, moment: int) -> int:
        """What a frame that began at that moment shows: 0 for nothing, or a picture counted from 1."""
        self._view.seek(0)
        chosen = self._view.read()
        if chosen != b"S":
            return int(chosen)
        turn, is_shown = divmod(self._slide, 2)
        if not self._slide_frames:
            self._slide_began = moment
        self._slide_frames += 1
        is_over = moment - self._slide_began >= (_PICTURE_MS if is_shown else _EMPTY_MS)
        if is_over and self._slide_frames >= _LEAST_FRAMES:
            self._slide, self._slide_frames = self._slide + 1, 0
        count: int = self.config["frame_count"]
        return (turn % count) + 1 if count and is_shown else 0

    def load_picture(self, picture: int, buffer: bytearray) -> None:
        self._frames.seek(picture * len(buffer))
        self._frames.readinto(buffer)

    def has_input(self) -> bool:
        for _, events in self._input.ipoll(0):
            if events & select.POLLHUP:
                sys.exit()  # the bridge is gone, and nobody else would end this process
            return True
        return False

    def receive(self) -> int:
        return sys.stdin.buffer.read(1)[0]

    def has_room(self) -> bool:
        return bool(self._output.poll(0))

    def send(self, data: bytes) -> None:
        sys.stdout.buffer.write(bytes(data).replace(_ESCAPE, _ESCAPE * 2).replace(b"\n", _ESCAPE + b"\n"))

    def announce_start(self) -> None:
        sys.stdout.buffer.write(_ESCAPE + b"S")

    def reset(self) -> None:
        sys.stdout.buffer.write(_ESCAPE + b"R")
        while True:
            self.has_input()
            self.wait(10)
