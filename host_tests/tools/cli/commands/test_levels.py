"""encode and decode."""

import pytest

from host_tests.tools.stand_ins import REF

LEVELS = "05741466024734675560500"


def test_encode(spotscan):
    assert spotscan("encode", REF) == (0, f"{LEVELS}\n", "")


@pytest.mark.parametrize(
    "words",
    [
        [LEVELS],
        list(LEVELS),
        [str([int(level) for level in LEVELS])],
        ["57414660243467556050"],
        ["0574?466024734?7556?500"],
        ["05741466024734675530500"],
    ],
)
def test_decode(spotscan, words):
    assert spotscan("decode", *words) == (0, f"{REF}\n", "")


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["encode", 2**37], 2, "from 0 to 137438953471"),
        (["encode", "-1"], 2, "not a ref"),
        (["encode", "1_000"], 2, "not a ref"),
        (["decode", "0574"], 2, "23"),
        (["decode", LEVELS.replace("7", "8")], 2, "bar 2 is '8'"),
        (["decode", "01234567012734567012340"], 1, "not a Spotify Code"),
    ],
)
def test_refusals(spotscan, words, status, cause):
    outcome = spotscan(*words)
    assert (outcome.status, outcome.out) == (status, "")
    assert cause in outcome.err
