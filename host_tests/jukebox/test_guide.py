"""docs/jukebox.md with the checkout's own spotscan, against a real MPD."""

import shutil
import sys
import time
from pathlib import Path

import pytest

from host_tests.jukebox.raspberry_pi import guide_block, guide_commands, write_song
from host_tests.tools.stand_ins import PATIENCE_SECONDS, REF
from host_tests.tools.video.films import jpeg, view

SONGS = ["Bedtime $tories; vol. 1/one.wav", "Café del Mar/two.wav"]


@pytest.fixture
def pi(pi):
    (pi.programs / "spotscan").symlink_to(Path(sys.executable).with_name("spotscan"))
    return pi


@pytest.mark.slow
def test_a_card_plays_and_lifting_it_pauses(pi):
    first, second = SONGS
    for song in SONGS:
        write_song(pi.home / "Music" / song)
    with pi.scanner():
        pi.follow("Install the scanner")
    pi.follow("Give MPD your music")
    pi.await_player("play", first)
    pi.follow("Make the cards")
    assert pi.player()[0] == "stop"

    with pi.scanner(pi.cut_out_cards(), held=0) as board:
        pi.run("sudo systemctl stop mpd")  # its port opens late, as Mopidy's does
        pi.follow("Start it at boot")
        pi.service.await_message("mpc ended with status 1")
        pi.service.await_message("mpc ended with status 1")
        pi.run("sudo systemctl restart mpd")
        pi.await_player("play", first)
        time.sleep(1.5)  # a try that the player's start cut in two is made again
        queued = pi.await_player("play", first)
        board.workbench.show(None)
        pi.await_player("pause", first)
        board.workbench.show(0)
        assert pi.await_player("play", first) == queued

        board.workbench.show(1)
        queued = pi.await_player("play", second)
        time.sleep(1.5)  # the first card's removal comes meanwhile, and must not pause the second
        assert pi.player() == ("play", second, queued)

        pi.follow("Changing how it behaves")
        assert b"repeat_ms = 1500" in (board.workbench.flash / "spotscan.ini").read_bytes()
        pi.service.await_message("listening on")
        assert "Café del Mar" in pi.service.next_line()
        board.workbench.show(None)
        pi.await_player("pause", second)


@pytest.mark.slow
def test_mpd_stays_paused_after_a_restart(pi):
    write_song(pi.home / "Music" / SONGS[0])
    pi.follow("Give MPD your music")
    pi.await_player("play", SONGS[0])
    pi.run("sudo systemctl restart mpd")
    assert pi.player()[:2] == ("pause", SONGS[0])


@pytest.mark.slow
def test_only_what_mpc_can_add_becomes_a_card(pi):
    music = pi.home / "Music"
    for song in "Album/Disc 1/a.wav", "Album/b.wav", "single.wav", "Spaced /a.wav", "-M-/a.wav":
        write_song(music / song)
    (music / "Lists").mkdir()
    for playlist in "mix.m3u", "Lists/mix.m3u":
        (music / playlist).write_text("single.wav\n")
    pi.follow("Give MPD your music")
    pi.run("mpc save Favourites")
    pi.follow("Make the cards")
    cards = [line.split("\t")[1] for line in pi.run("spotscan library list").splitlines()]
    assert sorted(cards) == ["Album", "single.wav"]


@pytest.mark.slow
def test_the_pi_s_camera_plays_and_pauses(pi):
    write_song(pi.home / "Music" / SONGS[0])
    pi.follow("Give MPD your music")
    pi.run("mpc clear")
    pi.run(f"spotscan library add --text '{SONGS[0]}' --ref {REF}")
    (pi.home / "view.jpg").write_bytes(jpeg(view(REF)))
    (pi.home / "empty.jpg").write_bytes(jpeg(view()))
    (pi.programs / "rpicam-vid").write_text('#!/bin/sh\nwhile cat "$HOME/view.jpg"; do sleep 0.06; done\n')
    (pi.programs / "rpicam-vid").chmod(0o755)
    try:
        pi.start_with_camera("ExecStart=.*(?=Restart=)", guide_block("in place of the board", "ini"))
        pi.await_player("play", SONGS[0])
        pi.run("mv empty.jpg view.jpg")
        pi.await_player("pause", SONGS[0])
    finally:
        pi.run("rm view.jpg")  # the camera fails
    pi.service.process.wait(PATIENCE_SECONDS)
    if shutil.which("systemd-analyze"):
        assert systemd_complaints(pi) == ""


def systemd_complaints(pi):
    return pi.run("systemd-analyze verify jukebox@pi.service 2>&1", SYSTEMD_UNIT_PATH=f"{pi.units}:")


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd")
def test_systemd_accepts_the_unit(pi):
    pi.run(guide_commands("Start it at boot")[0])
    assert systemd_complaints(pi) == ""
