"""The scanner does not depend on being right about a sensor: it checks that the picture follows."""

import pytest

from host_tests.device.rig import A, visits

FOREVER = 10**6
CAMERAS = pytest.mark.parametrize(
    "camera",
    [
        {"profile": "esp32-cam", "sensor": "OV2640"},
        {"profile": "xiao-esp32s3", "sensor": "OV5640"},
        {"profile": "openmv-n6", "sensor": "PAG7936", "scan_ms": 100},
    ],
    ids=lambda camera: camera["sensor"],
)
HANDED_BACK = "# note the camera now sets its own exposure; under ours, "


def exposure_times(run, start, end=float("inf")):
    return {value[0] for time, value in run.events("exposure") if start <= time < end}


@CAMERAS
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("black when manual", "the picture stays black"),
        ("white when manual", "the picture stays white"),
        ("deaf", "the picture ignores it"),
    ],
)
def test_a_picture_that_does_not_follow_is_handed_back_with_one_note(play, camera, fault, cause):
    run = play([(0, "fault", (fault, FOREVER)), *visits("A", start=7000)], 9000, **camera)
    assert run.lines()[1:] == [HANDED_BACK + cause, str(A)]
    assert exposure_times(run, 6500) == {0}


def test_it_tries_again_ever_more_seldom_without_a_word_and_says_when_it_works(play):
    events = [(0, "fault", ("black when manual", FOREVER)), (150_000, "fault", ("black when manual", 0))]
    run = play(events, 200_000, profile="esp32-cam")
    assert run.lines()[1:] == [HANDED_BACK + "the picture stays black", "# note short exposures work again"]
    assert exposure_times(run, 6000, 60_000) == exposure_times(run, 75_000, 180_000) == {0}
    assert 0 not in exposure_times(run, 195_000)


@CAMERAS
@pytest.mark.parametrize("light", [0, 0.02, 0.1])
def test_short_exposures_come_back_after_a_covered_lens_or_a_dark_room(play, camera, light):
    events = [(0, "light", light), (8000, "light", 100), *visits("A", start=11_500)]
    run = play(events, 13_000, **camera)
    assert run.lines()[1:] == [str(A)]
    assert all(0 < time <= 8000 for time in exposure_times(run, 11_000))


@pytest.mark.parametrize("covered_ms", range(1200, 3300, 300))
def test_it_does_not_matter_when_the_lens_is_uncovered(play, covered_ms):
    events = [(2000, "light", 0), (2000 + covered_ms, "light", 100)]
    run = play(events, 9000, profile="xiao-esp32s3", sensor="OV3660")
    assert run.lines()[1:] == []
    assert all(0 < time <= 8000 for time in exposure_times(run, 8000))


@pytest.mark.parametrize(
    ("event", "verdict"),
    [
        (("light", 0), "fail the picture is black"),
        (("screen", 10**6), "fail the picture is white"),
        (("fault", ("frozen", FOREVER)), "fail the picture is frozen"),
        (("fault", ("black when manual", FOREVER)), "pass 320x240"),
        (("light", 2000), "pass 320x240"),
        (("light", 1), "pass 320x240"),
    ],
)
def test_the_self_test_tells_a_black_white_or_frozen_picture_from_a_slow_start(play, event, verdict):
    events = [(0, *event), (0, "send", "selftest")]
    run = play(events, 14_000, profile="xiao-esp32s3", sensor="OV3660", settings="mode = trigger")
    assert run.lines("# test camera")[0].startswith(f"# test camera {verdict}")


def test_a_read_from_before_a_change_does_not_hold_an_exposure_that_hides_the_code(play):
    # The room brightens while the camera is down, so the exposure that it restarts with is far too long.
    events = [(0, "light", 10), (2000, "fault", ("timeout", 1)), (3000, "light", 400), (3000, "show", "A")]
    assert play(events, 9000, profile="xiao-esp32s3").refs == [A]


def test_a_sweep_shows_brightness_against_exposure_and_scanning_goes_on(play):
    run = play([(500, "send", "sweep"), *visits("A", start=5000)], 7000, profile="xiao-esp32s3")
    rows = [[int(word) for word in line.split()[2:]] for line in run.lines("# sweep ")]
    assert len(rows) > 5
    for microseconds, gain, mean in rows:
        assert mean == pytest.approx(min(255, 128 * microseconds * gain / 4000), abs=2)
    assert run.refs == [A]
