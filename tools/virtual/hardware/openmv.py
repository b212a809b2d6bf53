"""OpenMV's `sensor` and `csi`, from firmware 4.5.9 to 5.0."""

from math import log10

from .imager import Imager
from .system import Module
from .world import World

_CONSTANTS = {"GRAYSCALE": 0x08020001, "RGB565": 0x0C030002, "QQVGA": 9, "QVGA": 10, "VGA": 11}
_SIZES = {_CONSTANTS["QQVGA"]: (160, 120), _CONSTANTS["QVGA"]: (320, 240), _CONSTANTS["VGA"]: (640, 480)}
_SETTERS = ("pixformat", "framesize", "framebuffers", "auto_exposure", "auto_gain")
_GETTERS = ("exposure_us", "gain_db")
_TIME_OUT_MS = 3000


class _Image:
    def __init__(self, world: World, imager: Imager, pixels: bytearray) -> None:
        self._world, self._pixels = world, pixels
        self._size = imager.width, imager.height

    def width(self) -> int:
        return self._size[0]

    def height(self) -> int:
        return self._size[1]

    def bytearray(self) -> object:
        self._world.record("frame", id(self._pixels))
        return self._pixels


class _Camera:
    """With the method names of `csi.CSI`."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._imager = Imager(world)
        self._format = self._buffers = 0
        self._size: tuple[int, int] | None = None

    def reset(self) -> None:
        self._world.record("start", 1)
        self._format, self._size = 0, None
        if self._world.strikes("start"):
            raise RuntimeError("Failed to detect the image sensor or image sensor is detached.")
        self._imager.reset()

    def pixformat(self, pixformat: int) -> None:
        self._format = pixformat

    def framesize(self, framesize: int) -> None:
        width, height = _SIZES[framesize]
        self._size = width, height * 5 // 6 if self._world.config.get("wide_sensor") else height
        self._buffers = 3
        self._imager.spoil()

    def framebuffers(self, count: int) -> None:
        self._buffers = count
        self._imager.spoil()

    def auto_exposure(self, enable: bool, *, exposure_us: int = -1) -> None:
        if not isinstance(exposure_us, int):
            raise TypeError("can't convert float to int")
        if self._can_set("Auto Exposure"):
            self._imager.microseconds = 0 if enable else exposure_us

    def auto_gain(self, enable: bool, *, gain_db: float = 0.0) -> None:
        if self._can_set("Auto Gain"):
            self._imager.gain = 1.0 if enable else 10 ** (gain_db / 20)

    def exposure_us(self) -> int:
        self._check_readable()
        return self._imager.microseconds

    def gain_db(self) -> float:
        self._check_readable()
        return 20 * log10(self._imager.gain)

    def snapshot(self) -> _Image:
        world = self._world
        if self._format != _CONSTANTS["GRAYSCALE"]:
            raise RuntimeError("Pixel format is not supported or is not set.")
        if not self._size:
            raise RuntimeError("Frame size is not supported or is not set.")
        width = self._size[0]
        if (width > 320 and world.config.get("small_pool")) or (width > 160 and world.strikes("overflow")):
            raise RuntimeError("Frame buffer overflow, try reducing the frame size.")
        if self._imager.has_timed_out(_TIME_OUT_MS):
            raise RuntimeError("Frame capture has timed out.")
        self._imager.resize(*self._size)
        return _Image(world, self._imager, self._imager.take(self._buffers > 1))

    def _can_set(self, control: str) -> bool:
        if self._world.faults.get("no controls"):
            self._world.send(f"WARNING: {control} control is not supported by this sensor.\r\n".encode())
        return not self._world.faults.get("no controls")

    def _check_readable(self) -> None:
        if self._world.faults.get("no controls"):
            raise RuntimeError("The requested operation is not supported by the image sensor.")


def camera_modules(world: World) -> dict[str, object]:
    camera = _Camera(world)
    functions = {"reset": camera.reset, "snapshot": camera.snapshot}
    functions.update({"set_" + name: getattr(camera, name) for name in _SETTERS})
    functions.update({"get_" + name: getattr(camera, name) for name in _GETTERS})
    sensor = Module(**functions, **_CONSTANTS)
    firmware = world.config["firmware"]
    if firmware == "4.5.9":
        return {"sensor": sensor}
    if firmware < "4.8":
        return {"sensor": sensor, "csi": sensor}
    return {"sensor": sensor, "csi": Module(CSI=lambda: camera, **_CONSTANTS)}
