import pytest

from host_tests.device.rig import A, B, C, visits
from host_tests.handheld.helpers import ORDERS, put_list
from spotscan.tools.library.catalog import Entry
from spotscan.tools.link.port import unseal

BEEPING = "buzzer = active\n"


def verdicts(run):
    return [(int(words[1]), words[2]) for words in map(unseal, run.lines("# match"))]


def beeps(run, each=2000):
    """How many in each visit."""
    visit_numbers = [(time - 1000) // each for time, _ in run.pulses("pin 2")]
    return [visit_numbers.count(number) for number in range(max(visit_numbers) + 1)]


def test_a_listed_code_is_good_and_any_other_bad_and_both_are_printed_and_stored(play, tmp_path):
    put_list(tmp_path)
    events = [(0, "send", "checked on"), *visits("A", "C", "B"), (7000, "send", "scans")]
    run = play(events, 7500, settings=BEEPING + "verify = list\nstore = on")
    assert verdicts(run) == [(A, "yes"), (C, "no"), (B, "yes")]
    assert beeps(run) == [1, 3, 1]
    assert [line.split(" *")[0] for line in run.lines()[2:5:2]] == [str(A), f"# match {A} yes"]
    assert [int(line.split()[3]) for line in run.lines("# scan ")] == run.refs == [A, C, B]


@pytest.mark.slow
def test_without_a_list_nothing_passes_and_the_fault_says_why(play):
    run = play([*visits("A"), (2500, "send", "set verify off")], 3000, settings=BEEPING + "verify = list")
    assert run.lines("# fault") == [
        "# fault check: verify needs a list; send one with `spotscan library send`"
    ]
    assert (run.refs, verdicts(run), beeps(run)) == ([A], [], [3])


def test_pairs_are_judged_at_their_second_read(play):
    run = play(visits("A", "A", "A", "B", "C", "C"), 13000, settings=BEEPING + "verify = pair")
    assert verdicts(run) == [(A, "yes"), (B, "no"), (C, "yes")]
    assert beeps(run) == [2, 1, 2, 3, 2, 1]


@pytest.mark.slow
def test_two_refs_of_one_listed_item_are_a_pair(play, tmp_path):
    put_list(tmp_path, [*ORDERS, Entry(C, ORDERS[0].uri)])
    run = play(visits("A", "C", "B", "C"), 9000, settings="verify = pair")
    assert verdicts(run) == [(C, "yes"), (C, "no")]


@pytest.mark.slow
def test_a_pair_that_is_left_half_done_is_forgotten(play):
    events = visits("A") + visits("B", "B", start=63000)
    assert verdicts(play(events, 67000, settings="verify = pair\nidle_s = 1")) == [(B, "yes")]


@pytest.mark.slow
def test_a_lack_of_memory_never_passes_a_stranger(play, tmp_path):
    put_list(tmp_path)
    events = [(1000, "starve", ("scan", 300)), *visits("C", lasting=2500)]
    run = play(events, 5000, settings=BEEPING + "verify = list")
    assert run.refs == [C] and min(length for _, length in run.pulses("pin 2")) >= 250


@pytest.mark.parametrize(("word", "count"), [("good", 1), ("BAD", 3), ("", 0), ("maybe", 0)])
@pytest.mark.slow
def test_the_pc_can_give_the_signal_even_where_reads_give_no_flash(play, word, count):
    run = play([(1000, "send", f"signal {word}")], 3000, settings=BEEPING + "led = off")
    assert len(run.pulses("pin 2")) == len(run.pulses("pin 0")) == count
    assert run.lines()[-1] == ("# ok" if count else "# error the command takes good or bad")
