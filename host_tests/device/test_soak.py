"""The soak of `make soak`, cut short."""

import pytest

from host_tests.device.soak import BOARDS, failures, soak_board

FRAMES = 4000


@pytest.mark.parametrize("board", BOARDS, ids=" ".join)
@pytest.mark.slow
def test_a_short_soak(tmp_path, board):
    counts = soak_board(tmp_path, board, FRAMES, seed=2)
    assert failures(counts, FRAMES) == [], counts
    assert min(counts["faults injected"], counts["undisturbed codes"]) >= 5
    if board[0] != "openmv-h7":
        assert min(counts["outages"], counts["reads in calm times"]) >= 2
