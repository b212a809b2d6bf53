"""A Scanner's result depends on this frame alone, and a Tracker's on the frames since its reset."""

import random
from array import array

from hypothesis import given, settings
from hypothesis import strategies as st

from host_tests.staging import REF, drawn, staged
from spotscan import Scanner, Tracker
from spotscan.tools.cards import geometry


def damaged(ref, pitch, roll, hidden, long_bar):
    """A card on which one bar is 0.7 pitch too long at the top."""
    drawing = drawn(ref)
    disc, *bars = drawing.boxes
    bar, extra = bars[long_bar], 0.7 * geometry.PITCH
    bars[long_bar] = bar._replace(y=bar.y - extra / 2, height=bar.height + extra)
    drawing.boxes = [disc] + [bar for index, bar in enumerate(bars) if index not in hidden]
    return staged(drawing, pitch=pitch, roll=roll).tobytes()


frames = st.builds(
    damaged,
    st.integers(0, 2**37 - 1),
    st.sampled_from([3, 4.5, 7, 12]),
    st.sampled_from([0, 20, 180]),
    st.sets(st.integers(0, 22), max_size=4),
    st.sampled_from([0, 5, 11, 22]),
)


def course(reader, frame):
    """The reads, and with them what each stage said and the work that it left."""
    stages, work = [], reader.pipeline.work
    reads = reader.scan(frame, lambda stage, refusal: stages.append((stage, refusal, work.left())))
    return [vars(read) for read in reads], stages


def test_a_missing_bar_does_not_keep_its_size_from_a_larger_code():
    scanner = Scanner(320, 240)
    scanner.scan(staged(drawn(), pitch=12).tobytes())
    assert [read.ref for read in scanner.scan(damaged(REF, 7, 0, {15}, 11))] == [REF]


@settings(max_examples=20)
@given(frames, frames)
def test_an_earlier_frame_changes_nothing_for_a_scanner_or_after_a_reset(earlier, frame):
    scanner, tracker = Scanner(320, 240), Tracker(320, 240)
    scanner.scan(earlier)
    tracker.scan(earlier)
    tracker.reset()
    assert course(scanner, frame) == course(Scanner(320, 240), frame)
    assert course(tracker, frame) == course(Tracker(320, 240), frame)


@settings(max_examples=20)
@given(frames, st.integers(0, 2**32))
def test_whatever_was_left_in_a_scanners_buffers_changes_nothing(frame, seed):
    scanner, rng = Scanner(320, 240), random.Random(seed)
    pipeline = scanner.pipeline
    buffers = [pipeline.sampler.rows, pipeline._kin[0]._contrasts]
    for part in pipeline.chain, pipeline.outline, scanner.reader.fit, scanner.word:
        buffers += [value for value in vars(part).values() if isinstance(value, array | bytearray)]
    for buffer in buffers:
        for index in range(len(buffer)):
            buffer[index] = rng.randrange(256 if isinstance(buffer, bytearray) else 20000)
    assert course(scanner, frame) == course(Scanner(320, 240), frame)
