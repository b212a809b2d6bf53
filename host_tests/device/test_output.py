"""What a read gives: its line, the UART, light and sound, and the store."""

import itertools
import json

import pytest

from host_tests.device.rig import A, B, C, visits
from spotscan.device.store import CAPACITY, Store
from spotscan.tools.link.port import unseal

LED, BUZZER, LAMP = "pin 0", "pin 2", "pin 3"


def test_json_lines(play):
    read = json.loads(play(visits("A"), 3000, settings="format = json").lines("{")[0])
    assert read == {"ref": A, "x": pytest.approx(184, abs=2), "y": pytest.approx(120, abs=2), "corrected": 0}


def test_prefix_and_suffix_go_out_byte_for_byte_and_only_reads_reach_the_uart(play):
    settings = 'prefix = "\\x02 \\xff"\nsuffix = \\n\nuart = 9600'
    run = play([(100, "send", "info"), *visits("A", "B")], 5000, settings=settings)
    assert run.sent("uart") == b"\x02 \xff57639171874\n\x02 \xff26560102031\n"
    assert run.sent().endswith(b"# ok\r\n" + run.sent("uart"))
    assert run.events("baud") == [(0, 9600)]


def test_checked_reads_are_numbered_and_sealed(play):
    run = play([(2500, "send", "checked on"), (4500, "send", "checked off"), *visits("A", "B", "C")], 7000)
    assert [unseal(line)[:3] for line in run.lines("# read ")] == [["read", "2", str(B)]]


@pytest.mark.parametrize(("buzzer", "output"), [("active", BUZZER), ("passive", "tone 2")])
def test_a_read_flashes_and_beeps_without_holding_up_the_loop(play, buzzer, output):
    run = play(visits("A"), 3000, settings=f"buzzer = {buzzer}")
    assert run.pulses(LED) == run.pulses(output) == [(run.timed_refs[0][0], 80)]
    assert run.times("frame") == list(range(40, 3000, 40))


def test_pins_that_are_switched_off_are_left_alone(play):
    run = play(visits("A"), 3000, settings="led = off")
    assert run.refs == [A]
    assert run.pulses(LED) == run.events(BUZZER) == run.events(LAMP) == run.events("baud") == []


def test_the_lamp_is_lit_only_while_looking(play):
    events = [(1000, "button", True), (1500, "show", "A")]
    [(began, length)] = play(events, 3000, settings="mode = trigger\nlamp = on").pulses(LAMP)
    assert (began, length) == (pytest.approx(1000, abs=10), pytest.approx(560, abs=40))
    [(began, length)] = play([(500, "send", "set lamp on")], 6000, settings="idle_s = 2").pulses(LAMP)
    assert (began, length) == (pytest.approx(520, abs=40), pytest.approx(2000, abs=40))


@pytest.mark.parametrize("pc", ["absent", "stalled"])
@pytest.mark.parametrize("profile", ["openmv-h7", "xiao-esp32s3"])
def test_a_pc_that_does_not_read_neither_hangs_the_scanner_nor_gets_half_a_ref(play, profile, pc):
    events = [(500, "pc", pc), *visits(*"ABC" * 17, each=700, lasting=700), (37_000, "pc", "reading")]
    run = play([*events, *visits("C", start=42_000)], 43_000, profile=profile, settings="uart = 9600")
    assert run.sent("uart").split() == [b"%d" % ref for ref in [A, B, C] * 17 + [C]]
    frames = run.times("frame")
    assert max(later - earlier for earlier, later in itertools.pairwise(frames)) < 600
    assert run.refs[-1] == C
    assert set(run.refs) <= {A, B, C}
    notes = sum("# note lines were dropped" in line for line in run.lines())
    assert notes == (0 if (profile, pc) == ("xiao-esp32s3", "absent") else 1)  # a UART cannot tell


def test_stored_scans_outlast_a_reset_and_go_only_for_a_receipt(play):
    play([(100, "send", "set store on"), *visits("A", "B")], 5000)
    listing = [unseal(line) for line in play([(100, "send", "scans")], 500).lines("# scan")]
    assert listing[:2] == [["scan", "1", str(A)], ["scan", "2", str(B)]]
    assert listing[2][:2] == ["scans", "2"]
    erase = f"erase {listing[2][2]}"
    events = [*visits("C"), (2500, "send", "erase 2"), (2600, "send", erase), (2700, "send", erase)]
    run = play([*events, (2800, "send", "scans")], 3000)
    assert run.lines("# er") == ["# error this store did not issue that receipt", "# erased 2", "# erased 0"]
    assert [unseal(line) for line in run.lines("# scan ")] == [["scan", "3", str(C)]]


def test_the_scan_is_in_flash_before_the_beep(play):
    # With no memory from the first sound on, nothing more can be written.
    run = play([(500, "starve", (BUZZER, 5000)), *visits("A")], 3000, settings="store = on\nbuzzer = active")
    assert run.pulses(BUZZER)
    assert list(Store(f"{run.flash}/").scans()) == [(1, A)]


def test_a_full_store_signals_an_error_and_overwrites_nothing(play, tmp_path):
    (tmp_path / "flash").mkdir()
    store = Store(f"{tmp_path}/flash/")
    for ref in range(CAPACITY):
        store.append(ref)
    before = (tmp_path / "flash/spotscan.dat").read_bytes()
    run = play(visits("A", "B"), 5000, settings="store = on\nled = off")
    assert run.refs == [A, B]
    assert run.lines("# fault") == ["# fault store: full at 1000 scans; download and erase them"]
    assert [length >= 250 for _, length in run.pulses(LED)] == [True] * 6
    assert (run.flash / "spotscan.dat").read_bytes() == before
