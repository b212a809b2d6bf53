"""Faults that people report on these boards, and others that a scanner must outlive.

The two that concern the PC are in host_tests/tools: brown-outs with the virtual board, and DTR with flashing.
"""

import itertools

import pytest

from host_tests.device.rig import A, B, C, visits

OPENMV = [("openmv-h7", "4.5.9"), ("openmv-h7", "5.0.0")]
ESP32 = [("esp32-cam", "0.5.0"), ("esp32-cam", "0.6.1")]
RECOVERED = "# note camera works again"
FOREVER = 10**6


def on(boards):
    return pytest.mark.parametrize(
        "board", [{"profile": profile, "firmware": version} for profile, version in boards], ids=str
    )


def status(run):
    return run.lines("# ")[1:]


@on(OPENMV)
def test_captures_time_out_until_the_camera_is_reset(play, board):
    """openmv#2200"""
    run = play([(500, "fault", ("timeout", 1)), *visits("A", start=5000)], 9000, **board)
    assert status(run) == ["# fault camera: Frame capture has timed out.", RECOVERED]
    assert run.refs == [A]


@on(OPENMV)
def test_the_first_snapshot_overflows(play, board):
    """openmv#3103"""
    events = [(0, "fault", ("overflow", FOREVER)), *visits("A"), (2500, "send", "info")]
    run = play(events, 3000, **board)
    assert run.lines("# info camera") == ["# info camera 160x120"]
    assert run.refs == [A]


@on(ESP32[:1])
def test_mirrored_and_flipped_frames(play, board):
    """ESP32QRCodeReader#20"""
    assert play(visits("mirrored", "flipped"), 5000, **board).refs == [A, B]


@on([*OPENMV, *ESP32, ("openmv-h7-plus", "5.0.0"), ("xiao-esp32s3", "0.6.0")])
def test_a_press_never_reports_a_stale_frame(play, board):
    """esp32-camera#545"""
    presses = [(1500 + 2000 * n + 300 * up, "button", not up) for n in range(3) for up in (0, 1)]
    events = [*visits("A", "B", "C"), *presses]
    assert play(events, 7000, settings="mode = trigger", **board).refs == [A, B, C]


@on(ESP32)
def test_no_frames_and_then_exceptions_during_recovery(play, board):
    """micropython-camera-API#31"""
    faults = [(500, "fault", fault) for fault in (("timeout", 2), ("stop", 1), ("start", 3))]
    run = play([*faults, *visits("A", start=25_000)], 27_000, **board)
    assert [line[:29] for line in status(run)] == ["# fault camera: no frame came", RECOVERED]
    assert run.refs == [A]


@on(ESP32)
def test_odd_errors_short_frames_and_driver_noise(play, board):
    """micropython-camera-API#51"""
    events = [(0, "fault", ("noise", FOREVER)), (1300, "fault", ("odd error", 1)), *visits("A", "B")]
    run = play([*events, (3300, "fault", ("short frame", 1))], 9000, **board)
    assert run.refs == [A, B]
    assert [line.split(":")[0] for line in status(run)] == ["# fault camera", RECOVERED]
    assert len(run.lines("cam_hal:")) > 40


def test_recovery_builds_a_new_camera_since_init_is_broken(play):
    """micropython-camera-API#52"""
    events = [(500, "fault", ("odd error", 1)), *visits("A")]
    run = play(events, 3000, profile="esp32-cam", firmware="0.6.1")
    assert (len(run.events("start")), run.refs) == (2, [A])


@on(OPENMV + ESP32)
def test_start_up_works_one_time_in_four(play, board):
    """micropython-camera-driver#12"""
    run = play([(0, "fault", ("start", 3)), *visits("A", start=3000)], 6000, **board)
    assert run.times("start") == [0, 250, 750, 1750]
    assert len(status(run)) == 2
    assert run.refs == [A]


@on(OPENMV[:1] + ESP32[:1])
def test_a_dead_camera_gets_one_line_slow_retries_and_still_takes_commands(play, board):
    run = play([(0, "fault", ("start", FOREVER)), (30_000, "send", "info")], 60_000, **board)
    gaps = [later - earlier for earlier, later in itertools.pairwise(run.times("start"))]
    assert gaps == [250, 500, 1000] + [2000] * 29
    [fault] = run.lines("# fault camera: ")
    assert run.lines("# info fault ") == [fault.replace("# ", "# info ")]
    assert run.lines("# info camera") == ["# info camera none"]


def test_a_camera_that_keeps_failing_and_recovering_gives_no_flood(play):
    run = play(
        [(time, "fault", ("odd error", 1)) for time in range(0, 60_000, 900)], 60_000, profile="esp32-cam"
    )
    assert len(status(run)) == 1


def test_a_code_in_view_throughout_a_fault_is_not_read_twice(play):
    events = [(0, "show", "A"), (1000, "show", None), (1100, "fault", ("timeout", 2)), (2000, "show", "A")]
    assert play(events, 15_000, profile="openmv-h7").refs == [A]


def test_in_trigger_mode_the_camera_recovers_with_no_press(play):
    run = play([(0, "fault", ("start", 2))], 6000, settings="mode = trigger", profile="esp32-cam")
    assert status(run)[1:] == [RECOVERED]


@pytest.mark.parametrize(
    ("profile", "sensor"),
    [
        ("nicla-vision", "GC2145"),
        ("openmv-h7", "MT9V034"),
        ("esp32-cam", "GC0308"),
        ("xiao-esp32s3", "OV7725"),
    ],
)
def test_a_sensor_that_is_not_listed_keeps_its_own_exposure_and_scans(play, profile, sensor):
    run = play(visits("A", "B"), 5000, profile=profile, sensor=sensor)
    assert run.refs == [A, B]
    assert run.lines()[1:] == [str(A), str(B)]
    assert {tuple(value) for _, value in run.events("exposure")} == {(0, 1)}


@pytest.mark.parametrize("moment", ["frame", "pin 0", "console", "uart"])
def test_running_out_of_memory_loses_no_read_and_doubles_none(play, moment):
    events = [(1010, "starve", (moment, 2000)), (990, "show", "A"), (9000, "show", "B")]
    run = play(events, 10_000, settings="uart = 9600\nstore = on")
    assert run.refs == [A, B]
    assert status(run) == ["# fault memory: out of memory", "# note memory works again"]
    assert len(run.times("frame", 1100, 3000)) <= 4


def test_a_frame_without_a_code_needs_no_memory(play):
    run = play([(16_000, "starve", ("frame", 60_000))], 50_000, settings="watchdog = on\nlamp = on")
    assert len(run.times("frame", 16_000, 26_000)) == 250
    assert run.times("frame", 49_000)  # idle by now
    assert run.pulses("pin 0") == []


def test_a_watchdog_that_found_no_memory_starts_later(play):
    run = play([(14_000, "starve", ("frame", 2000))], 25_000, settings="watchdog = on")
    assert status(run)[:2] == ["# fault memory: out of memory", "# note memory works again"]
    assert run.times("watchdog", 24_000)


@pytest.mark.parametrize("fault", [None, ("timeout", FOREVER), ("start", FOREVER)])
@pytest.mark.parametrize("moment", [30, 1090, 2345])
def test_ctrl_c_ends_it_at_once_and_leaves_everything_off(play, fault, moment):
    events = [(0, "show", "A"), *([(20, "fault", fault)] if fault else [])]
    run = play(events, moment, profile="esp32-cam", settings="lamp = on\nbuzzer = active")
    assert run.times("repl") == [moment]
    assert [run.events(pin)[-1][1] for pin in ("pin 4", "pin 14", "pin 33")] == [0, 0, 1]


def test_the_watchdog_is_opt_in_starts_late_and_is_fed_through_faults(play):
    assert play([], 20_000, profile="esp32-cam").events("watchdog") == []
    run = play([(20_000, "fault", ("timeout", 5))], 60_000, profile="esp32-cam", settings="watchdog = on")
    feeds = run.times("watchdog")
    assert 15_000 <= feeds[0] < 15_200
    assert max(later - earlier for earlier, later in itertools.pairwise([*feeds, 60_000])) < 4400
    assert run.lines()[-1] == "# note the watchdog is running, and will reset the board"


@pytest.mark.parametrize(
    ("settings", "line"),
    [
        ("watchdog = on", "# fault watchdog: this firmware has none"),
        ("buzzer = passive", "# fault buzzer: this firmware has no PWM; wire an active buzzer"),
    ],
)
def test_missing_hardware_is_reported_once_and_scanning_goes_on(play, settings, line):
    run = play(visits("A", start=16_000), 18_000, profile="openmv-ae3", firmware="4.8.1", settings=settings)
    assert (status(run), run.refs) == ([line], [A])
