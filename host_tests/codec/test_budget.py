"""A ledger's count is checked against a plain set of the guesses that it allowed."""

from hypothesis import given
from hypothesis import strategies as st

from spotscan.codec.budget import Allowance, Ledger
from spotscan.codec.decoder import Decoder

FAR = 40  # a cost beyond every bound

# For a few bars, the cost of each level. All other bars are certain.
tables = st.dictionaries(
    st.sampled_from([0, 1, 9, 10, 19]),
    st.lists(st.sampled_from([0, 1, 3, 8, 16, FAR, FAR, FAR]), min_size=7, max_size=7).flatmap(
        lambda costs: st.permutations([0, *costs])
    ),
    max_size=3,
)


def decoder_with(table):
    decoder = Decoder()
    for bar in range(20):
        decoder.costs[8 * bar : 8 * bar + 8] = bytes(table.get(bar, [FAR] * 3 + [0] + [FAR] * 4))
    return decoder


def guesses_within(decoder):
    rows = [decoder.costs[8 * bar : 8 * bar + 8] for bar in range(20)]
    partial = [((), 0)]
    for row in rows:
        longer = [((*guess, level), cost + row[level]) for guess, cost in partial for level in range(8)]
        partial = [(guess, cost) for guess, cost in longer if cost <= decoder.bound]
    return {guess for guess, _ in partial}


@given(st.lists(tables, min_size=1, max_size=8), st.integers(1, 167), st.integers(1, 2))
def test_a_ledger_pays_for_each_distinct_guess_once_and_keeps_to_its_limit(series, limit, ways):
    ledger, allowed = Ledger(167), set()
    ledger.limit = limit
    for table in series * 2:
        decoder = decoder_with(table)
        if ledger.pay(decoder, ways, 16):
            allowed |= guesses_within(decoder)
        assert ledger.spent == len(allowed) <= limit


def test_a_spent_ledger_allows_its_old_guesses_and_no_others_until_it_is_cleared():
    two_hidden, other = {4: [0] * 8, 5: [0] * 8}, {4: [0] * 8, 6: [0] * 8}
    ledger = Ledger(167)
    ledger.limit = 64
    assert [ledger.pay(decoder_with(table), 1, 16) for table in (two_hidden, other, two_hidden)] == [
        True,
        False,
        True,
    ]
    ledger.clear()
    assert ledger.pay(decoder_with(other), 1, 16)


def test_an_allowance_pays_every_time():
    allowance = Allowance()
    allowance.limit = 20
    assert [allowance.pay(decoder_with({4: [0] * 8}), 1, 16) for _ in range(3)] == [True, True, False]
