"""Each condition reads at least as many codes as are on record, and never a wrong one."""

import pytest

from host_tests import read_counts
from spotscan.tools.simulator import CONDITIONS


@pytest.mark.parametrize("condition", CONDITIONS)
def test_read_count_holds(condition, runtime_named):
    marks = read_counts.measure(runtime_named("micropython"), condition)
    assert marks.wrong_in == []
    assert marks.read >= read_counts.recorded()[condition], (
        f"Missed in frames {marks.missed_in} of seed {read_counts.SEED}. {read_counts.__doc__}"
    )
