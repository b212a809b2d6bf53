"""From a wheel to music, as a new user would get there."""

import shutil
import subprocess
import sys
import time

import pytest
from PIL import Image

from host_tests.jukebox.raspberry_pi import PROJECT, guide_commands, write_song
from host_tests.tools.library.spotify import Spotify, ref_of, title_of, track
from host_tests.tools.video.films import jpeg, write_video
from spotscan.tools.lab.mjpeg_camera import MjpegCamera
from spotscan.tools.simulator import film

pytestmark = pytest.mark.wheel

TRACKS = [track(number) for number in range(30)]
SETTLE_SECONDS = 5  # long enough for a restarted scanner to report a removal, if it were going to


def install_wheel(pi, *more_steps):
    source = shutil.copytree(
        PROJECT, pi.root / "source", ignore=shutil.ignore_patterns(".*", "build", "dist", "*.egg-info")
    )
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation", source], check=True)
    [wheel] = source.glob("dist/*.whl")
    for step in "Install spotscan", *more_steps:
        for command in guide_commands(step):
            pi.run(
                command.replace("~/spotscan", str(wheel)), PIP_CONSTRAINT=str(PROJECT / "requirements.txt")
            )


def song(number):
    return f"{TRACKS[number]}/song.wav"


def test_thirty_links_become_cards_that_play_and_pause_through_restarts(pi):
    install_wheel(pi)
    for number in range(len(TRACKS)):
        write_song(pi.home / "Music" / song(number))
    with pi.scanner():
        pi.follow("Install the scanner")
    pi.follow("Give MPD your music")
    pi.run("mpc clear")
    links = [uri.replace("spotify:track:", "https://open.spotify.com/track/") + "?si=1" for uri in TRACKS]
    (pi.home / "links.txt").write_text("\n".join(links))
    with Spotify() as server:
        pi.environment["SPOTSCAN_CODES_URL"] = server.address
        pi.follow("Cards for Spotify")
    cards = pi.cut_out_cards()
    assert len(cards) == len(TRACKS)

    with pi.scanner(cards) as board:
        pi.follow("Start it at boot")
        for number in range(len(cards)):
            board.workbench.show(number)
            queued = pi.await_player("play", song(number))
            if number % 10 == 0:
                board.workbench.show(None)
                pi.await_player("pause", song(number))

    pi.service.await_message("lost")
    with pi.scanner(cards, held=29) as board:
        pi.service.await_message("listening on")
        time.sleep(SETTLE_SECONDS)
        assert pi.player() == ("play", song(29), queued)
        board.workbench.show(None)
        pi.await_player("pause", song(29))
        board.reset()
        board.workbench.show(7)
        pi.await_player("play", song(7))

    with pi.scanner(cards):  # the card was lifted while the board had no power
        pi.await_player("pause", song(7))

    pi.service.stop()
    lines = [f"{ref_of(uri)}\t{uri}\t{title_of(uri)}" for uri in [*TRACKS, TRACKS[7]]]
    assert list(iter(pi.service.next_line, None)) == lines


def test_a_network_camera_plays_and_pauses_through_its_restart_and_its_film_is_scanned(pi):
    install_wheel(pi, "in place of the board")
    clips = [film("steady", 1, index, length=8, size=(640, 480)).frames for index in range(2)]
    refs = [clip[0].refs[0] for clip in clips]
    views = [
        [Image.fromarray(shot.pixels) for shot in clip]
        for clip in (*clips, film("still", 1, 0, length=8, size=(640, 480)).frames)
    ]
    first, second, empty = ([jpeg(view) for view in clip] for clip in views)
    for number, ref in enumerate(refs):
        write_song(pi.home / "Music" / song(number))
        pi.run(f"spotscan library add {TRACKS[number]} --ref {ref} --title Song")
    pi.follow("Give MPD your music")
    pi.run("mpc clear")

    with MjpegCamera(first) as camera:
        pi.start_with_camera("--restart", f"--camera {camera.address}")
        queued = pi.await_player("play", song(0))
        camera.show(empty)
        pi.await_player("pause", song(0))
        camera.show(first)
        assert pi.await_player("play", song(0)) == queued
    pi.service.await_message("does not answer")
    with MjpegCamera(first, port=camera.server_port) as camera:
        pi.service.await_message("listening on")
        time.sleep(SETTLE_SECONDS)
        assert pi.player() == ("play", song(0), queued)
        camera.show(second)
        pi.await_player("play", song(1))
        camera.show(empty)
        pi.await_player("pause", song(1))
    pi.service.stop()
    assert [int(line.split()[0]) for line in iter(pi.service.next_line, None)] == [refs[0], *refs]

    write_video(pi.home / "clip.mp4", [*views[0], *views[2], *views[1], *views[0]])
    assert [int(line.split()[1]) for line in pi.run("spotscan scan clip.mp4").splitlines()] == refs
