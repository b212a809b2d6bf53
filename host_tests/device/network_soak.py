"""The network's part in the soak: outages of every kind, and a receiver that must end up right."""

from collections import Counter

from host_tests.device.network import network, timed_events

FAILURES = ("published wrongly", "published late", "not published", "never removed")
TROUBLES = [
    *[("broker", mood) for mood in ("absent", "frozen", "slow", "refusing", "closing", "junk", "huge")],
    ("network", None),
    ("network", network("home", "a new password")),
]
_WELL = {"broker": "working", "network": "any"}
_PERIOD_MS = 70_000  # one outage, the recovery, and some calm
_RECOVERY_MS = 30_000
_PROMPT_MS = 2000  # from a read to its message, in calm times
_CAPTURE_MS = 4000  # for which a failing camera can hold the scanner up before its fault
_LATE_MS = 3500  # after the card was last shown


def write_script(rng, length):
    """Gives the events, and when each outage begins and ends."""
    events, outages = [], []
    for start in range(_PERIOD_MS // 4, length - _PERIOD_MS, _PERIOD_MS):
        begin, (what, trouble) = start + rng.randrange(4000), rng.choice(TROUBLES)
        end = begin + rng.randrange(200, 20_000)
        events += [(begin, what, trouble), (end, what, _WELL[what])]
        events.append((start + rng.randrange(_PERIOD_MS), "publish", ("homeassistant/status", "online")))
        if trouble == "huge":  # it comes with the next subscription
            events += [(begin - 2, what, "absent"), (begin - 1, what, "working")]
        outages.append((begin, end))
    return events, outages


def judge(run, outages, showings, ended):
    """`showings` holds the time of each change of picture, and the ref that it shows."""
    reads = [(time, int(bytes.fromhex(line))) for time, line in run.events("uart")]
    events = timed_events(run)
    # What a broker passes on when it thaws was on its way when it froze.
    froze_at = {end: begin for begin, end in outages}
    counts = Counter(outages=sum(begin < ended for begin, _ in outages))
    in_view = {}  # as the receiver has it: since when
    for time, kind, ref in events:
        if kind == "removed":
            in_view.pop(ref, None)
            continue
        counts["published"] += 1
        is_doubled = ref in in_view and not run.times("login", in_view[ref], time + 1)
        counts["published wrongly"] += is_doubled or not any(at <= time and read == ref for at, read in reads)
        counts["published late"] += not _was_shown(showings, ref, froze_at.get(time, time))
        in_view[ref] = time
    # The scanner itself must be running well too, with its radio on for some time.
    upsets = run.times("radio") + [time for time, line in run.timed_lines if "# fault" in line] + [ended]
    unrest = [(begin, end + _RECOVERY_MS) for begin, end in outages]
    unrest += [(time - _CAPTURE_MS, time + _PROMPT_MS) for time in upsets]
    unrest += _memory_faults(run, ended)
    calm = [(at, ref) for at, ref in reads if not any(begin - _PROMPT_MS < at < end for begin, end in unrest)]
    counts["reads in calm times"] = len(calm)
    counts["not published"] = sum(
        not any(0 <= at - time <= _PROMPT_MS and event == ["read", ref] for at, *event in events)
        for time, ref in calm
    )
    # Each code comes again and again, so a lost removal also shows above, as a doubled read.
    counts["never removed"] = sum(time < ended - _PERIOD_MS for time in in_view.values())
    return counts


def _memory_faults(run, ended):
    """When each began and ended. While one stands, another lack of memory is not reported."""
    starts = [time for time, line in run.timed_lines if "# fault memory" in line]
    ends = [time for time, line in run.timed_lines if "# note memory works again" in line]
    return [(start, next((end for end in ends if end >= start), ended)) for start in starts]


def _was_shown(showings, ref, moment):
    earlier = [shown for time, shown in showings if time <= moment - _LATE_MS][-1:]
    return ref in earlier + [shown for time, shown in showings if moment - _LATE_MS < time <= moment]
