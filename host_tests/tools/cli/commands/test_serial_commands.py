"""settings, snapshot, focus and download, against a scripted scanner."""

import base64
import csv
import errno

import pytest
from PIL import Image

from host_tests.tools.stand_ins import OTHER_REF, REF, URI, sealed
from spotscan.tools.cli.commands.focus import meter

FRAME = bytes(range(256)) * 75
SNAPSHOT = [
    sealed("snapshot 160 120"),
    *(
        sealed(f"pixels {n} {base64.b64encode(FRAME[n : n + 192]).decode()}")
        for n in range(0, len(FRAME), 192)
    ),
    "# ok",
]
SCANS = [sealed(f"scan 41 {REF}"), sealed(f"scan 42 {OTHER_REF}"), sealed("scans 2 42-599B"), "# ok"]
ERASE = "erase 42-599B"


@pytest.fixture
def on_port(spotscan, port):
    port.replies |= {"scans": SCANS, ERASE: ["# erased 2", "# ok"], "snapshot": SNAPSHOT}
    return lambda *words: spotscan(*words, "--port", port.path)


def saved(home, *columns):
    with (home / "scans.csv").open(encoding="utf-8-sig", newline="") as file:
        return [tuple(row[column] for column in columns) for row in csv.DictReader(file)]


def garbled(reply):
    return [reply[0], reply[1][:14] + "cam_hal: FB-OVF", reply[1][14:], *reply[2:]]


@pytest.mark.parametrize(
    ("words", "commands"),
    [
        ([], ["get"]),
        (["mode"], ["get mode"]),
        (["mode", "trigger"], ["set mode trigger"]),
        (["prefix", ""], ['set prefix ""']),
        (["prefix", "ID "], ['set prefix "ID "']),
        (["suffix", r"\t"], [r"set suffix \t"]),
        (["--defaults"], ["defaults", "get"]),
    ],
)
def test_settings(on_port, port, words, commands):
    port.replies = dict.fromkeys(commands, (REF, "# note hello", "# setting mode trigger", "# ok"))
    assert on_port("settings", *words) == (0, "mode trigger\n", "")
    assert port.commands == commands


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["colour", "red"], "the scanner says: unknown command"),
        (["mode=trigger"], "not a setting's name"),
        (["prefix", "a\ndefaults"], "not printable ASCII"),
        (["mode", "--defaults"], "takes no NAME"),
    ],
)
def test_refused_settings(on_port, port, words, cause):
    status, _, err = on_port("settings", *words)
    assert status == 2
    assert cause in err
    assert "defaults" not in port.commands


@pytest.mark.parametrize("command", ["settings", "snapshot", "focus", "download", "selftest"])
def test_every_command_shows_the_standing_faults(on_port, port, command):
    port.faults = ["settings: line 2", "camera: gone"]
    shown = on_port(command).err.splitlines()[:2]
    assert shown == [f"spotscan: the scanner says: {fault}" for fault in port.faults]


@pytest.mark.parametrize(("name", "cause"), [("repeat_after", "spotscan flash"), ("colour", "no setting")])
def test_a_setting_that_only_newer_firmware_has(on_port, port, name, cause):
    port.replies[f"get {name}"] = [f"# error there is no setting {name}"]
    port.replies["get"] = ["# setting mode trigger", "# ok"]
    assert cause in on_port("settings", name).err


def test_a_command_that_only_newer_firmware_has(on_port, port):
    port.replies["snapshot"] = ["# error unknown command; try get, set"]
    assert "too old for this; update it with `spotscan flash`" in on_port("snapshot").err


def test_a_raw_snapshot_is_the_frame_even_after_a_garbled_try(on_port, port):
    port.replies["snapshot"] = iter([garbled(SNAPSHOT), SNAPSHOT]).__next__
    assert on_port("snapshot", "--raw").out == "snapshot.png\n"
    with Image.open("snapshot.png") as picture:
        assert (picture.size, picture.tobytes()) == ((160, 120), FRAME)


def test_a_snapshot_has_the_overlay(on_port):
    assert on_port("snapshot", "-o", "seen.png").status == 0
    with Image.open("seen.png") as picture:
        assert picture.mode == "RGB"


def test_a_snapshot_with_a_hole_is_not_saved(on_port, port, home):
    port.replies["snapshot"] = garbled(SNAPSHOT)
    assert "garbled 3 times" in on_port("snapshot").err
    assert not (home / "snapshot.png").exists()


def test_focus_goes_on_after_a_reset(on_port, port):
    before = ["# ok", "# focus 12", REF, "# focus 3cam_hal", "# fault camera", "# ready spotscan 0.1.0 X"]
    port.replies["focus on"] = iter([before, ["# ok", "# focus 40"]]).__next__
    assert on_port("focus", "--count", 2) == (0, "12\n40\n", "spotscan: the scanner says: camera\n")


def test_the_meter_is_full_at_the_best_so_far():
    assert [meter(*pair).count("#") for pair in ((0, 0), (25, 100), (100, 100))] == [0, 10, 40]


def test_scans_are_on_disk_before_they_are_erased(on_port, spotscan, port, home):
    spotscan("library", "add", URI, "--ref", REF, "--title", "=1+1")
    at_erase = []
    port.replies[ERASE] = lambda: at_erase.extend(saved(home, "scan", "ref", "uri", "title")) or ["# ok"]
    assert on_port("download").status == 0
    assert at_erase == [("41", str(REF), URI, "'=1+1"), ("42", str(OTHER_REF), "", "")]


def test_scans_that_stayed_on_the_scanner_are_not_saved_twice(on_port, port, home):
    on_port("download", "--keep")
    assert (saved(home, "erased"), port.commands) == ([("no",), ("no",)], ["scans"])
    on_port("download")
    assert saved(home, "scan", "erased") == [("41", "yes"), ("42", "yes")]


def test_another_scanner_with_the_same_ids_loses_nothing(on_port, home):
    on_port("download")
    on_port("download")
    assert len(saved(home, "ref")) == 4


def test_nothing_is_erased_after_a_garbled_list(on_port, port):
    port.replies["scans"] = garbled(SCANS)
    assert on_port("download").status == 2
    assert ERASE not in port.commands


def test_nothing_is_erased_when_the_disk_is_full(on_port, port, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", fail)
    assert "No space left" in on_port("download").err
    assert ERASE not in port.commands


@pytest.mark.parametrize("target", ["-", ".", "port", "notes.csv"])
def test_nothing_is_erased_for_a_place_that_would_not_keep_it(on_port, port, home, target):
    (home / "notes.csv").write_text("milk,eggs\n")
    assert on_port("download", target).status == 2
    assert ((home / "notes.csv").read_text(), port.commands) == ("milk,eggs\n", [])


def test_an_empty_store_makes_no_file(on_port, port, home):
    port.replies["scans"] = [sealed("scans 0 0-0000"), "# ok"]
    assert on_port("download") == (0, "the scanner has no stored scans\n", "")
    assert not (home / "scans.csv").exists()
