"""The image sensor behind both vendors' fakes: its clock, its exposure, and the buffers that it fills."""

import uctypes  # type: ignore[import-not-found]

from .world import World

TYPE_CHECKING = False

if TYPE_CHECKING:
    from spotscan.viper import micropython, ptr8

_RIGHT_MICROSECONDS = 4000  # at a gain of 1 and in the usual light, gives the picture as it is
_MOST_AUTOMATIC_GAIN = 16
_UNIT_SCALE = 256
_WHITE_SCALE = 1 << 16
_AUTOMATIC = (0, 1.0)
_SQUARE = 16  # pixels, in the pattern of OpenMV's software sensor


@micropython.viper
def _copy_row(target: object, start: int, count: int, source: object, at: int, step: int, scale: int) -> int:
    """`scale` is in 256ths."""
    row = ptr8(target)
    pixels = ptr8(source)
    for index in range(start, start + count):
        gray = (pixels[at] * scale) >> 8
        row[index] = gray if gray < 255 else 255
        at += step
    return count


@micropython.viper
def _add_noise(frame: object, count: int, first: int) -> int:
    """Changes the lowest bit of every 7th pixel."""
    pixels = ptr8(frame)
    index = first
    while index < count:
        pixels[index] = pixels[index] ^ 1
        index += 7
    return count


class Imager:
    """The sensor runs on its own clock, whether or not its frames are taken. Times are in microseconds."""

    def __init__(self, world: World) -> None:
        self._world = world
        self.sensor = world.config["sensor"]
        width, height = world.config["frame_size"]
        self._picture = bytearray(width * height)
        # Made at once, as a board's frame pool is: its heap may later have no room for a frame.
        self._pool = [bytearray(width * height) for _ in range(4)]
        self.width = self.height = 0
        self._buffers = [bytearray(), bytearray()]
        self._black = self._developed = bytearray()
        self._developed_as = (-1, 0)
        self._frames_taken = 0
        self.reset()

    def reset(self) -> None:
        self.is_wedged = False
        self._frame_us = self.sensor["frame_us"] if self.sensor else 1
        self._longest_us = self.sensor.get("longest_us", self._frame_us) if self.sensor else 1
        self.automatic_ceiling_us = self._longest_us
        self.automatic_gain_ceiling: float = _MOST_AUTOMATIC_GAIN
        self._first_began = self._last_call = self._last_ended = self._now()
        self._settings = [(0, _AUTOMATIC)]  # each with the time from which new frames show it
        self.spoil()

    def resize(self, width: int, height: int) -> None:
        self.spoil()
        if (width, height) != (self.width, self.height):
            self._black, self._developed, *self._buffers = [
                uctypes.bytearray_at(uctypes.addressof(memory), width * height) for memory in self._pool
            ]
            self._developed_as = (-1, 0)
            self.width, self.height = width, height

    def spoil(self) -> None:
        """Ends the life of the frame last handed out."""
        self._buffers[self._frames_taken % 2][:] = self._black

    def expose(self, microseconds: int | None, gain: float) -> None:
        """A time of None is automatic. Values out of range are cut down, and a change shows a frame late."""
        sensor = self.sensor
        setting = _AUTOMATIC
        if microseconds is not None:
            if sensor.get("stretches_frames") and microseconds > self._frame_us:
                self._frame_us = self._longest_us = microseconds  # and it stays so until a reset
                self._first_began = self._last_ended
            rows = max(sensor.get("shortest_us", 0), min(microseconds, self._longest_us)) // sensor["row_us"]
            setting = max(1, rows * sensor["row_us"]), min(gain, sensor["most_gain"])
        self._settings.append((self._now() + self._frame_us, setting))

    def in_force(self) -> tuple[int, float]:
        """The time and gain of a frame that began now."""
        time, gain = self._setting_at(self._now())
        return (time, gain) if time else self._automatic()

    def has_timed_out(self, milliseconds: int) -> bool:
        """Once it has, it goes on doing so until it is reset."""
        self.is_wedged = self.is_wedged or self._world.strikes("timeout")
        if self.is_wedged:
            self.spoil()
            self._world.wait(milliseconds)
        return self.is_wedged

    def take(self, buffers: int) -> bytearray:
        world = self._world
        self.spoil()
        world.pace()
        now = self._now()
        if buffers == 1:  # the only buffer has just become free
            began = self._next_start(now + 1)
        elif buffers == 2:  # the other one was filled once, after the last call had freed it
            began = self._next_start(max(self._last_call, self._last_ended))
        else:  # the newest whole frame
            began = max(self._next_start(now + 1) - 2 * self._frame_us, self._next_start(self._last_ended))
        self._last_call, self._last_ended = now, began + self._frame_us
        world.wait(max(0, -((now - self._last_ended) // 1000)))
        setting = self._setting_at(began)
        while len(self._settings) > 1 and self._settings[1][0] <= began:
            self._settings.pop(0)
        self._frames_taken += 1
        frame = self._buffers[self._frames_taken % 2]
        is_frozen = world.faults.get("frozen")
        if not is_frozen or self._developed_as[0] < 0:
            self._develop(world.picture_at(began // 1000), self._scale(setting))
        frame[:] = self._developed
        if not is_frozen:
            _add_noise(frame, len(frame), self._frames_taken % 7)
        world.record("exposure", (setting[0], round(setting[1])))
        return frame

    def _now(self) -> int:
        return 1000 * self._world.now()

    def _next_start(self, time: int) -> int:
        return time + ((self._first_began - time) % self._frame_us)

    def _setting_at(self, time: int) -> tuple[int, float]:
        return [setting for since, setting in self._settings if since <= time][-1]

    def _automatic(self) -> tuple[int, float]:
        """Left to itself, the sensor meters the room, and lengthens the time before it raises the gain."""
        needed = _RIGHT_MICROSECONDS * 100 / max(self._world.light, 0.001)
        time = max(1, min(round(needed), self.automatic_ceiling_us))
        if needed <= self.automatic_ceiling_us:
            return time, 1.0
        return time, min(needed / time, self.automatic_gain_ceiling)

    def _scale(self, setting: tuple[int, float]) -> int:
        world = self._world
        if setting[0] and world.faults.get("black when manual"):
            return 0
        if setting[0] and world.faults.get("white when manual"):
            return _WHITE_SCALE
        time, gain = setting if setting[0] and not world.faults.get("deaf") else self._automatic()
        brightness = (time * gain / _RIGHT_MICROSECONDS) * (world.light / 100) * (world.screen / 100)
        return min(round(_UNIT_SCALE * brightness), _WHITE_SCALE)

    def _develop(self, picture: int, scale: int) -> None:
        if (picture, scale) == self._developed_as:
            return
        self._developed_as = picture, scale
        if self.sensor.get("is_software"):
            self._draw_checkerboard()
            return
        self._world.load_picture(picture, self._picture)
        full_width, full_height = self._world.config["frame_size"]
        step = full_width // self.width
        top = (full_height - self.height * step) // 2
        for row in range(self.height):
            at = (top + row * step) * full_width
            _copy_row(self._developed, row * self.width, self.width, self._picture, at, step, scale)

    def _draw_checkerboard(self) -> None:
        squares = (bytes(_SQUARE) + b"\xff" * _SQUARE) * (self.width // _SQUARE)
        for row in range(self.height):
            shift = _SQUARE * ((row // _SQUARE) % 2)
            self._developed[row * self.width : (row + 1) * self.width] = squares[shift : shift + self.width]
