"""The whole firmware, with all that an H7 can switch on, fits each heap that an H7 has."""

import pytest

from spotscan.tools.lab.bench import h7_heap
from spotscan.tools.lab.bench.context import Bench

pytestmark = [pytest.mark.arm, pytest.mark.parametrize("areas", h7_heap.HEAPS.values(), ids=h7_heap.HEAPS)]

LEAST_FREE = 64 * 1024
LONGEST_RUNS = (16 * 1024, 8 * 1024)  # to load the firmware, and to run it


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    return Bench(tmp_path_factory.mktemp("bench"), seed=5, frames=1)


def assert_all_worked(session, areas):
    """If a new feature fails here for lack of a board's module, add that to h7_stand_ins.py."""
    assert [line for line in session.lines if line.startswith(("# fault", "# error"))] == []
    assert {switch.replace("set", "# setting") for switch in h7_heap.switches()} <= set(session.lines)
    loaded = {name for name in session.modules if name.startswith("spotscan")}
    assert loaded == set(h7_heap.installed_modules(areas))
    for start in ("# read ", "# removed ", "# scan 1 ", "# pixels ", "# test memory pass"):
        assert any(line.startswith(start) for line in session.lines), start


def test_64_kb_stay_free_with_everything_on(bench, areas):
    session = h7_heap.run_h7(bench, areas, everything=True)
    assert_all_worked(session, areas)
    assert session.empty == pytest.approx(h7_heap.usable_bytes(areas), abs=1024)
    assert ("spotscan.silhouette" in session.modules) == (areas != h7_heap.HEAPS["4.7"])
    assert session.least_free >= LEAST_FREE


def test_nothing_needs_a_long_free_run(bench, areas):
    """Without a card, the store is made only when it is switched on."""
    session = h7_heap.run_h7(bench, areas, everything=True, has_card=False, run_limits=LONGEST_RUNS)
    assert_all_worked(session, areas)
    assert 0 < session.longest_run <= LONGEST_RUNS[1]
