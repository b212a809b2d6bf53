"""What the tests ask of the firmware. It runs on every runtime, so it keeps to MicroPython's Python."""

import sys
from array import array

import spotscan


def modules_loaded():
    return sorted(name for name in sys.modules if name.startswith("spotscan"))


def codec(name, argument):
    try:
        return getattr(spotscan, name)(argument)
    except ValueError as error:
        return "ValueError: " + str(error)


def encoding_steps(ref):
    # A board has the codec's modules merged into one.
    encoder = sys.modules.get("spotscan.codec.encoder", spotscan.codec)
    message = encoder.message_bits(ref)
    a, b = encoder.convolve(message)
    punctured = encoder.puncture(a, b)
    permuted = encoder.permute(punctured)
    return {
        "ref": ref,
        "bits": message[:37],
        "crc": message[37:],
        "a": a,
        "b": b,
        "punctured": punctured,
        "permuted": permuted,
        "data_levels": encoder.to_levels(permuted),
        "levels": encoder.encode(ref),
    }


_scanners = {}


def scan(frame, width, height):
    """One scanner serves all frames of a size, as on a board."""
    if (width, height) not in _scanners:
        _scanners.clear()
        _scanners[width, height] = spotscan.Scanner(width, height)
    return [describe(read) for read in _scanners[width, height].scan(frame)]


_trackers = {}


def track(frame, width, height, starts_clip):
    """One tracker serves all clips of a size, and is reset between them."""
    if (width, height) not in _trackers:
        _trackers.clear()
        _trackers[width, height] = spotscan.Tracker(width, height)
    elif starts_clip:
        _trackers[width, height].reset()
    return [describe(read) for read in _trackers[width, height].scan(frame)]


def track_afresh(frame, width, height, starts_clip):
    """Each clip gets a new tracker."""
    if starts_clip:
        _trackers.clear()
    return track(frame, width, height, starts_clip)


def instructions_on_a_packed_heap(frame, width, height):
    """Cortex-M7 only. Each allocation has to search past a full heap, as it may after days of running."""
    import gc
    import time

    scanner = spotscan.Scanner(width, height)
    gc.collect()
    packing = None
    for _ in range(4000):  # small enough to fill every hole, and more than there are holes
        packing = (packing,)
    gc.collect()
    start = time.ticks_cpu()
    scanner.scan(frame)
    return time.ticks_diff(time.ticks_cpu(), start)


def refuses(frame, width, height):
    try:
        scan(frame, width, height)
    except ValueError:
        return True
    return False


def describe(read):
    return {name: getattr(read, name) for name in ("ref", "x", "y", "ends", "corrected")}


def scan_views(frame, width, height):
    """The reads through each kind of read-only or signed view that this runtime can make."""
    views = [memoryview(bytes(frame)), memoryview(array("b", frame))]
    if sys.implementation.name == "cpython":
        views.append(views[0].cast("b"))
    elif sys.platform == "rig":
        import rig

        views.append(rig.signed_view(frame))
    return [scan(view, width, height) for view in views]
