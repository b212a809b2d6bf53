"""The whole firmware, with all that an H7 can switch on, fits the smallest heap that an H7 has."""

import pytest

from spotscan.tools.lab.bench import h7_heap
from spotscan.tools.lab.bench.context import Bench

pytestmark = pytest.mark.arm

SMALLEST_HEAP = min(h7_heap.HEAPS.values(), key=sum)
LEAST_FREE = 64 * 1024
LONGEST_RUNS = (16 * 1024, 8 * 1024)  # to load the firmware, and to run it


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    return Bench(tmp_path_factory.mktemp("bench"), seed=5, frames=1)


def assert_all_worked(session):
    """If a new feature fails here for lack of a board's module, add that to h7_stand_ins.py."""
    assert [line for line in session.lines if line.startswith(("# fault", "# error"))] == []
    assert {switch.replace("set", "# setting") for switch in h7_heap.switches()} <= set(session.lines)
    assert set(h7_heap.installed_modules()) <= set(session.modules)
    for start in ("# read ", "# removed ", "# scan 1 ", "# pixels ", "# test memory pass"):
        assert any(line.startswith(start) for line in session.lines), start


def test_64_kb_stay_free_with_everything_on(bench):
    session = h7_heap.run_h7(bench, SMALLEST_HEAP, everything=True)
    assert_all_worked(session)
    assert session.empty == pytest.approx(0.977 * sum(SMALLEST_HEAP), abs=1024)  # less the collector's tables
    assert session.least_free >= LEAST_FREE


def test_nothing_needs_a_long_free_run(bench):
    """Without a card, the store is made only when it is switched on."""
    session = h7_heap.run_h7(bench, SMALLEST_HEAP, everything=True, has_card=False, run_limits=LONGEST_RUNS)
    assert_all_worked(session)
    assert 0 < session.longest_run <= LONGEST_RUNS[1]
