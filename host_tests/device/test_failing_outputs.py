"""An output that fails harms neither the scanning nor another output."""

import pytest

from host_tests.device.rig import A, B, C, bench_with, visits
from spotscan.device.store import Store

FOREVER = 10**6
ALL_ON = "uart = 9600\nstore = on\nbuzzer = active\n"
BUZZER = "pin 2"


def stored(run):
    return [ref for _, ref in Store(f"{run.flash}/").scans()]


def sent_to_uart(run):
    return [int(ref) for ref in run.sent("uart").split()]


def troubles(run):
    return [line.partition(":")[0] for line in run.lines() if line.startswith(("# fault", "# note"))]


def test_one_press_gives_one_read_though_the_uart_raises(play):
    events = [(0, "fault", ("uart", FOREVER)), (0, "show", "A"), (500, "send", "trigger")]
    run = play(events, 12_000, settings=ALL_ON + "mode = trigger")
    assert run.refs == stored(run) == [A]
    assert (troubles(run), len(run.pulses(BUZZER))) == (["# fault uart"], 1)


def test_a_fault_is_told_once_and_ends_with_a_read_that_gets_through(play):
    run = play([(0, "fault", ("uart", 2)), *visits("A", "B", "C")], 7000, settings=ALL_ON)
    assert run.lines()[1:] == [
        str(A),
        "# fault uart: [Errno 5] EIO",
        str(B),
        str(C),
        "# note uart works again",
    ]
    assert sent_to_uart(run) == [C]


@pytest.mark.parametrize("start", [0, 500])
@pytest.mark.parametrize("fault", ["console out", "console in"])
def test_a_console_that_raises_stops_nothing_else(play, fault, start):
    events = [(start, "fault", (fault, FOREVER)), *visits("A", "B"), (4500, "fault", (fault, 0))]
    run = play([*events, *visits("C", start=5000), (6500, "send", "info")], 7000, settings=ALL_ON)
    assert sent_to_uart(run) == stored(run) == [A, B, C]
    assert len(run.pulses(BUZZER)) == 3
    assert run.refs == ([C] if fault == "console out" else [A, B, C])
    assert (run.lines("# note console"), run.lines("# info faults")) == (
        ["# note console works again"],
        ["# info faults 1"],
    )


def test_a_light_that_raises_is_one_fault_and_is_tried_again(play):
    events = [(500, "fault", ("pin 0", FOREVER)), *visits("A", "B"), (4500, "fault", ("pin 0", 0))]
    run = play([*events, *visits("C", start=11_000)], 13_000, settings=ALL_ON)
    assert run.refs == sent_to_uart(run) == stored(run) == [A, B, C]
    assert troubles(run).count("# fault signals") == troubles(run).count("# note signals works again") == 1
    assert [length for began, length in run.pulses("pin 0") if began > 11_000] == [80]


def test_a_damaged_store_that_is_off_never_works_again(play, tmp_path):
    (tmp_path / "flash").mkdir()
    (tmp_path / "flash/spotscan.dat").write_bytes(b"my notes")
    run = play([(100, "send", "info"), *visits("A"), (2500, "send", "info")], 3000)
    assert (run.refs, troubles(run), len(run.lines("# info fault store"))) == ([A], ["# fault store"], 2)


def test_an_output_that_is_switched_off_loses_its_fault_without_a_note(play):
    events = [(0, "fault", ("uart", FOREVER)), *visits("A", "B"), (2500, "send", "set uart off")]
    run = play([*events, (4500, "send", "info")], 5000, settings=ALL_ON)
    assert (troubles(run), run.lines("# info fault ")) == (["# fault uart"], [])


def test_an_output_is_imported_only_while_it_is_on(play, tmp_path, monkeypatch):
    bench = bench_with(tmp_path, {})
    (bench.flash / "lib/spotscan/device/outputs/uart.py").write_text("raise OSError('it was imported')")
    monkeypatch.setattr(type(bench), "install", lambda _: None)
    run = play([*visits("A", "B"), (2500, "send", "set uart 9600")], 9000)
    assert run.lines()[1:] == [str(A), "# fault uart: it was imported", "# setting uart 9600", "# ok", str(B)]
