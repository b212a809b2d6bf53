"""OpenMV's `sensor` and `csi`, from firmware 4.5.9 to 5.0."""

from math import log10

from .imager import Imager
from .system import Module
from .world import World

_CONSTANTS = {"GRAYSCALE": 0x08020001, "RGB565": 0x0C030002, "QQVGA": 9, "QVGA": 10, "VGA": 11}
_SIZES = {_CONSTANTS["QQVGA"]: (160, 120), _CONSTANTS["QVGA"]: (320, 240), _CONSTANTS["VGA"]: (640, 480)}
_SETTERS = ("pixformat", "framesize", "framebuffers", "auto_exposure", "auto_gain")
_GETTERS = ("exposure_us", "gain_db")
_CHIPS = {"OV7725": 0x77, "OV5640": 0x56, "MT9M114": 0x2481, "MT9V034": 0x1324, "GC2145": 0x21}
_PAG7936 = 0x7936
_TIME_OUT_MS = 3000
_NO_SENSOR = "Failed to detect the image sensor or image sensor is detached."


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
        self._sensor = self._imager.sensor
        self._format = self._buffers = 0
        self._microseconds: int | None = None  # automatic
        self._gain = 1.0
        self._size: tuple[int, int] | None = None

    def reset(self) -> None:
        self._world.record("start", 1)
        self._format, self._size = 0, None
        if self._world.strikes("start") or not self._sensor:
            raise RuntimeError(_NO_SENSOR)
        self._imager.reset()
        self._microseconds, self._gain = None, 1.0

    def cid(self) -> int:
        return int(self._sensor["chip"])

    def pixformat(self, pixformat: int) -> None:
        self._format = pixformat

    def framesize(self, framesize: int) -> None:
        width, height = _SIZES[framesize]
        self._size = width, height * 5 // 6 if self._sensor.get("is_wide") else height
        self._buffers = 2 if self._world.config.get("small_pool") else 3
        self._imager.spoil()

    def framebuffers(self, count: int) -> None:
        self._buffers = count
        self._imager.spoil()

    def auto_exposure(self, enable: bool, *, exposure_us: int = -1) -> None:
        if not isinstance(exposure_us, int):
            raise TypeError("can't convert float to int")
        if not self._can_set("Auto Exposure"):
            return
        if not enable and exposure_us > self._world.faults.get("refuses above", exposure_us):
            raise RuntimeError("Sensor control failed.")
        if self._sensor["chip"] == _PAG7936 and enable and (exposure_us >= 0 or not self._echoes()):
            # Before firmware 5, even the -1 that means "no time given" is brought into range and used.
            shortest, longest = self._sensor["shortest_us"], self._sensor["longest_us"]
            self._imager.automatic_ceiling_us = max(shortest, min(exposure_us, longest))
        if self._echoes() and not enable:
            self._gain = self._imager.in_force()[1]
        self._microseconds = None if enable else exposure_us
        self._imager.expose(self._microseconds, self._gain)

    def auto_gain(self, enable: bool, *, gain_db: float = 0.0) -> None:
        if not self._can_set("Auto Gain"):
            return
        if self._echoes() and not enable:
            self._microseconds = self._imager.in_force()[0]
        self._gain = 1.0 if enable else 10 ** (gain_db / 20)
        self._imager.expose(self._microseconds, self._gain)

    def exposure_us(self) -> int:
        self._check_readable()
        return self._imager.in_force()[0]

    def gain_db(self) -> float:
        self._check_readable()
        return 20 * log10(self._imager.in_force()[1])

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
        return _Image(world, self._imager, self._imager.take(self._buffers))

    def _echoes(self) -> bool:
        """Firmware 5.0.0 writes both of a PAG7936's controls at once, and reads back the one not given."""
        return bool(self._sensor["chip"] == _PAG7936 and self._world.config["firmware"] == "5.0.0")

    def _can_set(self, control: str) -> bool:
        if not self._sensor["controls"]:
            self._world.send(f"WARNING: {control} control is not supported by this sensor.\r\n".encode())
            return False
        self._world.record("control", control)
        if self._world.strikes("glitch"):
            raise RuntimeError("Sensor control failed.")
        self._world.wait(self._sensor.get("call_ms", 0))
        return True

    def _check_readable(self) -> None:
        if not self._sensor["controls"]:
            raise RuntimeError("The requested operation is not supported by the image sensor.")


def camera_modules(world: World) -> dict[str, object]:
    camera = _Camera(world)
    firmware = world.config["firmware"]
    constants = _CONSTANTS | _CHIPS | ({"PAG7936": _PAG7936} if firmware >= "4.7" else {})
    functions = {"reset": camera.reset, "snapshot": camera.snapshot, "get_id": camera.cid}
    functions.update({"set_" + name: getattr(camera, name) for name in _SETTERS})
    functions.update({"get_" + name: getattr(camera, name) for name in _GETTERS})
    modules: dict[str, object] = {
        "sensor": Module(**functions, **constants),
        "omv": Module(debug_mode=lambda: world.is_ide_connected),
    }
    if firmware >= "4.8":
        modules["csi"] = Module(CSI=lambda: camera, **constants)
    elif firmware >= "4.6":
        modules["csi"] = modules["sensor"]
    return modules
