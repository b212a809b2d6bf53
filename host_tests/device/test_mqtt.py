"""The MQTT output, against a scripted network and broker. host_tests/home_assistant/ has the real ones."""

import json
from itertools import pairwise

import pytest

from host_tests.device.network import ONLINE, network, published, story, timed_events
from host_tests.device.rig import A, B, pictures, visits
from host_tests.handheld.helpers import put_list
from spotscan.tools.library.catalog import Entry

# A scanner that waits for a press takes no frames, which keeps the long runs cheap.
WAITING = ONLINE + "mode = trigger\n"
XIAO, RT1062 = "xiao-esp32s3", "openmv-rt1062"


@pytest.fixture
def play(play):
    def play_online(events, until, settings=ONLINE, **options):
        options.setdefault("shown", {name: pictures()[name] for name in ("A", "B", "A above B")})
        return play(events, until, settings=settings, unlogged=["exposure", "control", "scan"], **options)

    return play_online


def faults(run):
    return [
        line.removeprefix("# ") for line in run.lines() if line.startswith("# fault") or "works again" in line
    ]


def longest_gap(run):
    return max(after - before for before, after in pairwise(run.times("frame")))


@pytest.mark.parametrize("profile", [XIAO, RT1062])
def test_it_announces_one_device_and_publishes_reads_and_removals(play, profile):
    run = play(visits("A", start=2500), 5000, profile=profile)
    messages = [message for _, message in run.events("published") if not message[0].endswith("/view")]
    tag, event = (json.loads(payload) for _, payload, _ in messages[:2])
    root = tag["topic"].removesuffix("tag")
    identity = root.split("/")[1]
    facts = {"ref": str(A), "uri": None, "title": None}
    assert [(topic, retained) for topic, _, retained in messages[:3]] == [
        (f"homeassistant/tag/spotscan_{identity}/config", True),
        (f"homeassistant/event/spotscan_{identity}/config", True),
        (root + "status", True),
    ]
    assert tag["device"] == event["device"]
    assert (event["state_topic"], event["availability_topic"]) == (root + "event", root + "status")
    assert [(topic, json.loads(payload), retained) for topic, payload, retained in messages[3:]] == [
        (root + "tag", A, False),
        (root + "event", facts | {"event_type": "read"}, False),
        (root + "event", facts | {"event_type": "removed"}, False),
    ]
    assert timed_events(run)[0][0] - run.timed_refs[0][0] < 200
    assert faults(run) == []


def test_the_radio_is_off_without_a_name_and_starts_after_the_camera(play):
    events = [(1000, "send", "set wifi_name home"), (3000, "send", 'set wifi_name ""')]
    run = play(events, 4000, "mqtt_host = 127.0.0.1", profile=XIAO)
    assert [(time // 1000, state) for time, state in run.events("radio")] == [(1, 1), (3, 0)]
    assert len(run.events("hang-up")) == 1
    run = play([], 2000, profile=XIAO)
    kinds = [kind for _, kind, _ in run.log]
    assert kinds.index("frame") < kinds.index("radio")
    assert play([], 3000, profile=XIAO, sensor="none").events("radio") == []


def test_a_board_without_a_radio_refuses_the_settings(play):
    run = play([(500, "send", "set wifi_name home")], 1500, "", profile="openmv-h7")
    assert run.lines("# error") == ["# error this board has no Wi-Fi radio of its own"]


@pytest.mark.parametrize("profile", [XIAO, RT1062])
@pytest.mark.slow
def test_each_way_of_failing_has_its_own_fault_once(play, profile):
    events = [
        (0, "network", None),
        (0, "broker", "absent"),
        (40_000, "network", network("home", "another")),
        (120_000, "network", network("home", "secret one")),
        (220_000, "broker", "refusing"),
        (260_000, "broker", "working"),
    ]
    run = play(events, 280_000, WAITING + "wifi_password = secret one", profile=profile)
    assert [fault.split(";")[0] for fault in faults(run)] == [
        "fault wifi: the network was not found",
        "fault wifi: the network refused the password",
        "note wifi works again",
        "fault mqtt: the broker cannot be reached",
        "fault mqtt: the broker refused the login",
        "note mqtt works again",
    ]
    pauses = [after - before for before, after in pairwise(run.times("dial"))]
    assert [round(pause / 1000, 1) for pause in pauses[:7]] == [0.5, 1, 2, 4, 8, 16, 16]


@pytest.mark.parametrize(
    ("mood", "fault"),
    [
        ("absent", "cannot be reached"),
        ("frozen", "cannot be reached"),
        ("junk", "does not speak plain MQTT"),
        ("closing", "keeps closing"),
        ("huge", None),
        ("slow", None),
    ],
)
def test_a_bad_broker_costs_no_frame_and_gives_one_fault(play, mood, fault):
    run = play([(0, "broker", mood), *visits("A", "B", each=5000), *visits("A", start=13_000)], 15_000)
    assert len(run.refs) == 3
    assert longest_gap(run) == 40
    assert [fault in line for line in run.lines("# fault")] == ([True] if fault else [])
    if mood == "huge":  # the second connection does without the subscription
        assert story(run) == "read A, removed A, read B, removed B, read A, removed A"


GAPS = {
    "stopped": (("broker", "absent"), ("broker", "working")),
    "frozen": (("broker", "frozen"), ("broker", "working")),
    "no Wi-Fi": (("network", None), ("network", "any")),
}


@pytest.mark.parametrize(
    "gap", ["frozen", *[pytest.param(gap, marks=pytest.mark.slow) for gap in ("stopped", "no Wi-Fi")]]
)
@pytest.mark.parametrize(
    ("before", "during", "told"),
    [
        ("A", [], "read A"),
        ("A", [None], "read A, removed A"),
        (None, ["A", None], ""),
        ("A", [None, "B"], "read A, removed A, read B"),
    ],
)
def test_after_a_gap_the_receiver_is_right_about_what_is_in_view(play, gap, before, during, told):
    begin, end = GAPS[gap]
    showings = [(1100 + (700 * index), "show", name) for index, name in enumerate(during)]
    run = play([(0, "show", before), (1000, *begin), *showings, (3500, *end)], 6500)
    assert story(run) == told
    assert len(published(run, "/tag")) == told.count("read")


def test_an_answer_from_before_the_broker_froze_does_not_let_a_later_read_out(play):
    [(asked, _)] = published(play([], 1000), "/status")
    events = [(asked + 1, "broker", "frozen"), *visits("A", start=asked - 1, lasting=200)]
    run = play([*events, (4000, "broker", "working")], 4500)
    assert [time - asked for time, _ in run.timed_refs] == [40]
    assert story(run) == ""


@pytest.mark.slow
def test_each_of_many_brief_outages_is_one_fault_and_soon_over(play):
    moods = [(3000 * index, "broker", ("working", "absent")[index % 2]) for index in range(13)]
    run = play(moods, 39_000, WAITING)
    assert [fault.split(";")[0] for fault in faults(run)] == 6 * [
        "fault mqtt: the broker cannot be reached",
        "note mqtt works again",
    ]


def test_a_card_that_has_gone_is_not_played_late_while_it_still_counts_as_in_view(play):
    events = [(0, "broker", "absent"), *visits("A", start=500, lasting=300), (1000, "broker", "working")]
    run = play([*events, (5000, "show", "A")], 5500, ONLINE + "repeat_ms = 30000")
    assert [(time // 1000, kind) for time, kind, _ in timed_events(run)] == [(5, "read")]


def test_a_press_is_published_at_once_or_not_at_all(play):
    presses = [(time, "send", "trigger") for time in (1000, 1500, 3000, 20_000)]
    run = play(
        [(0, "show", "A"), *presses, (2500, "broker", "frozen"), (7000, "broker", "working")], 21_000, WAITING
    )
    assert len(run.refs) == 4
    assert [(time // 500, kind) for time, kind, _ in timed_events(run)] == [
        (2, "read"),
        (3, "read"),
        (40, "read"),
    ]


def test_it_announces_itself_again_when_home_assistant_starts_and_obeys_nothing(play):
    messages = ["offline", "set lamp on", "onlinE", "online", "online!"]
    events = [
        (4000 + (200 * at), "publish", ("homeassistant/status", text)) for at, text in enumerate(messages)
    ]
    run = play([(0, "show", "A"), *events], 5500)
    assert [time // 200 for time, _ in published(run, "/status")][1:] == [23]
    assert len(published(run, "/config")) == 4
    assert len(published(run, "/view")) == 2
    assert story(run) == "read A"
    assert run.lines("#")[1:] == []


@pytest.mark.slow
def test_a_name_is_looked_up_seldom(play):
    run = play([(0, "broker", "absent")], 300_000, WAITING.replace("127.0.0.1", "localhost"))
    assert len(run.events("look-up")) == 1 < len(run.events("dial"))
    run = play([], 300_000, WAITING.replace("127.0.0.1", "nowhere.invalid"))
    assert len(run.events("look-up")) == 4
    assert [fault.split(";")[0] for fault in faults(run)] == ["fault mqtt: the broker's name was not found"]


@pytest.mark.slow
def test_a_radio_that_does_not_start_and_a_broker_that_is_not_named_are_faults(play):
    run = play([(0, "fault", ("radio", 3))], 70_000, "wifi_name = home\nmode = trigger")
    assert faults(run) == [
        "fault wifi: the radio does not start: WiFi Out of Memory",
        "note wifi works again",
        "fault mqtt: no broker is named; set mqtt_host",
    ]


@pytest.mark.parametrize(
    ("fault", "times", "radio", "resets"),
    [
        ("no memory", 1, [1], 0),
        ("no memory", 5, [1, 0, 1], 0),
        ("no memory", 99, [1, 0], 1),
        ("start", 99, [1, 0], 0),
    ],
)
def test_scanning_comes_before_the_radio(play, fault, times, radio, resets):
    events = [(2000, "fault", ("timeout", 1)), (2000, "fault", (fault, times)), (2000, "send", "trigger")]
    run = play([*events, (2100, "send", "trigger off")], 30_000, WAITING, profile="esp32-cam")
    states = [state for _, state in run.events("radio")]
    assert states[:-1] == radio  # the last is from the end of the run
    assert len(run.events("reset")) == resets


@pytest.mark.parametrize(
    "starving", [(900, ("console", 300)), (1900, ("frame", 1000))], ids=["read", "removal"]
)
def test_an_event_outlasts_a_lack_of_memory(play, starving):
    run = play([*visits("A"), (starving[0], "starve", starving[1])], 8000)
    assert story(run) == "read A, removed A"
    assert run.lines("# fault mqtt") == []


def test_events_carry_what_the_list_says_and_a_swap_is_marked(play, tmp_path):
    entries = [Entry(A, "spotify:track:" + "a" * 22, 'Café "{{ x }}" \\ 🎵'), Entry(B, "é" * 250, "t" * 200)]
    put_list(tmp_path, entries)
    first, second = ({"ref": str(entry.ref), "uri": entry.uri, "title": entry.title} for entry in entries)
    # The first card is read before there is a network to tell.
    events = [
        (0, "show", "A"),
        (500, "send", "set wifi_name home"),
        (4000, "show", "B"),
        (5000, "show", None),
    ]
    started = [(time, "publish", ("homeassistant/status", "online")) for time in (4800, 5800)]
    run = play([*events, *started], 6200, "mqtt_host = 127.0.0.1")
    assert [json.loads(payload) for _, payload in published(run, "/event")] == [
        first | {"event_type": "read"},
        second | {"event_type": "read"},
        first | {"event_type": "removed", "replaced": True, "current": second},
        second | {"event_type": "removed"},
    ]
    assert [json.loads(payload) for _, payload in published(run, "/view")] == [first, second, {}]


def test_the_events_of_a_card_that_is_not_listed_name_the_current_one(play, tmp_path):
    put_list(tmp_path, [Entry(A, "a", "")])
    names = ["A", "A above B", "A", None, "B", None]
    run = play([(500 + (1000 * index), "show", name) for index, name in enumerate(names)], 6500)
    assert story(run) == "read A, read B, removed B, removed A, read B, removed B"
    current = {"ref": str(A), "uri": "a", "title": None}
    told = [json.loads(payload).get("current") for _, payload in published(run, "/event")]
    assert told == [None, current, current, None, None, None]
