"""Decodes video with FFmpeg, through PyAV. Import it only once the extra `video` is known to be there."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import BinaryIO

import av
from av.container import InputContainer
from av.video.reformatter import VideoReformatter
from av.video.stream import VideoStream
from PIL import Image

from ..errors import UserError
from .frames import Film, Frame, Mode, Size

MOST_PIXELS = 40_000_000  # in a frame; 8K has 33 million
DECODER_OPTIONS = {"max_pixels": str(MOST_PIXELS)}

_DEFAULT_RATE = 25  # frames a second, for a file that has no times
_CUT_OFF_SECONDS = 1.0  # a file whose frames end this much sooner than it says is incomplete
_TURNS = {1: Image.Transpose.ROTATE_90, 2: Image.Transpose.ROTATE_180, 3: Image.Transpose.ROTATE_270}


class Painter:
    """Turns FFmpeg's frames into upright ones. It keeps a scaler for each size, as making one is slow."""

    def __init__(self) -> None:
        self._scalers: dict[tuple[Size, Mode], VideoReformatter] = {}

    def frame(self, decoded: av.VideoFrame) -> Frame:
        quarter_turns = round(decoded.rotation / 90) % 4
        size = (decoded.height, decoded.width) if quarter_turns % 2 else (decoded.width, decoded.height)
        return Frame(size, partial(self._draw, decoded, quarter_turns))

    def _draw(self, decoded: av.VideoFrame, quarter_turns: int, size: Size, mode: Mode) -> Image.Image:
        if (size, mode) not in self._scalers:
            self._scalers[size, mode] = VideoReformatter()
        width, height = size[::-1] if quarter_turns % 2 else size
        try:
            scaled = self._scalers[size, mode].reformat(
                decoded, width, height, "gray" if mode == "L" else "rgb24", interpolation="AREA", threads=1
            )
        except av.FFmpegError as error:
            raise UserError(f"the video's pixels cannot be converted ({error.strerror})") from error
        image = Image.fromarray(scaled.to_ndarray())
        return image.transpose(_TURNS[quarter_turns]) if quarter_turns else image


def video_stream(container: InputContainer) -> VideoStream:
    """The main one, with its decoder set up."""
    stream = container.streams.best("video")
    if not isinstance(stream, VideoStream):
        raise UserError("it holds no video")
    if stream.codec_context is None:
        raise UserError("its video is in a format that FFmpeg cannot decode")
    if stream.width * stream.height > MOST_PIXELS:
        raise UserError(f"its frames have over {MOST_PIXELS // 10**6} megapixels; scale it down")
    stream.codec_context.options = dict(DECODER_OPTIONS)
    return stream


@contextmanager
def open_video(file: BinaryIO, demuxer: str, warn: Callable[[str], None]) -> Iterator[Film]:
    try:
        # With no protocol allowed, FFmpeg can reach nothing but `file`.
        options = {"protocol_whitelist": "none", **DECODER_OPTIONS}
        container = av.open(file, "r", demuxer, options, metadata_errors="replace")
    except av.FFmpegError as error:
        raise UserError(f"the video is cut off or damaged ({error.strerror})") from error
    with container:
        stream = video_stream(container)
        stream.thread_type = "AUTO"
        with closing(_frames(container, stream, warn)) as frames:
            yield Film(frames, _length(container, stream), is_animation=False)


def _length(container: InputContainer, stream: VideoStream) -> int | None:
    estimate = (container.duration or 0) / av.time_base * (stream.guessed_rate or 0)
    return stream.frames or round(estimate) or None


def _frames(
    container: InputContainer, stream: VideoStream, warn: Callable[[str], None]
) -> Generator[Frame, None, None]:
    """Each frame waits for the next, whose time tells how long it lasts."""
    painter = Painter()
    period = 1 / float(stream.guessed_rate or _DEFAULT_RATE)
    start = (container.start_time or 0) / av.time_base
    faults: list[av.FFmpegError] = []
    last = None
    for number, decoded in enumerate(_decoded(container, stream, faults), 1):
        seconds = (number - 1) * period if decoded.pts is None else decoded.time - start
        seconds = max(seconds, last.seconds if last else 0)
        if last:
            yield last._replace(duration=seconds - last.seconds or period)
        duration = float(decoded.duration * (stream.time_base or 0)) or period
        last = painter.frame(decoded)._replace(number=number, seconds=seconds, duration=duration)
    if last is None:
        raise UserError("the video is cut off or damaged: no frame of it can be decoded")
    yield last
    promised = float((stream.duration or 0) * (stream.time_base or 0))
    if faults or last.seconds + last.duration < promised - _CUT_OFF_SECONDS:
        warn("the video is cut off or damaged, so some of its frames are left out")


def _decoded(
    container: InputContainer, stream: VideoStream, faults: list[av.FFmpegError]
) -> Iterator[av.VideoFrame]:
    """Goes on after a damaged frame, as a player does."""
    try:
        for packet in container.demux(stream):
            try:
                yield from stream.decode(packet)
            except av.FFmpegError as error:
                faults.append(error)
    except av.FFmpegError as error:
        faults.append(error)
