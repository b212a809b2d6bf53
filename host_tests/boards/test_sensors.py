"""Each sensor and board does what its vendor's source says, and the drivers are right about that."""

import functools
import re

import pytest

from host_tests.device import rig
from host_tests.device.rig import A, B, visits
from spotscan.boards.models import MODELS
from spotscan.tools.virtual import PROFILES

CONTROLLED = [
    (profile, sensor)
    for profile in ("esp32-cam", "xiao-esp32s3", "openmv-h7", "openmv-n6", "openmv-ae3")
    for sensor in PROFILES[profile]["sensors"]
    if sensor in MODELS[profile]["sensors"]
]


@pytest.fixture
def play(tmp_path):
    return functools.partial(rig.play, tmp_path)


def last_exposure(run):
    return run.events("exposure")[-1][1]


@pytest.mark.parametrize(("profile", "sensor"), CONTROLLED)
@pytest.mark.parametrize("light", [800, 8], ids=["daylight", "evening"])
def test_every_sensor_reads_with_a_short_exposure(play, profile, sensor, light):
    run = play([(0, "light", light), (3000, "show", "A")], 3700, profile=profile, sensor=sensor)
    microseconds, gain = last_exposure(run)
    assert run.lines()[1:] == [str(A)]
    assert 0 < microseconds <= 8000
    assert gain == 1 or microseconds > 7700


@pytest.mark.parametrize(
    ("profile", "sensor", "frame_ms"),
    [("xiao-esp32s3", "OV3660", 90), ("openmv-h7", "MT9M114", 33.3), ("openmv-rt1062", "OV5640", 21.5)],
)
def test_capture_overlaps_the_scan_so_that_no_frame_is_lost(play, profile, sensor, frame_ms):
    run = play([], 4000, profile=profile, sensor=sensor, scan_ms=20)
    assert len(run.times("scan", 2000)) == pytest.approx(2000 / frame_ms, abs=1)


def test_the_classic_esp32_has_one_buffer_so_a_press_takes_one_frame_and_nothing_warns(play):
    run = play(
        [(0, "show", "A"), (1000, "button", True)], 2000, profile="esp32-cam", settings="mode = trigger"
    )
    assert (len(run.times("frame", 1000)), run.lines()[1:]) == (1, [str(A)])


@pytest.mark.parametrize(("profile", "sensor"), [("xiao-esp32s3", "OV3660"), ("openmv-rt1062", "MT9M114")])
def test_a_press_never_uses_a_frame_that_began_before_it(play, profile, sensor):
    events = []
    for press in range(1000, 12_000, 1207):  # at every phase of the sensor's frames
        events += [(press - 500, "show", "A"), (press, "show", "B"), (press, "send", "trigger")]
    run = play(events, 13_000, profile=profile, sensor=sensor, settings="mode = trigger")
    assert run.refs == [B] * 10


@pytest.mark.parametrize(
    ("profile", "firmware", "sensor", "advice"),
    [
        ("esp32-cam", "0.6.0", "GC2145", "cannot give gray frames; fit an OV2640"),
        ("esp32-cam", "0.5.0", "none", "plug the camera's ribbon cable in again"),
        ("openmv-h7", "5.0.0", "none", "seat the camera module again"),
        ("openmv-n6", "5.0.0", "none", "seat the camera module again"),
        ("openmv-n6", "4.7.0", "none", "seat the camera module again"),
    ],
)
def test_a_sensor_that_cannot_work_gets_advice(play, profile, firmware, sensor, advice):
    [fault] = play([], 5000, profile=profile, firmware=firmware, sensor=sensor).lines("# fault camera")
    assert advice in fault


def test_an_n6s_software_sensor_fails_the_self_test(play):
    run = play([(500, "send", "selftest")], 3000, profile="openmv-n6", sensor="none")
    assert [line.split()[2] for line in run.lines("# test") if " fail " in line] == ["camera", "speed"]
    assert run.times("scan", 600) == []


@pytest.mark.parametrize(
    ("fault", "advice"), [("start", "ribbon cable and the power supply"), ("no memory", "that it has PSRAM")]
)
def test_an_esp32_camera_that_does_not_start_gets_advice_and_is_tried_again(play, fault, advice):
    run = play([(0, "fault", (fault, 2)), (3000, "show", "A")], 4000, profile="esp32-cam")
    [line] = run.lines("# fault camera")
    assert (advice in line, run.refs) == (True, [A])


@pytest.mark.parametrize(
    ("firmware", "sensor"), [("0.5.0", "OV2640"), ("0.6.0", "OV2640"), ("0.6.0", "OV3660")]
)
def test_an_esp32s_own_exposure_has_the_gain_for_a_dim_room(play, firmware, sensor):
    events = [(0, "light", 0.3), (300, "show", "A"), (900, "send", "selftest")]
    run = play(
        events, 2500, profile="esp32-cam", firmware=firmware, sensor=sensor, settings="exposure = camera"
    )
    brightest = int(re.search(r"gray levels \d+ to (\d+)", run.lines("# test camera pass")[0])[1])
    assert (brightest > 128, run.refs) == (True, [A])


@pytest.mark.parametrize(("profile", "sensor"), [("openmv-h7", None), ("nicla-vision", "none")])
def test_the_self_test_needs_no_room_for_a_frame(play, profile, sensor):
    run = play([(500, "send", "selftest")], 2500, profile=profile, sensor=sensor)
    assert (run.lines("# test reader")[0].split()[3], run.refs) == ("pass", [])


def test_an_s3_image_that_would_hang_is_named(play):
    [fault] = play([], 500, profile="freenove-s3", firmware="0.5.0").lines("# fault")
    assert fault.startswith("# fault image: MicroPython 1.26.0 hangs")


@pytest.mark.parametrize("profile", ["esp32-cam", "openmv-h7"])
def test_a_tone_is_released_when_the_buzzer_changes_and_at_the_end(play, profile):
    commands = [(500, "send", "set buzzer off"), (1000, "send", "set buzzer passive")]
    run = play(commands, 1500, profile=profile, settings="buzzer = passive")
    assert [claimed for _, claimed in run.events("tone claimed")] == [1, 0, 1, 0]


@pytest.mark.parametrize("profile", ["esp32-cam", "openmv-h7"])
def test_a_glitch_on_the_sensors_bus_costs_neither_a_fault_nor_short_exposures(play, profile):
    run = play([(2000, "fault", ("glitch", 1)), (2000, "light", 800)], 6000, profile=profile)
    assert run.lines()[1:] == []
    assert 0 < last_exposure(run)[0] < 1000


@pytest.mark.parametrize("firmware", ["4.7.0", "4.8.1", "5.0.0"])
def test_a_pag7936_still_sees_after_its_exposure_is_handed_back(play, firmware):
    events = [(0, "light", 4), (1000, "send", "set exposure camera"), *visits("A", start=1500)]
    assert play(events, 3000, profile="openmv-n6", firmware=firmware).refs == [A]


def test_a_pag7936_on_firmware_5_takes_a_new_time_together_with_a_new_gain(play):
    run = play([(0, "light", 3), (2000, "light", 2000)], 4000, profile="openmv-ae3", firmware="5.0.0")
    microseconds, gain = last_exposure(run)
    assert (0 < microseconds < 400, gain, run.lines()[1:]) == (True, 1, [])


def test_a_dark_spell_does_not_slow_an_ov5640(play):
    run = play([(0, "light", 0.5), (2000, "light", 100)], 5000, profile="openmv-h7-plus", scan_ms=10)
    assert len(run.times("scan", 4000)) >= 46


def test_an_mt9m114_is_not_kept_waiting_for_a_control_that_stays_the_same(play):
    run = play([(2000, "light", 400)], 4000, profile="openmv-h7", sensor="MT9M114")
    assert {control for time, control in run.events("control") if time > 2000} == {"Auto Exposure"}


def test_an_exposure_that_the_sensor_refuses_does_not_stop_the_scanning(play):
    events = [(0, "fault", ("refuses above", 5000)), (0, "light", 10), *visits("A", start=4000)]
    run = play(events, 6000, profile="openmv-h7")
    assert (run.refs, run.lines("# fault"), len(run.events("start"))) == ([A], [], 1)


def test_a_nicla_uses_only_the_pins_that_are_safe(play):
    events = [(0, "show", "A"), (500, "button", True)]
    run = play(events, 1500, profile="nicla-vision", settings="buzzer = passive\nlamp = on\nmode = trigger")
    assert (run.lines()[1:], len(run.pulses("tone SCL")), len(run.pulses("pin D3"))) == ([str(A)], 1, 1)


@pytest.mark.parametrize("profile", [name for name in PROFILES if PROFILES[name]["family"] == "openmv"])
def test_reads_reach_the_ide_and_commands_work_again_once_it_has_left(play, profile):
    events = [(0, "pc", "ide"), *visits("A", start=100, lasting=400), (600, "pc", "reading")]
    run = play([*events, (600, "send", "ping 1")], 800, profile=profile)
    assert run.lines()[1:] == [str(A), "# pong 1", "# ok"]


def test_the_leds_start_dark_and_an_error_is_red(play):
    run = play([(0, "fault", ("start", 1)), *visits("A", start=2000)], 3000, profile="openmv-rt1062")
    green, red = ([length for _, length in run.pulses(led) if length] for led in ("LED_GREEN", "LED_RED"))
    assert (len(green), len(red), max(green) < 200) == (1, 3, True)


@pytest.mark.parametrize("profile", ["openmv-n6", "openmv-ae3"])
def test_firmware_4_without_the_boards_button_takes_one_on_a_pin(play, profile):
    events = [(0, "show", "A"), (500, "button", True)]
    run = play(events, 1000, profile=profile, firmware="4.8.1", settings="mode = trigger")
    assert run.lines()[1:] == [str(A)]
