import itertools

import pytest

from host_tests.device.rig import A, B, C, visits
from host_tests.handheld.helpers import XIAO, drawn, put_list, screen, screen_at
from spotscan.device.screen import layout
from spotscan.tools.library.catalog import Entry
from spotscan.tools.virtual.oled import CONTROLLERS

ON = "display = ssd1306\n"


@pytest.mark.parametrize("controller", CONTROLLERS)
def test_it_shows_the_title_or_the_ref_with_the_verdict_and_the_counts(play, tmp_path, controller):
    put_list(tmp_path)
    settings = f"display = {controller}\nverify = list\nstore = on"
    run = play(visits("A", "C", "A", "B", start=2000), 10000, settings=settings, **XIAO)
    assert [screen_at(run, moment, controller) for moment in range(1900, 10000, 2000)] == [
        screen("Ready", "", "0/2 seen", "0 stored"),
        screen("Café del Mar", "✓ YES", "1/2 seen", "1 stored"),
        screen(str(C), "✗ NO", "1/2 seen", "2 stored", is_inverted=True),
        screen("Café del Mar", "✓ YES", "1/2 seen", "3 stored"),
        screen(str(B), "✓ YES", "2/2 seen", "4 stored"),
    ]
    assert not screen_at(run, 20000, controller).getbbox(), "Ctrl-C left it lit"
    # Two frames never have more than a page's bytes between them.
    for is_bus, rows in itertools.groupby([row for row in run.log if row[1] in ("i2c", "scan")], key=is_i2c):
        rows = list(rows)
        assert not is_bus or rows[0][0] < 1000 or sum(len(row[2]) // 2 for row in rows) <= 133


def is_i2c(row):
    return row[1] == "i2c"


@pytest.mark.slow
def test_a_title_that_it_cannot_draw_gives_way_to_the_ref_and_a_cards_text_serves_as_one(play, tmp_path):
    put_list(tmp_path, [Entry(A, "spotify:track:x", "夜に駆ける"), Entry(B, "pause")])
    run = play(visits("A", "B"), 5000, settings=ON)
    assert [screen_at(run, 2900), screen_at(run, 4900)] == [screen(str(A)), screen("pause")]


@pytest.mark.slow
def test_it_shows_the_first_of_a_pair_and_the_pcs_verdict(play):
    run = play([*visits("A"), (3000, "send", "signal bad")], 4000, settings=ON + "verify = pair")
    assert screen_at(run, 2900) == screen(str(A), "1 of 2")
    assert screen_at(run, 3900) == screen(str(A), "✗ NO", is_inverted=True)


@pytest.mark.slow
def test_it_goes_dark_when_idle_and_wakes_without_the_old_read(play):
    run = play(
        [*visits("A"), (8000, "button", True), (8200, "button", False)], 9500, settings=ON + "idle_s = 3"
    )
    assert [screen_at(run, moment).getbbox() is None for moment in (4000, 6000)] == [False, True]
    assert screen_at(run, 9400) == screen("Ready")


@pytest.mark.slow
def test_a_standing_fault_is_told_in_plain_words_until_it_passes(play):
    run = play([(0, "fault", ("start", 3))], 9000, settings=ON, **XIAO)
    assert screen_at(run, 1500) == screen("No picture. Check the camera's cable", "Fault", is_inverted=True)
    assert screen_at(run, 8900) == screen("Ready")


@pytest.mark.slow
def test_any_other_fault_is_shown_as_it_is_but_gives_way_to_a_read(play):
    run = play(visits("A", start=2000), 8000, settings=ON + "colour = red")
    cause = run.lines("# fault")[0].removeprefix("# fault ")
    fault = drawn(layout.heading("Fault", True), layout.small_print(cause))
    assert [screen_at(run, moment) for moment in (1900, 3000, 7900)] == [fault, screen(str(A)), fault]


@pytest.mark.parametrize("mode", ["presentation", "trigger"])
@pytest.mark.slow
def test_a_long_press_shows_the_sharpness_until_the_next_press(play, mode):
    presses = [(1000, True), (4500, False), (10000, True), (10200, False)]
    events = [(time, "button", is_down) for time, is_down in presses]
    events += [(0, "show", "blurred"), (6000, "show", "A"), (8000, "show", "blurred")]
    run = play(events, 11500, settings=f"{ON}mode = {mode}")

    def bar(moment):
        return screen_at(run, moment).crop((0, 50, 128, 51)).histogram()[255]

    assert bar(7900) == 128 and 0 < bar(9900) < 100
    assert screen_at(run, 11400) in (screen("Ready"), screen(str(A)))
    assert not run.lines("# focus")


@pytest.mark.parametrize("aiming_ms", [2500, 4500])
@pytest.mark.slow
def test_a_long_press_that_ends_in_a_read_shows_the_read(play, aiming_ms):
    found = 1000 + aiming_ms
    events = [(1000, "button", True), (found, "show", "A"), (found + 1500, "button", False)]
    run = play(events, found + 2500, settings=ON + "mode = trigger")
    assert screen_at(run, found + 2400) == screen(str(A))


@pytest.mark.parametrize("how", ["absent", "stuck"])
def test_a_display_that_is_pulled_out_is_one_fault_and_is_drawn_again_when_it_is_back(play, how):
    events = [(500, "display", how), *visits("A", "B", "C"), (9000, "display", "present")]
    run = play(events, 15000, settings=ON)
    assert run.lines("# fault") == ["# fault display: no display answers; check its four wires"]
    assert run.refs == [A, B, C] and run.lines("# note") == ["# note display works again"]
    assert screen_at(run, 14000, powered_since=9000) == screen("Ready")


@pytest.mark.slow
def test_a_display_that_lost_its_power_unnoticed_mends_itself(play):
    assert screen_at(play([], 13000, settings=ON), 12900, powered_since=2000) == screen("Ready")


@pytest.mark.slow
def test_the_first_of_a_pair_outlasts_the_dark_but_not_its_minute(play):
    events = visits("A") + [(time, "send", "trigger") for time in (10000, 59000)]
    run = play(events, 63000, settings=ON + "verify = pair\nidle_s = 3\ntrigger_ms = 3000")
    assert [screen_at(run, 11000), screen_at(run, 62500)] == [screen(str(A), "1 of 2"), screen(str(A))]


@pytest.mark.slow
def test_switching_it_off_gives_its_heap_back(play):
    commands = ["set display ssd1306", "set display off"] * 2
    events = [(1000 + 2000 * turn, "send", command) for turn, command in enumerate(commands)]
    run = play(events + [(time + 1500, "weigh", None) for time, _, _ in events], 9000)
    on, off, _, off_again = [used for _, used in run.events("heap")]
    assert on - off > 20_000 and off_again - off < 2000
