"""The parity checks, against the encoder."""

import itertools
import random

import pytest

from spotscan import decode, encode
from spotscan.codec.rivals import PARITY_CHECKS, has_near_rival, has_rival

# The only two ways in which valid words differ in just four bars: each data bar, and its change of Gray code.
NEAREST = [{1: 2, 3: 2, 7: 6, 18: 1}, {7: 5, 8: 1, 12: 5, 19: 1}]
LEVEL_OF_GRAY = {level ^ (level >> 1): level for level in range(8)}


def data_levels(ref):
    return [level for bar, level in enumerate(encode(ref)) if bar % 11]


def syndrome(levels):
    total = 0
    for bar, level in enumerate(levels):
        for bit in range(3):
            if ((level ^ (level >> 1)) >> bit) & 1:
                total ^= int.from_bytes(PARITY_CHECKS[9 * bar + 3 * bit :][:3], "little")
    return total


def mask(bars):
    return sum(1 << bar for bar in bars)


def changed(levels, changes):
    return [LEVEL_OF_GRAY[level ^ (level >> 1) ^ changes.get(bar, 0)] for bar, level in enumerate(levels)]


def test_every_bit_of_a_ref_leaves_the_checks_alone_and_all_23_are_in_use():
    assert {syndrome(data_levels(1 << bit)) for bit in range(37)} == {syndrome(data_levels(0))}
    columns = {int.from_bytes(PARITY_CHECKS[at : at + 3], "little") for at in range(0, 180, 3)}
    assert columns >= {1 << check for check in range(23)}


def test_four_hidden_bars_leave_a_rival_only_where_two_words_differ_in_just_those():
    ambiguous = [set(bars) for bars in itertools.combinations(range(20), 4) if has_rival(mask(bars), False)]
    assert ambiguous == [set(changes) for changes in NEAREST]
    for changes in NEAREST:
        rival = changed(data_levels(5), changes)
        assert data_levels(decode(rival)) == rival
        assert has_rival(mask(19 - bar for bar in changes), True)


def test_eight_hidden_bars_always_leave_a_rival():
    assert all(has_rival(mask(random.Random(seed).sample(range(20), 8)), False) for seed in range(50))


@pytest.mark.parametrize("is_turned", [False, True])
def test_a_rival_that_two_hidden_bars_and_two_slips_would_make_is_found(is_turned):
    levels = data_levels(57639171874)
    rival = changed(levels, NEAREST[1])
    assert [abs(levels[bar] - rival[bar]) for bar in (8, 19)] == [1, 1]
    seen = bytearray(levels[::-1] if is_turned else levels)

    def near_rival(hidden):
        return has_near_rival(seen, mask(19 - bar if is_turned else bar for bar in hidden), is_turned)

    assert near_rival([7, 12])
    assert not any(near_rival(hidden) for hidden in ([], [7], [12], [4, 5]))
