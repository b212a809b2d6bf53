"""Cameras at an HTTP or RTSP address, and video that is piped in."""

import re
from urllib.parse import urlsplit

import av
from av.container import InputContainer

from ..errors import UserError
from .inputs import QUICK_START, STALL_SECONDS, Absent

_MICROSECONDS = str(STALL_SECONDS * 10**6)
# None of these formats is a list of other addresses.
_HTTP = {
    "format_whitelist": "mpjpeg,mjpeg,jpeg_pipe,mpegts,h264,matroska,flv,mov",
    "protocol_whitelist": "http,https,httpproxy,tcp,tls",
    "rw_timeout": _MICROSECONDS,
}
_RTSP = {"protocol_whitelist": "rtp,udp,tcp,tls", "rtsp_flags": "prefer_tcp", "timeout": _MICROSECONDS}
_SCHEMES = {"http": _HTTP, "https": _HTTP, "rtsp": _RTSP, "rtsps": _RTSP}


class Stream:
    can_reopen = True
    advice = "The camera's manual has its stream's address; an ESP32-CAM's is http://HOST:81/stream"

    def __init__(self, address: str) -> None:
        scheme, _, rest = address.partition("://")
        self._address = f"{scheme.lower()}://{rest}"
        if scheme.lower() not in _SCHEMES:
            raise UserError("a stream's address starts with http://, https://, rtsp:// or rtsps://")
        self._options = _SCHEMES[scheme.lower()]
        self.name = _shown(self._address)

    def open(self) -> InputContainer:
        try:
            return av.open(self._address, "r", None, QUICK_START | self._options, metadata_errors="replace")
        except av.FFmpegError as error:
            raise self._explain(error) from None  # the error's own text holds the password

    def _explain(self, error: av.FFmpegError) -> UserError:
        if isinstance(error, av.HTTPUnauthorizedError | av.HTTPForbiddenError):
            return UserError(f"{self.name} refuses the login. Put USER:PASSWORD@ before the host")
        # FFmpeg calls the silence of an RTSP server invalid data too.
        is_other_content = self._options is _HTTP and isinstance(
            error, av.InvalidDataError | av.ArgumentError
        )
        if is_other_content or isinstance(error, av.HTTPNotFoundError | av.HTTPBadRequestError):
            return UserError(f"{self.name} has no video at that path ({error.strerror}). {self.advice}")
        return Absent(
            f"{self.name} does not answer ({error.strerror}). Check the address, that the camera is on, "
            "and that no other program is watching it"
        )


class Pipe:
    can_reopen = False
    advice = "It must be MJPEG, as from `rpicam-vid --codec mjpeg`"

    def __init__(self, address: str, name: str) -> None:
        self._address = address
        self.name = name

    def open(self) -> InputContainer:
        try:
            return av.open(self._address, "r", "mjpeg", QUICK_START)
        except av.FFmpegError as error:
            raise UserError(f"cannot read MJPEG from {self.name} ({error.strerror})") from error


def _shown(address: str) -> str:
    """The scheme, host and port alone, since cameras also take passwords in the path and the query."""
    try:
        parts = urlsplit(address)
        is_sound = parts.hostname and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound:
        raise UserError(
            "the stream's address has no valid host and port. In a password, write / ? # as %2F %3F %23"
        )
    # With a later @, what looks like the host may be the user and the start of the password.
    if re.search("[/?#].*@", address.partition("://")[2]):
        return "the stream"
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
