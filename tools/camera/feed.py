"""Receives a live source on a thread of its own, and decodes only what its newest frame needs."""

import sys
import threading
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from typing import Any, NamedTuple, TypeAlias

import av
from av.container import InputContainer
from av.video.codeccontext import VideoCodecContext
from av.video.stream import VideoStream

from ..errors import UserError
from ..video.ffmpeg import Painter, video_stream
from .inputs import STALL_SECONDS, WAKE_SECONDS, Absent, Frames, Input

_Packet: TypeAlias = "av.Packet[Any]"

_RETRY_SECONDS = 0.5
_POLL_SECONDS = 0.005
_LEAST_PACKETS = 2  # that make a video; many cameras also have an address for one photograph
_MOST_WAITING_PACKETS = 1000
# The receiver needs the interpreter's lock several times a frame. At the usual 5 ms it would fall behind.
_SWITCH_SECONDS = 0.0005


def live_frames(source: Input, report: Callable[[str], None], on_reopen: Callable[[], None]) -> Frames:
    """Raises UserError if the source is there at the start and cannot be used. It ends only with stdin."""
    receiver = _Receiver(source, report)
    painter = Painter()
    decoder = None
    has_pictures = is_stalled = False
    last_picture = time.monotonic()
    usual_switch = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS)
    receiver.start()
    try:
        while waiting := receiver.take():
            if waiting.decoder is not decoder:
                decoder, last_picture = waiting.decoder, time.monotonic()
                on_reopen()
            if newest := _decode(waiting):
                has_pictures, is_stalled, last_picture = True, False, time.monotonic()
            elif not is_stalled and time.monotonic() > last_picture + STALL_SECONDS + 1:
                is_stalled = True
                if decoder or not source.can_reopen:  # or else the receiver has said what is wrong
                    report(f"waiting: {source.name} sends no pictures. {source.advice}")
            yield painter.frame(newest) if newest else None
        if not has_pictures:
            raise UserError(f"{source.name} ended without an MJPEG picture")
    finally:
        receiver.stopping.set()
        receiver.join(WAKE_SECONDS)
        sys.setswitchinterval(usual_switch)


class _Waiting(NamedTuple):
    decoder: VideoCodecContext | None  # None while the source is not open
    packets: list[_Packet]


def _decode(waiting: _Waiting) -> av.VideoFrame | None:
    if waiting.decoder is None:
        return None
    frames: list[av.VideoFrame] = []
    for packet in waiting.packets:
        with suppress(av.FFmpegError):  # a damaged frame is no frame
            frames = waiting.decoder.decode(packet) or frames
    return frames[-1] if frames else None


class _Receiver(threading.Thread):
    """Keeps the packets since the last key frame that have not been taken. In MJPEG that is one at most."""

    def __init__(self, source: Input, report: Callable[[str], None]) -> None:
        super().__init__(daemon=True)
        self.stopping = threading.Event()
        self._source = source
        self._report = report
        self._change = threading.Condition()
        self._waiting = _Waiting(None, [])
        self._has_ended = False
        self._error: Exception | None = None

    def take(self) -> _Waiting | None:
        """Waits a moment for packets. None once the source has ended."""
        with self._change:
            self._change.wait_for(lambda: self._waiting.packets or self._has_ended, WAKE_SECONDS)
            waiting, self._waiting = self._waiting, self._waiting._replace(packets=[])
            if self._error:
                raise self._error
            return None if self._has_ended and not waiting.packets else waiting

    def run(self) -> None:
        try:
            self._keep_open()
        except Exception as error:
            self._error = error
        with self._change:
            self._has_ended = True
            self._change.notify()

    def _keep_open(self) -> None:
        is_first_try = True
        complaint = None
        while not self.stopping.is_set():
            try:
                with self._source.open() as container:
                    self._receive(container)
                complaint = None
                if not self._source.can_reopen or self.stopping.is_set():
                    return
                self._report(f"lost {self._source.name}")
            except UserError as error:
                # A camera that has just come back is often busy or forbidden for a moment.
                if is_first_try and not isinstance(error, Absent):
                    raise
                if complaint != str(error):
                    complaint = str(error)
                    self._report(f"waiting: {complaint}")
            is_first_try = False
            self.stopping.wait(_RETRY_SECONDS)

    def _receive(self, container: InputContainer) -> None:
        try:
            stream = video_stream(container)
        except UserError as error:
            raise UserError(f"{self._source.name}: {error}") from error
        decoder = stream.codec_context
        decoder.thread_count = 1  # each further thread would hold a frame back
        is_always_key = decoder.codec.intra_only
        with self._change:
            self._waiting = _Waiting(decoder, [])
        count = 0
        with closing(_packets(container, stream)) as packets:
            for count, packet in enumerate(packets, 1):
                if self.stopping.is_set():
                    return
                if count == _LEAST_PACKETS:
                    self._report(f"listening on {self._source.name}")
                with self._change:
                    waiting = self._waiting.packets
                    if is_always_key or packet.is_keyframe or len(waiting) >= _MOST_WAITING_PACKETS:
                        waiting.clear()
                    waiting.append(packet)
                    self._change.notify()
        if self._source.can_reopen:
            with self._change:
                self._waiting = _Waiting(None, [])
            if count < _LEAST_PACKETS:
                sent = "one picture, and no video" if count else "no pictures"
                raise Absent(f"{self._source.name} sends {sent}. {self._source.advice}")


def _packets(container: InputContainer, stream: VideoStream) -> Generator[_Packet, None, None]:
    """Until the source ends or fails."""
    last_packet = time.monotonic()
    while time.monotonic() < last_packet + STALL_SECONDS:
        try:
            for packet in filter(None, map(_copy, container.demux(stream))):
                last_packet = time.monotonic()
                yield packet
            return
        except av.BlockingIOError:  # macOS does not wait for a frame
            time.sleep(_POLL_SECONDS)
        except av.FFmpegError:
            return


def _copy(packet: _Packet) -> "_Packet | None":
    """A camera's packets lie in its driver's few buffers, which go when it is closed."""
    if not packet.size:
        return None
    copy: _Packet = av.Packet(packet.size)  # with the padding that decoders need
    copy.update(bytes(packet))
    copy.is_keyframe = packet.is_keyframe
    return copy
