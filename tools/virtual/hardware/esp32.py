"""The `camera` module of an ESP32: cnadler86's 0.5 and 0.6, lemariva's, or none."""

import errno
import struct

import uctypes  # type: ignore[import-not-found]

from .imager import Imager
from .system import Module
from .world import World

_GRAYSCALE, _RGB565 = 3, 0
_QQVGA, _QVGA = 1, 6
_WHEN_EMPTY, _LATEST = 0, 1
_SIZES = {_QQVGA: (160, 120), _QVGA: (320, 240)}
_CONTROLS = ("exposure_ctrl", "gain_ctrl", "aec_value", "agc_gain", "gainceiling")
_FACTS = ("pixel_width", "pixel_height", "sensor_name")
_TIME_OUT_MS = 4000
_NO_INITIAL_FRAME = "Failed to capture initial frame. Construct a new object with appropriate configuration."
_TWO_BUFFERS = b"Warning: It is recomended to use a frame buffer size of 1 for non-JPEG pixel format\r\n"
_NOISE = b"cam_hal: FB-SIZE: 69120 != 76800\r\n"

_world: World
_imager: Imager
_is_in_use = False


def _driver_view(pixels: bytearray, length: int) -> memoryview:
    """Signed and read-only, which no Python call can ask for: it is the byte after the object's type."""
    view = memoryview(pixels)[:length]
    uctypes.bytearray_at(id(view) + struct.calcsize("P"), 1)[0] = ord("b")
    return view


class Camera:
    """As in a generic image, which needs to be told every pin."""

    def __init__(
        self,
        *,
        data_pins: list[int],
        xclk_pin: int,
        pclk_pin: int,
        vsync_pin: int,
        href_pin: int,
        sda_pin: int,
        scl_pin: int,
        powerdown_pin: int = -1,
        reset_pin: int = -1,
        pixel_format: int = _RGB565,
        frame_size: int = _QQVGA,
        fb_count: int = 1,
        grab_mode: int = _WHEN_EMPTY,
    ) -> None:
        if not isinstance(data_pins, list):
            raise TypeError("data_pins must be a list or bytearray")
        if pixel_format != _GRAYSCALE:
            raise ValueError("this fake takes only gray frames")
        pins = data_pins + [xclk_pin, pclk_pin, vsync_pin, href_pin, sda_pin, scl_pin, powerdown_pin]  # noqa: RUF005
        if pins != _world.config["camera_pins"] or reset_pin != -1 or not _imager.sensor:
            raise OSError(errno.EOPNOTSUPP, "ESP_ERR_NOT_SUPPORTED")
        if not _imager.sensor.get("has_gray", True):
            raise OSError(-0x20003, "ERROR")
        self._size = _SIZES[frame_size]
        # Two buffers act alike in both grab modes, since the caller always holds one of them.
        self._buffers = max(1, min(fb_count, 2))
        self._is_ready = False
        self._start()

    def init(self) -> None:
        if not self._is_ready:
            if _world.config["firmware"] == "0.6.1":
                raise OSError(-259, "ESP_ERR_INVALID_STATE")
            self._start()

    def deinit(self) -> None:
        global _is_in_use
        if self._is_ready:
            _imager.spoil()
            _is_in_use = self._is_ready = False
            if _world.strikes("stop"):
                raise OSError(-259, "ESP_ERR_INVALID_STATE")

    def capture(self) -> memoryview | None:
        self._check_ready()
        if _world.strikes("noise"):
            _world.send(_NOISE)
        if _world.strikes("odd error"):
            raise OSError(errno.ETIMEDOUT, "ESP_ERR_TIMEOUT")
        if _imager.has_timed_out(_TIME_OUT_MS):
            return None
        pixels = _imager.take(self._buffers)
        view = _driver_view(pixels, len(pixels) - 7680 * _world.strikes("short frame"))
        _world.record("frame", id(view))
        return view

    def __getattr__(self, name: str) -> object:
        if name.startswith("set_") and name[4:] in _CONTROLS:
            return lambda value: self._set(name[4:], value)
        if name.startswith("get_") and name[4:] in _CONTROLS + _FACTS:
            return lambda: self._get(name[4:])
        if name in _CONTROLS + _FACTS and _world.config["firmware"] >= "0.6":
            return self._get(name)
        raise AttributeError(name)

    def __setattr__(self, name: str, value: int) -> None:
        if name.startswith("_"):
            object.__setattr__(self, name, value)
        elif name in _CONTROLS and _world.config["firmware"] >= "0.6":
            self._set(name, value)
        else:
            raise AttributeError(name)

    def _start(self) -> None:
        global _is_in_use
        _world.record("start", 1)
        if _is_in_use:
            raise OSError(-259, "ESP_ERR_INVALID_STATE")
        if _world.strikes("no memory"):  # neither PSRAM nor memory for DMA
            raise OSError(1, "ESP_FAIL")
        if _world.strikes("start"):
            raise OSError(_NO_INITIAL_FRAME)
        if self._buffers > 1 and "S3" not in _world.config["machine"]:
            _world.send(_TWO_BUFFERS)
        _imager.reset()
        _imager.resize(*self._size)
        self._controls = {"exposure_ctrl": 1, "gain_ctrl": 1, "aec_value": 0, "agc_gain": 0, "gainceiling": 0}
        if _imager.sensor["name"] == "OV2640":
            _imager.automatic_gain_ceiling = 2
        _is_in_use = self._is_ready = True
        _imager.take(self._buffers)  # a trial frame

    def _get(self, name: str) -> object:
        self._check_ready()
        if name in _CONTROLS:
            return self._controls[name]
        return (self._size[0], self._size[1], _imager.sensor["name"])[_FACTS.index(name)]

    def _set(self, name: str, value: int) -> None:
        self._check_ready()
        sensor, controls = _imager.sensor, self._controls
        if not isinstance(value, (int, bool)):
            raise TypeError("can't convert to int")
        if not sensor["controls"] or _world.strikes("glitch"):
            raise ValueError("Invalid setting for " + name)
        controls[name] = max(0, value)
        if name == "gainceiling":
            # The OV2640 counts doublings from 2. The others write the number to a register, in sixteenths.
            _imager.automatic_gain_ceiling = 2 << value if sensor["name"] == "OV2640" else max(1, value / 16)
        time = None if controls["exposure_ctrl"] else controls["aec_value"] * sensor["row_us"]
        _imager.expose(time, 1 if controls["gain_ctrl"] else controls["agc_gain"] + sensor["gain_offset"])

    def _check_ready(self) -> None:
        if not self._is_ready:
            raise OSError(errno.ENOENT)


def camera_modules(world: World) -> dict[str, object]:
    global _world, _imager
    _world, _imager = world, Imager(world)
    firmware = world.config["firmware"]
    if firmware == "stock":
        return {}
    if firmware == "lemariva":
        return {"camera": Module(init=lambda *_, **__: True, capture=lambda: False, GRAYSCALE=_GRAYSCALE)}
    module = Module(
        Camera=Camera,
        PixelFormat=Module(GRAYSCALE=_GRAYSCALE, RGB565=_RGB565),
        FrameSize=Module(QQVGA=_QQVGA, QVGA=_QVGA),
        GrabMode=Module(WHEN_EMPTY=_WHEN_EMPTY, LATEST=_LATEST),
    )
    return {"camera": module}
