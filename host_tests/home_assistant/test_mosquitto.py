"""The virtual board against the real broker, in real time."""

import io
import json
import zipfile

import pytest

from host_tests.device.rig import A, B
from host_tests.home_assistant.mosquitto import PASSWORD, message_of, wait_until
from host_tests.tools.virtual.running import frames, wait_for
from spotscan.tools.cli.dispatch import main
from spotscan.tools.link.port import Link
from spotscan.tools.virtual import VirtualBoard

pytestmark = pytest.mark.slow

NETWORK = {"wifi_password": '-"é" #;\\n '.ljust(62, "x"), "wifi_name": " Café #2; "}


def configure(board, **settings):
    for name, value in settings.items():
        assert main(["settings", name, str(value), "--port", board.port]) == 0


@pytest.fixture
def board(broker):
    network = [NETWORK["wifi_name"].encode(), NETWORK["wifi_password"].encode()]
    with VirtualBoard(frames("A", "B"), profile="xiao-esp32s3", network=network, powered=False) as board:
        board.workbench.show(None)
        board.reset()
        configure(board, **broker.settings, mqtt_password=PASSWORD, **NETWORK)
        yield board


def next_payload(listener, leaf):
    while not (message := message_of(listener.next_line()))[1].endswith(leaf):
        pass
    return message[2]


def next_event(listener):
    event = json.loads(next_payload(listener, "/event"))
    return event["event_type"], int(event["ref"])


def show(board, link, index, *lines):
    """Returns once the scanner has printed lines that start like these."""
    board.workbench.show(index)
    for start in lines:
        wait_for(link, lambda line, start=start: line.startswith(str(start)))


def test_the_receiver_stays_right_while_the_broker_is_stopped_frozen_and_restarted(broker, board):
    # The broker keeps this listener's messages for it, so it misses none while it connects again.
    with broker.listener("-c", "-i", "listener", "-q", "1") as listener, Link(board.port) as link:
        link.command("removals on")
        assert next_payload(listener, "/status") == "online"
        show(board, link, 0, A)
        assert next_payload(listener, "/tag") == str(A)
        assert next_event(listener) == ("read", A)

        broker.stop()  # the card stays
        wait_for(link, lambda line: line.startswith("# fault mqtt: the broker cannot be reached"))
        broker.start()
        wait_for(link, "# note mqtt works again".__eq__)

        broker.stop()  # it is lifted
        show(board, link, None, "# removed")
        broker.start()
        assert next_event(listener) == ("removed", A)

        broker.freeze()  # one card comes and goes, and another stays
        show(board, link, 0, A)
        show(board, link, None, "# removed", "# fault mqtt: the broker cannot be reached")
        show(board, link, 1, B)
        broker.thaw()
        assert next_event(listener) == ("read", B)
        show(board, link, None)
        assert next_event(listener) == ("removed", B)

    retained = broker.retained()
    assert sorted(topic.rpartition("/")[2] for topic in retained) == ["config", "config", "status"]
    broker.stop(forget=True)
    broker.start()
    wait_until(lambda: broker.retained() == retained, "discovery")


def test_a_refused_login_a_huge_message_and_a_power_cut(broker, board, tmp_path):
    configure(board, mqtt_password="not " + PASSWORD)
    with Link(board.port) as link:
        wait_until(lambda: "refused the login" in "".join(link.command("info")), "the fault")
    main(["selftest", "--report", str(tmp_path / "report.zip"), "--port", board.port])
    report = zipfile.ZipFile(io.BytesIO((tmp_path / "report.zip").read_bytes())).read("report.txt").decode()
    assert "mqtt_password (hidden)" in report
    assert "#c ;d" not in report and "xxxx" not in report

    with broker.listener("-T", "homeassistant/status") as listener:
        broker.publish("homeassistant/status", "?" * 20_000, "--retain")
        configure(board, mqtt_password=PASSWORD)
        next_payload(listener, "/view")
        board.workbench.show(0)
        assert next_event(listener) == ("read", A)
        broker.publish("homeassistant/status", "online")
        assert json.loads(next_payload(listener, "/config"))["device"]["model"] == "XIAO ESP32S3 Sense"
        assert next_payload(listener, "/status") == "online"
        board.reset()
        assert [next_payload(listener, "/status") for _ in range(2)] == ["offline", "online"]
