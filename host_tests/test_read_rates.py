"""Each condition and each kind of clip reads at least as many codes as are on record, and no wrong one."""

import pytest

from host_tests import read_counts
from spotscan.tools.simulator import CLIP_KINDS, CONDITIONS


def check(group, name, marks):
    assert marks.wrong_in == []
    assert marks.read >= read_counts.recorded()[group][name], (
        f"Missed in {group} {marks.missed_in} of seed {read_counts.SEED}. {read_counts.__doc__}"
    )


@pytest.mark.parametrize("condition", CONDITIONS)
def test_read_count_holds(condition, runtime_named):
    check("frames", condition, read_counts.measure(runtime_named("micropython"), condition))


@pytest.mark.parametrize("kind", CLIP_KINDS)
def test_read_count_holds_on_clips(kind, runtime_named):
    by_clip, by_frame = read_counts.measure_clips(runtime_named("micropython"), kind)
    check("clips", kind, by_clip)
    check("frames of clips", kind, by_frame)
