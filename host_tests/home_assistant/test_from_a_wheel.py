"""docs/home-assistant.md as a new user would follow it, from a wheel and a blank XIAO to music."""

import re
import shlex
import shutil
from contextlib import contextmanager

import pytest

from host_tests.home_assistant.home import BLUEPRINT
from host_tests.home_assistant.mosquitto import PASSWORD, USER, message_of
from host_tests.jukebox.raspberry_pi import PROJECT, RaspberryPi
from host_tests.jukebox.test_from_a_wheel import install_wheel
from host_tests.tools.library.spotify import Spotify, ref_of, title_of, track
from spotscan.tools.virtual import VirtualBoard

pytestmark = pytest.mark.home_assistant

TRACKS = [track(number) for number in range(3)]
WIFI_PASSWORD = '-a "b" #c ;d \\n é'.ljust(62, "x")
PAUSE, RESUME = ["pause"], ["resume"]


def played(number):
    return ["play", "track", TRACKS[number]]


def guide_commands():
    guide = (PROJECT / "docs/home-assistant.md").read_text(encoding="utf-8")
    return "".join(re.findall(r"```sh\n(.*?)```", guide, re.DOTALL)).splitlines()


@contextmanager
def xiao(pc, cards=(), held=None):
    """It is blank at first, and keeps its flash from one time to the next."""
    hardware = {"profile": "xiao-esp32s3", "network": [b"My network", WIFI_PASSWORD.encode()]}
    with VirtualBoard(cards, blank=True, powered=False, flash=pc.root / "flash", **hardware) as board:
        board.workbench.show(held)
        board.reset()
        yield board


def follow_the_guide(pc, broker):
    links = [uri.replace("spotify:track:", "https://open.spotify.com/track/") for uri in TRACKS]
    (pc.home / "links.txt").write_text("\n".join(links))
    typed = {"mqtt_password --ask": PASSWORD, "wifi_password --ask": WIFI_PASSWORD}
    with xiao(pc) as board, Spotify() as server:
        pc.environment["SPOTSCAN_CODES_URL"] = server.address
        pc.port.symlink_to(board.port)
        for command in [
            "spotscan flash --board xiao-esp32s3",
            f"spotscan settings mqtt_port {broker.port}",
            *guide_commands(),
        ]:
            command = command.replace("192.168.1.20", "127.0.0.1").replace("user spotscan", f"user {USER}")
            if password := typed.get(command.removeprefix("spotscan settings ")):
                command += f" <<< {shlex.quote(password)}"
            pc.run(command + (f" --port {pc.port}" if command.endswith("send") else ""))


def await_view(listener, restarted):
    """The one that follows the news that `restarted` is back. It names the root of a topic."""
    messages = (message_of(line) for line in iter(listener.next_line, None))
    assert any(topic.startswith(restarted) and text == "online" and not old for old, topic, text in messages)
    assert any(topic.endswith("/view") for _, topic, _ in messages)


def test_links_become_cards_that_play_and_pause_through_every_restart(tmp_path, broker, home):
    with RaspberryPi(tmp_path) as pc:
        install_wheel(pc)
        follow_the_guide(pc, broker)
        cards = pc.cut_out_cards()
    shutil.copy(pc.home / BLUEPRINT, home.blueprints)

    def show(number, *calls):
        board.workbench.show(number)
        assert [home.next("player") for _ in calls] == list(calls)

    with xiao(pc, cards) as board:
        home.use_blueprint()
        show(0, played(0))
        assert home.next("tag") == [str(ref_of(TRACKS[0]))]
        assert home.await_scanner()["attributes"]["title"] == title_of(TRACKS[0])
        show(None, PAUSE)
        show(0, RESUME)
        show(1, played(1))

        with broker.listener() as listener:  # the card stays while the board and Home Assistant restart
            home.await_scanner(lambda state: state["attributes"].get("replaced"))
            home.stop()
            listener.skip_output()
            home.start()
            await_view(listener, "homeassistant")
            board.reset()
            await_view(listener, "spotscan")
        home.ask("drain")
        assert home.player_calls() == []
        show(None, PAUSE)
        show(1, RESUME)

        # The board is back before Home Assistant is, and the broker has forgotten both.
        broker.stop(forget=True)
        board.workbench.show(None)
        home.await_scanner(lambda state: state["state"] == "unavailable")
        broker.start()
        show(None, PAUSE)
        show(1, RESUME)

        with broker.listener() as listener:  # the cards are swapped while Home Assistant is away
            home.stop()
            board.workbench.show(2)
            while "replaced" not in message_of(listener.next_line())[2]:
                pass
        home.start()
        show(2, played(2))

    home.await_scanner(lambda state: state["state"] == "unavailable")
    with xiao(pc, cards) as board:  # the card was lifted while the board had no power
        show(None, PAUSE)
        show(0, played(0))
    [device] = home.ask()
    assert (device["model"], len(device["entities"])) == ("XIAO ESP32S3 Sense", 1)
    assert home.player_calls() == []
    assert home.complaints() == []
