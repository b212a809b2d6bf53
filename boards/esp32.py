"""ESP32 camera boards, through cnadler86's camera API, versions 0.5 and 0.6."""

import machine

from .common import CommonBoard
from .models import image_advice

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

    from .models import Model

_CPU_HZ = 240_000_000
# The API counts exposure in rows. This is roughly an OV2640's; the loop corrects for any other.
_ROW_MICROSECONDS = 64


class Driver(CommonBoard):
    def __init__(self, model: "Model") -> None:
        super().__init__(model)
        machine.freq(_CPU_HZ)
        self._camera: Any = None
        self._has_exposure = True

    def open_camera(self) -> tuple[int, int]:
        try:
            from camera import Camera, FrameSize, GrabMode, PixelFormat
        except ImportError:
            raise OSError(image_advice(self.model))
        # Always a new object: init() after deinit() is broken in 0.6.1.
        camera = self._camera = Camera(
            pixel_format=PixelFormat.GRAYSCALE,
            frame_size=FrameSize.QVGA,
            fb_count=1,
            grab_mode=GrabMode.WHEN_EMPTY,
            **self.model["camera"],
        )
        if hasattr(camera, "pixel_width"):  # 0.6 adds properties, and deprecates the methods
            return camera.pixel_width, camera.pixel_height
        return camera.get_pixel_width(), camera.get_pixel_height()

    def close_camera(self) -> None:
        camera, self._camera = self._camera, None
        if camera:
            camera.deinit()

    def capture(self) -> memoryview:
        frame: memoryview | None = self._camera.capture()
        if frame is None:
            raise OSError("no frame came; check the camera's ribbon cable and the power supply")
        return frame

    def expose(self, microseconds: int, gain: int) -> None:
        if not self._has_exposure:
            return
        try:
            self._set("exposure_ctrl", not microseconds)
            self._set("gain_ctrl", not microseconds)
            if microseconds:
                self._set("aec_value", microseconds // _ROW_MICROSECONDS)
                self._set("agc_gain", gain - 1)
        except ValueError:
            # This sensor lacks a control. The fault reopens it, and from then on it exposes by itself.
            self._has_exposure = False
            raise

    def _set(self, name: str, value: int) -> None:
        if hasattr(self._camera, name):
            setattr(self._camera, name, value)
        else:
            getattr(self._camera, "set_" + name)(value)
