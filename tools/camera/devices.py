"""The computer's own cameras, through FFmpeg's input device for each system."""

import errno
import glob
import sys
from contextlib import suppress

import av
from av.container import InputContainer

from ..errors import UserError
from .inputs import QUICK_START, Absent

_720P = {"video_size": "1280x720"}
_30_A_SECOND = {"framerate": "30"}
# The modes are tried in turn. V4L2 takes the nearest size that it has; the others refuse one that they lack.
# Over USB 2, 720p at 30 frames a second is MJPEG. macOS refuses FFmpeg's own default of 29.97.
_DEVICES: dict[str, tuple[str, tuple[dict[str, str], ...]]] = {
    "linux": ("v4l2", (_720P | _30_A_SECOND | {"input_format": "mjpeg"}, _720P | _30_A_SECOND, {})),
    "darwin": (
        "avfoundation",
        (_720P | _30_A_SECOND, _30_A_SECOND, {"framerate": "25"}, {"framerate": "60"}),
    ),
    "win32": ("dshow", (_720P | _30_A_SECOND, _720P, {})),
}
_LINUX_PREFIX = "/dev/video"
_PRIVACY_SETTINGS = {
    "darwin": "allow your terminal in System Settings > Privacy & Security > Camera",
    "win32": "allow desktop apps in Settings > Privacy & security > Camera",
}
_CLOSE_OTHERS = "Close the program that has it open, such as a video call or a browser tab"
_PI_ADVICE = "A Raspberry Pi's own camera comes through rpicam-vid; see `spotscan listen --help`"


class Device:
    """`choice` is a number, a path on Linux, or None for the first camera that there is."""

    can_reopen = True
    advice = "Unplug it, and plug it in again"

    def __init__(self, choice: str | None, system: str = sys.platform) -> None:
        if system not in _DEVICES:
            raise UserError("cameras work on Linux, macOS and Windows only; give a stream's address instead")
        self._choice = choice
        self._system = system
        self._format, self._modes = _DEVICES[system]
        self.name = "the camera"

    def open(self) -> InputContainer:
        complaint: UserError = Absent(
            f"{f'there is no camera {self._choice}' if self._choice else 'no camera found'}. "
            f"Plug it in, or name {'another' if self._choice else 'a stream or a video'} after --camera"
        )
        for address, name in self._candidates():
            try:
                container = self._open_in_best_mode(address)
            except av.FFmpegError as error:
                if error.errno != errno.ENOENT:
                    complaint = self._explain(name, error)
                if not isinstance(complaint, Absent):
                    raise complaint from error
            else:
                self.name = name
                return container
        raise complaint

    def _candidates(self) -> list[tuple[str, str]]:
        """What FFmpeg and what the user call each. Linux also lists codecs and a camera's metadata."""
        number = int(self._choice) if self._choice and self._choice.isdecimal() else None
        if self._system == "linux":
            if self._choice:
                paths = [self._choice if number is None else f"{_LINUX_PREFIX}{number}"]
            else:
                paths = sorted(glob.glob(f"{_LINUX_PREFIX}[0-9]*"), key=lambda path: (len(path), path))
            return [(path, path) for path in paths]
        try:
            devices = av.enumerate_input_devices(self._format)
        except av.FFmpegError:
            devices = []
        prefix = "video=" if self._system == "win32" else ""
        cameras = [
            (prefix + device.name, device.description)
            for device in devices
            # macOS lists its screens after its cameras.
            if "video" in device.media_types and not device.description.startswith("Capture screen")
        ]
        return cameras[number or 0 :][:1] if number is not None or not self._choice else []

    def _open_in_best_mode(self, address: str) -> InputContainer:
        *preferred, last = self._modes
        for mode in preferred:
            with suppress(av.FFmpegError):
                return av.open(address, "r", self._format, QUICK_START | mode)
        return av.open(address, "r", self._format, QUICK_START | last)

    def _explain(self, name: str, error: av.FFmpegError) -> UserError:
        if self._system != "linux":  # there, FFmpeg gives one error for every cause
            return UserError(f"cannot open {name}. {_CLOSE_OTHERS}, and {_PRIVACY_SETTINGS[self._system]}")
        if error.errno == errno.EBUSY:
            return UserError(f"{name} is busy. {_CLOSE_OTHERS}")
        if error.errno in (errno.EACCES, errno.EPERM):
            return UserError(
                f"no permission to open {name}. Run `sudo usermod -aG video $USER` and log in again"
            )
        # A camera that is just being plugged in or out fails in these ways too.
        return Absent(
            f"{name} gives no video ({error.strerror}). Plug a camera in, or name another after --camera. "
            + _PI_ADVICE
        )
