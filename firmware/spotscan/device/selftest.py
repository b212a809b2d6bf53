"""Checks on the board itself that the code was built right, and that the camera and memory will do."""

import gc

from .. import decode, encode
from ..tracker import Tracker
from ..viper import TYPE_CHECKING, const
from .camera import Camera, CameraError
from .clock import since, ticks_ms
from .faults import describe

if TYPE_CHECKING:
    from collections.abc import Iterable

_GOLDEN = (
    (57639171874, "05741466024734675560500"),
    (26560102031, "06607602231707646147410"),
    (75845227563, "05120643716777731637070"),
)
_SMALL_SIZE = (160, 120)
_TIMED_FRAMES = const(4)
_PICTURE_MS = const(6000)  # for the exposure to find a picture
_FAINTEST_GRAY = const(32)  # some sensors give 16 for black
_SLOWEST_MS = const(2000)
_LEAST_FREE = const(16384)


def self_test(camera: Camera) -> "Iterable[str]":
    failed = []
    for name, check in (
        ("codec", _check_codec),
        ("reader", _check_reader),
        ("camera", _check_camera),
        ("speed", _check_speed),
        ("memory", _check_memory),
    ):
        gc.collect()
        try:
            outcome = "pass " + check(camera)
        except Exception as error:
            outcome = "fail " + describe(error)
            failed.append(name)
        yield "test %s %s" % (name, outcome)
    if failed:
        raise ValueError("self-test failed: " + ", ".join(failed))


def _check_codec(_: Camera) -> str:
    for ref, digits in _GOLDEN:
        levels = [int(digit) for digit in digits]
        damaged = levels[:5] + [levels[5] ^ 4] + levels[6:]
        if encode(ref) != levels or decode(levels) != ref or decode(damaged) != ref:
            raise ValueError("wrong result for %d" % ref)
    return "%d golden vectors" % len(_GOLDEN)


def _check_reader(camera: Camera) -> str:
    ref, digits = _GOLDEN[0]
    frame, (width, height), tracker = _canvas(camera)
    try:
        _blacken(frame, width)
        _draw(digits, frame, width, height)
        began = ticks_ms()
        tracker.reset()
        refs = [read.ref for read in tracker.scan(frame)]
        took = since(began)
    finally:
        # The drawn code must not lead to a later read, even if a failing camera hands this buffer out again.
        tracker.reset()
        _blacken(frame, width)
    if refs != [ref]:
        raise ValueError("a drawn %d read as %s" % (ref, refs))
    return "a drawn frame of %dx%d read in %d ms" % (width, height, took)


def _canvas(camera: Camera) -> "tuple[bytearray, tuple[int, int], Tracker]":
    """A frame to draw in, its size and its tracker. An H7's heap has no free run as long as a whole frame."""
    if camera.is_open:
        try:
            frame = camera.capture()
            if isinstance(frame, bytearray):  # an ESP32's frames are read-only views
                return frame, camera.size, camera.tracker
        except CameraError:
            pass  # the camera has a test of its own
    width, height = _SMALL_SIZE
    return bytearray(width * height), _SMALL_SIZE, Tracker(width, height)


def _blacken(frame: bytearray, width: int) -> None:
    row = bytes(width)
    for start in range(0, len(frame), width):
        frame[start : start + width] = row


def _draw(digits: str, frame: bytearray, width: int, height: int) -> None:
    """White bars, in the official proportions."""
    pitch = width // 32
    ink = b"\xe0" * ((pitch + 1) // 2)
    for bar, digit in enumerate(digits):
        reach = ((11 + 7 * int(digit)) * pitch + 12) // 25  # half the bar's height, rounded
        for row in range(height // 2 - reach, height // 2 + reach):
            start = row * width + (5 + bar) * pitch
            frame[start : start + len(ink)] = ink


def _check_camera(camera: Camera) -> str:
    _wait_for_picture(camera)
    meter = camera.meter
    text = "%dx%d, gray levels %d to %d" % (camera.size + (meter.gray_at(1), meter.gray_at(99) + 15))
    samples = bytes(meter.samples)
    is_frozen = camera.board.has_noise
    began = ticks_ms()
    for _ in range(_TIMED_FRAMES):
        camera.capture()
        is_frozen = is_frozen and bytes(meter.samples) == samples
    text += ", sensor %s, %d ms a frame" % (camera.board.sensor_name, since(began) // _TIMED_FRAMES)
    # A very clean picture may show no noise, but it would still change with the exposure.
    if is_frozen:
        is_frozen = len({mean for _, _, mean in camera.sweep()}) < 2
        camera.capture()
    if is_frozen:
        raise ValueError("the picture is frozen; switch the power off and on, and check the camera's cable")
    return text


def _wait_for_picture(camera: Camera) -> None:
    """Takes frames until the exposure has settled on one that is neither black nor white."""
    camera.start_afresh()
    camera.capture()
    meter, began = camera.meter, ticks_ms()
    while True:
        is_settled = camera.exposure.is_settled()
        is_black = meter.highlights() < _FAINTEST_GRAY
        if is_settled and not (is_black or meter.is_white()):
            return
        if since(began) > _PICTURE_MS:
            if is_black:
                raise ValueError("the picture is black; take the cap off the lens, or switch a light on")
            if meter.is_white():
                raise ValueError("the picture is white; point the camera away from the light")
            return
        camera.adapt_exposure(False)
        camera.capture()


def _check_speed(camera: Camera) -> str:
    if not camera.is_open:
        raise ValueError("needs the camera")
    began = ticks_ms()
    for _ in range(_TIMED_FRAMES):
        camera.tracker.scan(camera.capture())
    each = since(began) // _TIMED_FRAMES
    text = "%d ms a frame, capture included" % each
    if each > _SLOWEST_MS:
        raise ValueError(text)
    return text


def _check_memory(_: Camera) -> str:
    free = gc.mem_free()  # type: ignore[attr-defined]
    if free < _LEAST_FREE:
        raise ValueError("only %d bytes free" % free)
    return "%d bytes free" % free
