import queue
import threading

from host_tests.tools.stand_ins import OTHER_URI, PATIENCE_SECONDS, URI
from spotscan.tools.actions import opener
from spotscan.tools.actions.opener import Opener


def test_an_opener_that_hangs_goes_on_to_the_last_card(monkeypatch):
    opened, released = queue.SimpleQueue(), threading.Event()
    monkeypatch.setattr(opener, "_HAND_OVER_SECONDS", 0.3)
    monkeypatch.setattr(Opener, "_find_obstacle", lambda _: None)
    monkeypatch.setattr(Opener, "_hand_over", lambda _, uri: (opened.put(uri), released.wait()))
    hanging = Opener(print)
    for uri in [URI] * 20 + [OTHER_URI]:
        hanging.open(uri)
    hanging.finish()
    released.set()
    assert len(list(iter(lambda: opened.get(timeout=PATIENCE_SECONDS), OTHER_URI))) < 5
