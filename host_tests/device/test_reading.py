"""When a code is reported: presentation mode, the trigger, idling and exposure."""

import pytest

from host_tests.device.rig import TICKS_PERIOD, A, B, C, scene, visits
from host_tests.staging import drawn, staged

TRIGGER = "mode = trigger"
REAL_BOARDS = ["openmv-h7", "esp32-cam"]


def test_by_default_a_read_is_the_ref_and_crlf(play):
    run = play(visits("A", "B"), 5000)
    assert run.sent() == b"# ready spotscan 0.2.0 virtual board\r\n57639171874\r\n26560102031\r\n"


def test_a_code_held_in_view_is_read_once_even_through_idling(play):
    assert play([(100, "show", "A")], 60_000).refs == [A]


@pytest.mark.parametrize(("away", "count"), [(200, 1), (480, 1), (620, 2)])
def test_a_code_is_read_again_only_after_half_a_second_away(play, away, count):
    assert play(visits("A", "A", each=1000 + away), 5000).refs == [A] * count


def test_the_time_away_is_a_setting(play):
    run = play(visits("A", "A") + visits("A", start=7000), 9000, settings="repeat_ms = 2000")
    assert [time // 1000 for time, _ in run.timed_refs] == [1, 7]


def test_another_code_passes_at_once_and_a_quick_return_does_not(play):
    events = [(100, "show", "A"), (300, "show", "B"), (500, "show", "A"), (700, "show", "C")]
    assert play(events, 1000).refs == [A, B, C]


def test_two_codes_in_view_are_each_read_once(play):
    assert sorted(play([(100, "show", "A above B")], 3000).refs) == [B, A]


@pytest.mark.parametrize("wrap_at", [1020, 2200, 2480, 3050, 7000])
def test_the_tick_counter_may_wrap_at_any_moment(play, wrap_at):
    events = visits("A", "A", "B") + [(6500, "fault", ("timeout", 1))]  # noqa: RUF005
    options = {"profile": "openmv-h7", "settings": "idle_s = 2\nbuzzer = active", "unlogged": ["frame"]}
    plain = play(events, 20_000, **options)
    assert plain.refs == [A, A, B]
    assert play(events, 20_000, first_tick=TICKS_PERIOD - wrap_at, **options).log == plain.log


def test_trigger_mode_takes_no_frames_until_a_press(play):
    run = play([(0, "show", "A"), (2000, "button", True)], 5000, settings=TRIGGER)
    assert run.refs == [A]
    assert run.times("frame", 200, 2000) == run.times("frame", 2200) == []


@pytest.mark.parametrize(
    ("press", "release"),
    [
        (("button", True), ("button", False)),
        (("send", b"\x16T\r"), ("send", b"\x16U\r")),
        (("send", "trigger"), ("send", "trigger off")),
    ],
)
def test_each_press_reads_once_and_a_release_stops_it(play, press, release):
    events = [(0, "show", "A"), (1000, *press), (1200, *release), (1300, *press), (1500, *release)]
    events += [(2000, "show", None), (2100, *press), (2500, *release), (2700, "show", "B")]
    run = play(events, 4000, settings=TRIGGER)
    assert run.refs == [A, A]
    assert len(run.lines("# ok")) == (6 if press[1] == "trigger" else 0)


def test_a_press_times_out(play):
    events = [(1000, "button", True), (3100, "show", "A")]
    run = play(events, 5000, settings=TRIGGER + "\ntrigger_ms = 2000")
    assert run.refs == []
    assert 2900 < run.times("frame")[-1] < 3100


def test_a_bouncing_button_is_one_press(play):
    edges = [1000, 1004, 1008, 1013, 1017, 2000, 2006, 2016, 2021, 2029]
    events = [(time, "button", index % 2 == 0) for index, time in enumerate(edges)]
    assert play([(0, "show", "A"), *events], 3000, settings=TRIGGER).refs == [A]


@pytest.mark.parametrize(("picture", "nearest"), [("A above B", B), ("A over B", A)])
def test_a_press_reports_the_code_nearest_the_centre(play, picture, nearest):
    assert play([(0, "show", picture), (500, "button", True)], 2000, settings=TRIGGER).refs == [nearest]


@pytest.mark.parametrize("profile", ["openmv-h7", "xiao-esp32s3"])
def test_a_press_gives_the_card_at_the_centre_within_300_ms_or_else_no_read(play, profile):
    whole = scene((B, 15), (C, 165))
    whole.paste(scene((A, 90), ink=100).crop((0, 90, 320, 150)), (0, 90))
    spoilt = whole.copy()
    spoilt.paste(100, (180, 90, 215, 150))
    events = [(0, "show", "whole"), (3000, "button", True), (3500, "button", False)]
    events += [(3600, "show", "spoilt"), (4000, "button", True)]
    run = play(events, 6000, settings=TRIGGER, profile=profile, shown={"whole": whole, "spoilt": spoilt})
    assert [(time <= 3300, ref) for time, ref in run.timed_refs] == [(True, A)]


def test_five_cards_that_lie_still_are_each_read_once_though_four_are_followed(play):
    five, refs = scene(), [C, B, A, 75845227563, 109254078133]
    for n, ref in enumerate(refs):
        five.paste(staged(drawn(ref), pitch=4.5, size=(160, 60)), (160 * (n % 2), 10 + 80 * (n // 2)))
    run = play([(0, "show", "five")], 20_000, settings="idle_s = 0\nrepeat_ms = 200", shown={"five": five})
    assert sorted(run.refs) == refs


def test_a_press_in_presentation_mode_reads_the_code_again(play):
    assert play([(0, "show", "A"), (1000, "button", True)], 3000).refs == [A, A]


@pytest.mark.parametrize(
    ("profile", "awake", "idle", "within_ms"),
    [("virtual", 25, 11, 400), ("openmv-h7", 25, 10, 400), ("esp32-cam", 6, 8, 600)],
)
def test_it_slows_down_when_nothing_changes_and_wakes_for_a_code(play, profile, awake, idle, within_ms):
    run = play([(10_000, "show", "A")], 12_000, settings="idle_s = 2\nlamp = on", profile=profile)
    for start in 500, 10_600:
        assert len(run.times("scan", start, start + 1000)) == pytest.approx(awake, abs=1)
    assert len(run.times("scan", 5000, 8000)) == pytest.approx(idle, abs=1)
    assert [(time < 10_000 + within_ms, ref) for time, ref in run.timed_refs] == [(True, A)]


def test_movement_keeps_it_awake_and_idling_can_be_turned_off(play):
    waving = visits(*["blurred"] * 5, start=0, each=1000, lasting=500)
    assert len(play(waving, 5000, settings="idle_s = 1").times("frame", 4000)) >= 24
    assert len(play([], 40_000, settings="idle_s = 0").times("frame", 39_000)) >= 24


@pytest.mark.parametrize(("profile", "within_ms"), [("openmv-h7", 600), ("esp32-cam", 1000)])
def test_a_washed_out_phone_is_read_only_with_our_exposure(play, profile, within_ms):
    events = [(2000, "screen", 1600), (2000, "show", "A")]
    assert play(events, 4000, profile=profile, settings="exposure = camera").refs == []
    run = play(events, 4000, profile=profile, settings="exposure = short")
    assert [(time < 2000 + within_ms, ref) for time, ref in run.timed_refs] == [(True, A)]


@pytest.mark.parametrize("profile", REAL_BOARDS)
def test_a_dim_room_gets_gain_before_a_long_exposure(play, profile):
    run = play([(0, "light", 8), (2000, "show", "A")], 4000, profile=profile)
    microseconds, gain = run.events("exposure")[-1][1]
    assert run.refs == [A]
    assert microseconds <= 8000
    assert gain >= 4


@pytest.mark.parametrize("light", [3, 20, 60, 100, 170, 400, 3000])
def test_the_exposure_comes_to_rest(play, light):
    run = play([(0, "light", light)], 5000, profile="openmv-h7")
    assert len({tuple(value) for time, value in run.events("exposure") if time > 2500}) == 1


def test_a_dark_code_before_a_lamp_gets_a_brighter_look_and_is_read_once(play):
    run = play([(0, "show", "backlit")], 10_000, profile="openmv-h7")
    exposures = [time * gain for when, (time, gain) in run.events("exposure") if when > 200]
    assert run.refs == [A]
    assert exposures[-1] > 2000


@pytest.mark.parametrize("profile", REAL_BOARDS)
def test_the_exposure_can_be_handed_back(play, profile):
    run = play([(1000, "send", "set exposure camera")], 2000, profile=profile)
    assert {value[0] > 0 for time, value in run.events("exposure") if time in range(700, 1000)} == {True}
    assert run.events("exposure")[-1][1] == [0, 1]
