"""The image sensor behind both vendors' fakes: exposure, size, old frames, and buffers that get reused."""

from .world import FRAME_MS, World

TYPE_CHECKING = False

if TYPE_CHECKING:
    from spotscan.viper import micropython, ptr8

_RIGHT_MICROSECONDS = 4000  # at a gain of 1, gives the picture as it is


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


class Imager:
    def __init__(self, world: World) -> None:
        self._world = world
        width, height = world.config["frame_size"]
        self._picture = bytearray(width * height)
        self.width = self.height = 0
        self._buffers = [bytearray(), bytearray()]
        self._black = self._developed = bytearray()
        self._developed_as = (-1, 0)
        self._turn = self._waiting_picture = 0
        self.reset()

    def reset(self) -> None:
        self.is_wedged = False
        self.microseconds = 0  # automatic
        self.gain = 1.0
        self._scale = 1.0
        self.spoil()

    def resize(self, width: int, height: int) -> None:
        self.spoil()
        if (width, height) != (self.width, self.height):
            self._buffers = [bytearray(width * height), bytearray(width * height)]
            self._black, self._developed = bytearray(width * height), bytearray(width * height)
            self._developed_as = (-1, 0)
            self.width, self.height = width, height

    def spoil(self) -> None:
        """Ends the life of the frame last handed out."""
        self._buffers[self._turn][:] = self._black

    def has_timed_out(self, milliseconds: int) -> bool:
        """Once it has, it goes on doing so until it is reset."""
        self.is_wedged = self.is_wedged or self._world.strikes("timeout")
        if self.is_wedged:
            self.spoil()
            self._world.wait(milliseconds)
        return self.is_wedged

    def take(self, is_queued: bool) -> bytearray:
        """A queued frame was taken when the last call ended, however long ago that was."""
        world = self._world
        self.spoil()
        picture = world.next_picture()
        if is_queued or world.strikes("stale"):
            picture, self._waiting_picture = self._waiting_picture, picture
        else:
            self._waiting_picture = picture
        world.wait(FRAME_MS)
        self._turn ^= 1
        self._develop(picture, int(256 * self._scale * world.light / 100))
        self._buffers[self._turn][:] = self._developed
        # A new exposure shows one frame late. Left to itself, the sensor meters the room and not the code.
        self._scale = self.microseconds * self.gain / _RIGHT_MICROSECONDS if self.microseconds else 1.0
        world.record("exposure", (self.microseconds, round(self.gain)))
        return self._buffers[self._turn]

    def _develop(self, picture: int, scale: int) -> None:
        if (picture, scale) == self._developed_as:
            return
        self._developed_as = picture, scale
        self._world.load_picture(picture, self._picture)
        full_width, full_height = self._world.config["frame_size"]
        step = full_width // self.width
        top = (full_height - self.height * step) // 2
        for row in range(self.height):
            at = (top + row * step) * full_width
            _copy_row(self._developed, row * self.width, self.width, self._picture, at, step, scale)
