"""After a cut there is the old state or the new, other files are whole, and work goes on.

Where a job writes kilobytes, only a sample of its cuts is tried unless EVERY_BYTE=1 is set.
"""

import os

import pytest

from host_tests.device.rig import bench_with, run_on_board

SETTINGS_JOBS = ["first settings", "shorter settings"]
STORE_JOBS = ["first scan", "scan across two sectors", "scan over an erased one", "erase"]
BOARDS = {"fat": "openmv-rt1062", "littlefs": "esp32-cam", "card": "openmv-h7", "one sector": "openmv-h7"}


def on_volume(folder, kind, call):
    card = folder / "card"
    card.mkdir()
    bench = bench_with(folder, {}, BOARDS[kind], sd_card=card if kind == "card" else None)
    [outcome] = run_on_board(bench, "power_cuts", call, timeout=3600)
    return outcome


@pytest.mark.parametrize(
    ("kind", "job"),
    [(kind, job) for kind in ("fat", "littlefs") for job in SETTINGS_JOBS + STORE_JOBS]
    + [("card", job) for job in STORE_JOBS]
    + [("fat", "scan in a later block")],
)
@pytest.mark.slow
def test_a_power_cut_during_any_erase_or_write(tmp_path, kind, job):
    stride = 1 if kind == "card" or os.environ.get("EVERY_BYTE") else 211
    counts = on_volume(tmp_path, kind, f"cut_everywhere(config, {kind!r}, {job!r}, {stride})")
    assert min(counts.values()) > 1


def test_an_h7_without_a_card_erases_its_disk_only_when_something_changes_and_then_once(tmp_path):
    counts = on_volume(tmp_path, "one sector", "count_erases(config)")
    assert counts == {"reset": 0, "set": 1, "set again": 0, "scan": 1}


@pytest.mark.parametrize(("kind", "root"), [("one sector", "/flash/"), ("littlefs", "/")])
def test_a_full_disk_is_named_and_harms_nothing(tmp_path, kind, root):
    outcome = on_volume(tmp_path, kind, f"fill_disk(config, {kind!r})")
    assert outcome == [[f"cannot write {root}spotscan.dat: the disk is full"], [], 5]
