"""What the smallest board can spare. Nothing is timed: every count is exact, and the same in every run."""

from pathlib import Path

import pytest

from host_tests.runtimes import calls
from spotscan.tools.lab.bench.context import Bench
from spotscan.tools.lab.bench.machine_code import firmware_machine_code
from spotscan.tools.lab.emulators import PROCESSORS
from spotscan.tools.simulator import WORST_CASES, Clip

MOST_INSTRUCTIONS = 10_000_000  # in one frame of 320x240, on the Cortex-M7


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    return Bench(tmp_path_factory.mktemp("bench"), seed=5, frames=8)


def test_machine_code_fits_an_esp32s_executable_ram():
    assert 0 < firmware_machine_code(PROCESSORS["xtensa"]) <= 60 * 1024


@pytest.mark.arm
@pytest.mark.parametrize("reader", ["Scanner", "Tracker"])
def test_the_reader_fits_its_share_of_the_heap(bench, reader):
    assert 0 < bench.resident(reader) <= 144 * 1024


@pytest.mark.arm
@pytest.mark.parametrize("name", ["empty", "lookalike", *WORST_CASES])
def test_work_is_bounded_and_only_a_read_allocates(bench, name):
    scans = bench.scan(bench.shots(name, bench.frames))
    assert {
        n: scan.instructions for n, scan in enumerate(scans) if scan.instructions > MOST_INSTRUCTIONS
    } == {}
    assert [scan.garbage > 0 for scan in scans] == [bool(scan.refs) for scan in scans]


@pytest.mark.arm
@pytest.mark.parametrize("kind", ["moving", "still", "lookalike", "leaving", "reflection", "second"])
def test_a_trackers_work_is_bounded_and_a_frame_without_a_code_leaves_no_garbage(bench, kind):
    clips = bench.clips(kind, 2)
    for clip, scans in zip(clips, bench.track(clips), strict=True):
        assert max(scan.instructions for scan in scans) <= MOST_INSTRUCTIONS
        assert not any(scan.garbage for shot, scan in zip(clip.frames, scans, strict=True) if not shot.refs)


@pytest.mark.arm
def test_a_trackers_work_is_bounded_when_the_worst_cases_stay_in_view(bench):
    held = [Clip(bench.shots(name, 1) * 4) for name in WORST_CASES]
    assert max(scan.instructions for scans in bench.track(held) for scan in scans) <= MOST_INSTRUCTIONS


@pytest.mark.arm
@pytest.mark.parametrize("name", ["lookalike", "stripes", "page_of_text", "waveforms"])
def test_work_is_bounded_on_a_heap_without_holes(bench, name):
    frames = [shot.as_frame() for shot in bench.shots(name, 4)]
    assert (
        max(bench.runtime().call(Path(calls.__file__), "instructions_on_a_packed_heap", frames))
        <= MOST_INSTRUCTIONS
    )


@pytest.mark.arm
@pytest.mark.parametrize("name", ["rotated", "waveforms"])
def test_work_grows_no_faster_than_the_pixel_count(bench, name):
    small, large = (bench.scan(bench.shots(name, 3, size)) for size in ((320, 240), (1012, 759)))
    assert sum(scan.instructions for scan in large) <= 10 * sum(scan.instructions for scan in small)
