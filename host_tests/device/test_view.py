"""What is in view: removal lines, the `view` command, and when a code counts again."""

import pytest

from host_tests.device.rig import A, B, visits
from spotscan.tools.link.port import unseal

OPT_IN = (0, "send", "removals on")
ANOTHER = "repeat_after = another\n"


def removals(run):
    return [(time, int(unseal(line)[1])) for time, line in run.timed_lines if line.startswith("# removed")]


def views(run):
    """Each reply as its state, and for each ref the number of its read and its time away."""
    replies, listed = [], {}
    for words in filter(None, map(unseal, run.lines())):
        if words[0] == "seen":
            listed[int(words[2])] = int(words[1]), int(words[6])
        elif words[0] == "view":
            assert int(words[1]) == len(listed)
            replies.append((words[2], listed))
            listed = {}
    return replies


def asking(*times):
    return [(time, "send", "view") for time in times]


def test_a_removal_comes_after_repeat_ms_and_only_while_asked_for(play):
    events = [*visits("A", "B", "A"), (2900, "send", "removals on"), (4900, "send", "removals off")]
    [(time, ref)] = removals(play(events, 8000))
    assert (ref, 4500 <= time < 4650) == (B, True)


@pytest.mark.parametrize(("away", "count"), [(480, 1), (620, 2)])
def test_a_flicker_is_no_removal(play, away, count):
    run = play([OPT_IN, *visits("A", "A", each=1000 + away)], 5000)
    assert [ref for _, ref in removals(run)] == run.refs == [A] * count


def test_a_few_frames_that_show_only_the_other_of_two_codes_are_no_removal(play):
    events = [OPT_IN, (0, "show", "A above B"), (1000, "show", "B"), (1160, "show", "A above B")]
    assert removals(play(events, 2000, settings="repeat_ms = 100")) == []


@pytest.mark.parametrize(
    ("profile", "fault"), [("openmv-h7", "timeout"), ("esp32-cam", "timeout"), ("esp32-cam", "odd error")]
)
def test_a_camera_fault_and_the_bad_frames_after_it_are_no_removal(play, profile, fault):
    events = [OPT_IN, (0, "show", "A"), (2000, "fault", (fault, 1))]
    reopened = play(events, 15_000, profile=profile).times("start")[-1]
    run = play([*events, (2000, "show", None), (reopened + 1500, "show", "A")], 15_000, profile=profile)
    assert reopened > 2000
    assert (run.refs, removals(run)) == ([A], [])


def test_a_card_lifted_during_a_fault_is_removed_once_the_camera_works(play):
    faults = [(2000, "fault", ("odd error", 1)), (2000, "fault", ("start", 4))]
    events = [OPT_IN, (0, "show", "A"), *faults, (3000, "show", None), *asking(4000)]
    run = play(events, 15_000, profile="esp32-cam")
    [(time, ref)] = removals(run)
    assert (ref, time > run.times("start")[-1] + 3000) == (A, True)
    assert views(run) == [("partial", {A: (1, -1)})]


def test_the_view_lists_each_code_and_says_when_the_list_is_complete(play):
    events = [(0, "show", "A"), (4500, "show", "B"), (6000, "show", None), *asking(500, 4000, 4850, 7000)]
    early, settled, swapped, empty = views(play(events, 7500))
    assert [early, settled, empty] == [("partial", {A: (1, 0)}), ("complete", {A: (1, 0)}), ("complete", {})]
    assert swapped[1] == {A: (1, pytest.approx(300, abs=60)), B: (2, 0)}


def test_trigger_mode_watches_nothing(play):
    events = [OPT_IN, (0, "show", "A"), (500, "send", "trigger"), *asking(1000), (1500, "show", None)]
    run = play([*events, (2000, "send", "trigger")], 9000, settings="mode = trigger")
    assert (run.refs, views(run), removals(run)) == ([A], [("off", {})], [])


def test_it_does_not_idle_while_a_removal_is_awaited(play):
    run = play([OPT_IN, (0, "show", "A"), (5000, "show", None)], 10_000, settings="idle_s = 1")
    assert len(run.times("frame", 4000, 5000)) > 4 * len(run.times("frame", 9000))


def test_the_longest_rests_still_count_as_time_away(play):
    settings = "idle_s = 1\nidle_ms = 2000\nrepeat_ms = 8000"
    assert play(visits("A", "A", start=0, each=20_000, lasting=4000), 25_000, settings=settings).refs == [
        A,
        A,
    ]


@pytest.mark.parametrize("repeat_ms", [500, 30_000])
def test_a_code_can_be_made_to_count_only_after_a_different_one(play, repeat_ms):
    run = play(visits(*"AABAAB"), 13_000, settings=f"{ANOTHER}repeat_ms = {repeat_ms}")
    assert run.refs == [A, B, A, B]


def test_two_codes_that_flicker_do_not_take_turns_for_ever(play):
    events = [(200 * turn, "show", "AB"[turn % 2]) for turn in range(20)]
    assert play(events, 4000, settings=ANOTHER).refs == [A, B]


def test_a_code_that_did_not_count_is_still_in_view(play):
    run = play([*visits("A", "A"), *asking(3500)], 4000, settings=ANOTHER)
    assert [listed for _, listed in views(run)] == [{A: (0, 0)}]
