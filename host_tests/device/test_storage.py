"""Where each board keeps its files, and that the files of both releases called 0.1.0 open whole."""

import shutil
from pathlib import Path

import pytest

from host_tests.device.rig import A, B, C, bench_with, visits
from spotscan.device.store import Store
from spotscan.tools.link.port import unseal

RELEASED = Path(__file__).parent / "stored_by_0.1.0"
RISK = "# note without an SD card, each stored scan erases and rewrites this board's whole disk."


@pytest.fixture
def card(tmp_path):
    (tmp_path / "card").mkdir()
    shutil.copy(bench_with(tmp_path, {}).flash / "main.py", tmp_path / "card")
    return tmp_path / "card"


def scans(run):
    return [(int(words[1]), int(words[2])) for words in map(unseal, run.lines("# scan "))]


def data_files(folder):
    return {file.relative_to(folder).as_posix(): file.stat().st_size for file in folder.rglob("spotscan.*")}


@pytest.mark.parametrize(
    ("profile", "firmware", "has_card"),
    [
        ("esp32-cam", None, False),
        ("openmv-h7", None, False),
        ("openmv-h7", None, True),
        ("openmv-h7-plus", "4.5.9", False),
        ("openmv-rt1062", None, True),
    ],
)
def test_settings_scans_and_receipts_of_the_release_hold(play, tmp_path, card, profile, firmware, has_card):
    shutil.copytree(RELEASED / "whole", tmp_path / "flash", dirs_exist_ok=True)
    board = {"profile": profile, "firmware": firmware, "sd_card": card if has_card else None}
    first = play([(100, "send", "scans"), *visits("A")], 2500, **board)
    assert scans(first) == [(2, B), (3, C)]
    assert (first.lines("\x02 "), first.lines("# fault")) == ([f"\x02 {A}"], [])
    second = play(
        [(100, "send", command) for command in ("get repeat_ms", "erase 3-AB36", "scans")], 900, **board
    )
    assert {"# setting repeat_ms 750", "# erased 2"} <= set(second.lines())
    assert scans(second) == [(4, A)]


@pytest.mark.parametrize(
    ("profile", "flash_from", "card_from"), [("openmv-n6", "n6", None), ("openmv-h7", "h7", "h7_card")]
)
def test_the_folders_of_the_second_release_hold(play, tmp_path, card, profile, flash_from, card_from):
    shutil.copytree(RELEASED / "in_folders" / flash_from, tmp_path / "flash", dirs_exist_ok=True)
    if card_from:
        shutil.copytree(RELEASED / "in_folders" / card_from, card, dirs_exist_ok=True)
    events = [(100, "send", "get"), *visits("C"), (2200, "send", "scans")]
    run = play(events, 2500, profile=profile, sd_card=card if card_from else None)
    [file, *_] = sorted((RELEASED / "in_folders" / flash_from).rglob("spotscan.ini"))
    written = ["# setting " + line.replace(" = ", " ") for line in file.read_text().strip().splitlines()[1:]]
    assert "# setting repeat_after another" in written
    assert run.lines("# setting")[: len(written)] == written
    assert (scans(run), run.lines("# fault")) == ([(1, A), (2, B), (3, C)], [])


@pytest.mark.parametrize("profile", ["esp32-cam", "openmv-n6"])
def test_a_save_of_the_release_that_was_cut_off_is_finished_once(play, tmp_path, profile):
    shutil.copytree(RELEASED / "cut_off", tmp_path / "flash")
    run = play([(100, "send", "get repeat_ms"), (100, "send", "set repeat_ms 200")], 900, profile=profile)
    assert run.lines("# setting")[0] == "# setting repeat_ms 900"
    assert (
        play([(100, "send", "get repeat_ms")], 900, profile=profile).lines()[1] == "# setting repeat_ms 200"
    )


def test_an_h7_keeps_its_scans_on_the_card_and_its_settings_in_flash(play, card):
    run = play([(100, "send", "set store on"), *visits("A")], 2500, profile="openmv-h7", sd_card=card)
    assert data_files(run.flash) == {"spotscan.ini": 512}
    assert list(Store(f"{card}/spotscan-data/").scans()) == [(1, A)]
    assert run.lines("# note") == []


def test_an_h7_without_a_card_stores_scans_and_says_what_that_risks(play):
    run = play([(100, "send", "set store on"), *visits("A")], 2500, profile="openmv-h7")
    assert [line[: len(RISK)] for line in run.lines("# note")] == [RISK]
    assert scans(play([(100, "send", "scans")], 500, profile="openmv-h7")) == [(1, A)]


def test_scans_made_while_the_card_was_out_wait_until_the_cards_own_are_downloaded(play, card):
    with_card = {"profile": "openmv-h7", "sd_card": card}
    play(visits("A"), 2500, settings="store = on", **with_card)
    play(visits("B"), 2500, profile="openmv-h7")
    run = play([(100, "send", "scans")], 500, **with_card)
    assert scans(run) == [(1, A)]
    play([(100, "send", f"erase {unseal(run.lines('# scans')[0])[2]}")], 500, **with_card)
    assert scans(play([(100, "send", "scans")], 500, **with_card)) == [(1, B)]


def test_use_makes_no_file_and_changes_no_size_behind_the_back_of_a_pc(play):
    at_start = data_files(play([], 100, profile="openmv-ae3").flash)
    commands = [(100, "send", command) for command in ("set store on", "set prefix 0123456789abcdef")]
    assert data_files(play([*commands, *visits("A")], 2500, profile="openmv-ae3").flash) == at_start
    assert [name for name in at_start if "/" not in name] == ["spotscan.pad"]


def test_an_edit_applies_whether_it_is_made_in_the_folder_or_dropped_into_the_root(play):
    def mode(**options):
        return play([(50, "send", "get mode")], 300, profile="openmv-n6", **options).lines()[1].split()[-1]

    flash = play([], 100, profile="openmv-n6").flash
    (flash / "spotscan-data/spotscan.ini").write_text("mode = trigger")
    assert mode() == "trigger"
    assert mode(settings="mode = presentation") == mode() == "presentation"


def test_a_damaged_store_of_the_release_is_reported_and_left_alone(play, tmp_path):
    shutil.copytree(RELEASED / "whole", tmp_path / "flash")
    (tmp_path / "flash/spotscan.dat").write_bytes(b"my notes")
    run = play(visits("A"), 2500, profile="openmv-n6")
    assert [line[:43] for line in run.lines("# fault")] == ["# fault files: /flash/spotscan.dat is damag"]
    assert (run.lines("\x02"), (run.flash / "spotscan.dat").read_bytes()) == ([f"\x02 {A}"], b"my notes")
