"""After a cut at any byte, there is the old state or the new, other files are whole, and work goes on.

Where a job writes kilobytes at a time, only a sample of its cuts is tried unless EVERY_BYTE=1 is set.
"""

import os

import pytest

from host_tests.device.rig import bench_with, run_on_board

JOBS = [
    "first settings",
    "longer settings",
    "shorter settings",
    "first scan",
    "scan across two sectors",
    "scan over an erased one",
    "erase",
]


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("kind", ["fat", "littlefs"])
def test_a_power_cut_at_any_byte(tmp_path, kind, job):
    is_long = job == "first scan" or (kind == "littlefs" and "settings" not in job)
    stride = 101 if is_long and not os.environ.get("EVERY_BYTE") else 1
    call = f"cut_everywhere({kind!r}, {job!r}, {stride})"
    [counts] = run_on_board(bench_with(tmp_path, {}), "power_cuts", call, timeout=3600)
    print(counts)
    assert counts["cuts"] >= counts["tried"] > 0


@pytest.mark.parametrize("kind", ["fat", "littlefs"])
def test_a_full_disk_is_named_and_harms_nothing(tmp_path, kind):
    [outcome] = run_on_board(bench_with(tmp_path, {}), "power_cuts", f"fill_disk({kind!r})")
    assert outcome == [["cannot write /disk/spotscan.dat: the disk is full"], [], 5]
