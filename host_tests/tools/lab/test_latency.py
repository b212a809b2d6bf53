"""The modelled time from a card to its ref, against what the timing of the frames allows."""

import pytest

from spotscan.tools.lab.bench.latency import delays, scan_time


@pytest.mark.parametrize(
    ("model", "sensor", "frame_ms", "frames_waited"),
    [("esp32-cam", "OV2640", 80, 2), ("xiao-esp32s3", "OV3660", 90, 1)],
)
def test_a_ref_takes_a_frame_and_a_scan_after_the_wait_for_that_frame(model, sensor, frame_ms, frames_waited):
    least = frame_ms + scan_time(model)
    assert all(least <= delay <= least + frames_waited * frame_ms for delay in delays(model, sensor, 4))


@pytest.mark.slow
def test_the_list_the_display_and_the_keyboard_add_at_most_a_tenth():
    without, with_outputs = (sum(delays("xiao-esp32s3", "OV2640", 10, is_on)) for is_on in (False, True))
    assert without < with_outputs <= 1.1 * without
