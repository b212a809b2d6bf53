import itertools
import random
from array import array

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spotscan import decode, decode_soft, encode
from spotscan.codec import costs
from spotscan.codec.decoder import Decoder

EXAMPLE = 57639171874
DATA_BARS = [bar for bar in range(23) if bar % 11]
refs = st.integers(0, 2**37 - 1)


def changed(levels, changes):
    return [changes.get(bar, level) for bar, level in enumerate(levels)]


def neighbours(level):
    return [other for other in (level - 1, level + 1) if 0 <= other <= 7]


@given(refs)
def test_round_trip_with_or_without_reference_bars(ref):
    levels = encode(ref)
    assert decode(levels) == decode([levels[bar] for bar in DATA_BARS]) == ref
    assert decode_soft([16 * level for level in levels]) == ref


def test_corrects_every_wrong_bar():
    levels = encode(EXAMPLE)
    for bar, level in itertools.product(DATA_BARS, range(8)):
        assert decode(changed(levels, {bar: level})) == EXAMPLE


def test_corrects_every_two_bars_one_level_off():
    levels = encode(EXAMPLE)
    for bars in itertools.combinations(DATA_BARS, 2):
        for wrong in itertools.product(*(neighbours(levels[bar]) for bar in bars)):
            assert decode(changed(levels, dict(zip(bars, wrong, strict=True)))) == EXAMPLE


def test_corrects_every_three_missing_bars():
    levels = encode(EXAMPLE)
    for bars in itertools.combinations(DATA_BARS, 3):
        assert decode(changed(levels, dict.fromkeys(bars))) == EXAMPLE


@given(refs, st.sampled_from(DATA_BARS), st.integers(0, 7))
def test_corrects_a_wrong_bar_of_any_ref(ref, bar, level):
    assert decode(changed(encode(ref), {bar: level})) == ref


@given(refs, st.sets(st.sampled_from(DATA_BARS), min_size=4))
def test_refuses_four_or_more_missing_bars(ref, bars):
    assert decode(changed(encode(ref), dict.fromkeys(bars))) is None


@given(refs, st.sets(st.sampled_from(DATA_BARS), min_size=2, max_size=2))
def test_refuses_two_bars_far_off(ref, bars):
    levels = encode(ref)
    assert decode(changed(levels, {bar: levels[bar] ^ 4 for bar in bars})) is None


@pytest.mark.parametrize(("noise", "least"), [(0.25, 398), (0.30, 380)])
def test_reads_through_noise(noise, least):
    rng = random.Random(1)
    sent = [rng.getrandbits(37) for _ in range(400)]
    got = [decode_soft([round(16 * rng.gauss(level, noise)) for level in encode(ref)]) for ref in sent]
    assert all(answer in (ref, None) for answer, ref in zip(got, sent, strict=True))
    assert len(got) - got.count(None) >= least


def test_random_words_stay_within_the_false_accept_budget(monkeypatch):
    admitted = []
    admit = Decoder.admit
    monkeypatch.setattr(Decoder, "admit", lambda *arguments: admitted.append(admit(*arguments)))
    rng = random.Random(2)
    for _ in range(400):
        noise = rng.uniform(0, 0.35)
        decode_soft([round(16 * rng.gauss(rng.randrange(8), noise)) for _ in range(20)])
    assert sum(admitted) / len(admitted) / 2**23 <= 1e-4


def test_guesses_are_counted_exactly():
    rng = random.Random(3)
    rows = [[0] + [rng.randrange(12) for _ in range(7)] for _ in range(4)]
    table = bytearray(itertools.chain(*rows, *[[0] + [255] * 7] * 16))
    counts = array("i", [0] * 128)
    costs.count_guesses(counts, table, 20)
    totals = [sum(reading) for reading in itertools.product(*rows)]
    assert list(counts[:21]) == [sum(total <= bound for total in totals) for bound in range(21)]


def test_a_search_that_is_cut_short_finds_nothing():
    decoder = Decoder()
    heights = bytes(costs.HEIGHT_ZERO + 16 * level for level in encode(EXAMPLE))
    costs.weigh(decoder.costs, heights, bytes(23), bytes([16] * 23))
    assert not decoder.find(8, 60)
    assert decoder.find(8, 1000)


def test_heights_may_stray_outside_the_levels():
    assert decode_soft([{0: -900, 7: 2**40}.get(level, 16 * level) for level in encode(EXAMPLE)]) == EXAMPLE


@pytest.mark.parametrize(
    ("function", "argument", "cause"),
    [
        (encode, -1, "ref -1 is out of range"),
        (encode, 2**37, "ref 137438953472 is out of range"),
        (encode, 1.5, "a ref must be a whole number"),
        (encode, "12", "a ref must be a whole number"),
        (decode, [0] * 21, "expected 20 or 23 levels, got 21"),
        (decode, [0] * 19 + [8], "level 8 of bar 19 is out of range"),
        (decode, [-1] + [0] * 22, "level -1 of bar 0 is out of range"),
        (decode, "0" * 23, "a level must be a whole number"),
        (decode_soft, [], "expected 20 or 23 heights, got 0"),
        (decode_soft, [float("nan")] * 20, "a height must be a whole number"),
    ],
)
def test_bad_input_is_named(function, argument, cause):
    with pytest.raises(ValueError, match=cause):
        function(argument)
