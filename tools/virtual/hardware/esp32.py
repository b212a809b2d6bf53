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
_LIMITS = {"exposure_ctrl": 1, "gain_ctrl": 1, "aec_value": 1200, "agc_gain": 30}
_ROW_MICROSECONDS = 53
_TIME_OUT_MS = 4000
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

    _is_buffer_free: bool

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
        if pixel_format != _GRAYSCALE or (grab_mode == _LATEST and fb_count < 2):
            raise ValueError("this fake takes only gray frames, and LATEST needs two buffers")
        pins = data_pins + [xclk_pin, pclk_pin, vsync_pin, href_pin, sda_pin, scl_pin, powerdown_pin]  # noqa: RUF005
        if pins != _world.config["camera_pins"] or reset_pin != -1:
            raise OSError(-261, "ESP_ERR_NOT_FOUND")
        self._size = _SIZES[frame_size]
        self._has_spare_buffer = fb_count > 1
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
            raise OSError(-263, "ESP_ERR_TIMEOUT")
        if _imager.has_timed_out(_TIME_OUT_MS):
            return None
        pixels = _imager.take(self._has_spare_buffer or self._is_buffer_free)
        self._is_buffer_free = False
        view = _driver_view(pixels, len(pixels) - 7680 * _world.strikes("short frame"))
        _world.record("frame", id(view))
        return view

    def free_buffer(self) -> None:
        _imager.spoil()
        self._is_buffer_free = True

    def get_pixel_width(self) -> int:
        return self._size[0]

    def get_pixel_height(self) -> int:
        return self._size[1]

    def __getattr__(self, name: str) -> object:
        if name.startswith("set_") and name[4:] in _LIMITS:
            return lambda value: self._set(name[4:], value)
        if name in ("pixel_width", "pixel_height") and _world.config["firmware"] >= "0.6":
            return self._size[name == "pixel_height"]
        if name in _LIMITS and _world.config["firmware"] >= "0.6":
            return self._controls[name]
        raise AttributeError(name)

    def __setattr__(self, name: str, value: int) -> None:
        if name.startswith("_"):
            object.__setattr__(self, name, value)
        elif name in _LIMITS and _world.config["firmware"] >= "0.6":
            self._set(name, value)
        else:
            raise AttributeError(name)

    def _start(self) -> None:
        global _is_in_use
        _world.record("start", 1)
        if _is_in_use:
            raise OSError(-259, "ESP_ERR_INVALID_STATE")
        if _world.strikes("start"):
            raise OSError("Failed to capture initial frame.")
        _imager.reset()
        _imager.resize(*self._size)
        self._controls = {"exposure_ctrl": 1, "gain_ctrl": 1, "aec_value": 0, "agc_gain": 0}
        _is_in_use = self._is_ready = self._is_buffer_free = True

    def _set(self, name: str, value: int) -> None:
        self._check_ready()
        if _world.faults.get("no controls") and name == "aec_value":
            raise ValueError("No attribute " + name)
        if not isinstance(value, (int, bool)) or not 0 <= value <= _LIMITS[name]:
            raise ValueError("Invalid setting for " + name)
        controls = self._controls
        controls[name] = value
        _imager.microseconds = 0 if controls["exposure_ctrl"] else controls["aec_value"] * _ROW_MICROSECONDS
        _imager.gain = 1 if controls["gain_ctrl"] else controls["agc_gain"] + 1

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
