import base64
import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import closing

import numpy as np
import pytest
from PIL import ImageGrab

from host_tests.tools.stand_ins import OTHER_REF, PATIENCE_SECONDS, REF, URI, Running
from host_tests.tools.video.films import jpeg, view, write_video
from spotscan import Tracker
from spotscan.tools import extras
from spotscan.tools.camera import feed, streams
from spotscan.tools.camera.feed import live_frames
from spotscan.tools.camera.inputs import Absent
from spotscan.tools.camera.streams import Pipe, Stream
from spotscan.tools.errors import UserError
from spotscan.tools.lab.mjpeg_camera import MjpegCamera

LISTEN = sys.executable, "-m", "spotscan.tools", "listen"
EMPTY, CARD, OTHER_CARD = ([jpeg(image)] for image in (view(), view(REF), view(OTHER_REF)))


@pytest.fixture(autouse=True)
def surroundings(home, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    (home / "library.csv").write_text("ref,uri\n")


def test_a_card_a_fifth_as_wide_as_720p_is_placed_in_the_camera_s_pixels(spotscan):
    spotscan("library", "add", URI, "--ref", REF)
    with MjpegCamera([jpeg(view((REF, 256, (900, 500)), size=(1280, 720)))]) as camera:
        status, out, _ = spotscan("listen", "--camera", camera.address, "--count", 1, "--json", "--restart")
    read = json.loads(out)
    assert (status, read["ref"], read["uri"]) == (0, REF, URI)
    assert [read["x"], read["y"]] == pytest.approx([1054, 532], abs=3)


@pytest.mark.slow
def test_a_stall_and_a_restart_are_no_removals():
    with MjpegCamera(CARD) as camera, Running("listen", "--camera", camera.address, "--events") as listener:
        assert listener.next_line() == f"read\t{REF}"
        listener.await_message("listening on")  # one picture is enough for a read, but is no video yet
        camera.is_sending.clear()
        listener.await_message("lost")
        camera.is_sending.set()
        listener.await_message("listening on")
        camera.server_close()
        listener.await_message("does not answer")
        with MjpegCamera(EMPTY * 15 + CARD * 10_000, port=camera.server_port) as camera:
            listener.await_message("listening on")
            time.sleep(1)
            camera.show([jpeg(view(REF, (OTHER_REF, 200, (40, 150))))])
            assert listener.next_line() == f"read\t{OTHER_REF}"
            camera.show(EMPTY)
            assert {listener.next_line(), listener.next_line()} == {
                f"removed\t{REF}",
                f"removed\t{OTHER_REF}",
            }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "kinds"),
    [
        ([], ["read", "removed", "read"]),
        (["--repeat-ms", 5000], ["read"]),
        (["--repeat-after", "another"], ["read", "removed"]),
    ],
)
def test_a_video_plays_at_its_own_speed_under_a_board_s_rules(spotscan, options, kinds):
    write_video("clip.mp4", [view(REF)] * 8 + [view()] * 20 + [view(REF)] * 8)
    status, out, _ = spotscan("listen", "--camera", "clip.mp4", "--events", *options)
    assert (status, out.splitlines()) == (0, [f"{kind}\t{REF}" for kind in kinds])


@pytest.mark.parametrize(("last_view", "kinds"), [([REF], ["read"]), ([], ["read", "removed"])])
def test_a_card_that_goes_unread_in_an_unchanged_place_is_not_removed(
    spotscan, monkeypatch, last_view, kinds
):
    scan, reads = Tracker.scan, []

    def read_once(tracker, frame):
        if reads:
            return ()
        reads.extend(scan(tracker, frame))
        return reads

    monkeypatch.setattr(Tracker, "scan", read_once)
    write_video("clip.mp4", [view(REF)] + [view(*last_view)] * 12)
    out = spotscan("listen", "--camera", "clip.mp4", "--events", "--repeat-ms", 100).out
    assert out.splitlines() == [f"{kind}\t{REF}" for kind in kinds]


@pytest.mark.slow
def test_a_stream_may_change_its_size_with_a_card_in_view():
    large = [jpeg(view((REF, 300, (320, 380)), size=(640, 480)))]
    with MjpegCamera(large) as camera, Running("listen", "--camera", camera.address, "--events") as listener:
        assert listener.next_line() == f"read\t{REF}"
        camera.show(OTHER_CARD)
        assert [listener.next_line(), listener.next_line()] == [f"read\t{OTHER_REF}", f"removed\t{REF}"]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("Xvfb"), reason="needs Xvfb")
def test_the_live_view_outlines_a_card(monkeypatch):
    pytest.importorskip("tkinter")
    screen = "Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "800x600x24"
    with Running(program=screen) as server, MjpegCamera(CARD) as camera:
        monkeypatch.setenv("DISPLAY", display := f":{server.next_line()}")
        with Running("listen", "--camera", camera.address, "--show") as listener:
            assert listener.next_line() == str(REF)
            deadline = time.monotonic() + PATIENCE_SECONDS
            while not (green := (np.asarray(ImageGrab.grab(xdisplay=display)) == (30, 215, 96)).all(2))[
                :100
            ].any():
                assert time.monotonic() < deadline
                time.sleep(0.1)
    rows, columns = green[:100].nonzero()
    assert [columns.min(), columns.max(), rows.min()] == pytest.approx([100, 600, 75], abs=8)


def test_the_address_of_one_photograph_is_explained_once(web_server, monkeypatch):
    monkeypatch.setattr(feed, "_RETRY_SECONDS", 0.01)
    web_server.answer(200, CARD[0], "Content-Type: image/jpeg")
    messages = []
    with closing(
        live_frames(Stream(f"{web_server.address}/capture"), messages.append, lambda: None)
    ) as frames:
        while len(web_server.requests) < 4:
            next(frames)
    [message] = messages
    assert "sends one picture" in message and ":81/stream" in message


def test_a_hung_rtsp_server_is_waited_for(monkeypatch):
    monkeypatch.setitem(streams._RTSP, "timeout", "100000")
    with socket.create_server(("127.0.0.1", 0)) as hung, pytest.raises(Absent, match="does not answer"):
        Stream(f"rtsp://127.0.0.1:{hung.getsockname()[1]}/").open()


def test_mjpeg_on_stdin_is_read_to_its_last_frame():
    done = subprocess.run([*LISTEN, "--camera", "-"], input=b"".join(EMPTY * 20 + CARD), capture_output=True)
    assert (done.returncode, done.stdout.split()) == (0, [b"%d" % REF])


def test_a_slow_reader_gets_the_newest_frame_and_no_backlog(home):
    (home / "burst").write_bytes(b"".join(jpeg(view(size=(160 + 2 * n, 120))) for n in range(100)))
    with closing(live_frames(Pipe("file:burst", "burst"), print, lambda: None)) as frames:
        widths = [time.sleep(0.1) or frame.size[0] for frame in frames if frame]
    assert (widths[-1], len(widths) < 50) == (358, True)


@pytest.mark.parametrize("content", [b"", b"no pictures here" * 1000])
def test_a_pipe_without_pictures_is_an_error(home, content):
    (home / "pipe").write_bytes(content)
    with pytest.raises(UserError, match="MJPEG"):
        list(live_frames(Pipe("file:pipe", "pipe"), print, lambda: None))


@pytest.mark.parametrize(
    ("status", "body", "headers", "advice"),
    [
        (401, b"", ['WWW-Authenticate: Basic realm="camera"'], "refuses the login"),
        (404, b"", [], ":81/stream"),
        (200, b"<html>The camera's page</html>", ["Content-Type: text/html"], ":81/stream"),
        (200, b"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nother.ts\n", [], "no video"),
    ],
)
def test_a_refusal_says_what_to_do_and_shows_no_password(spotscan, web_server, status, body, headers, advice):
    web_server.answer(status, body, *headers)
    address = web_server.address.replace("//", "//me:hunter%402@") + "/video.m3u8?pwd=hunter3"
    outcome = spotscan("listen", "--camera", address)
    assert (outcome.status, advice in outcome.err, "hunter" in outcome.err) == (2, True, False)
    assert all(path.startswith("/video") for path, _ in web_server.requests)
    if status == 401:
        assert (
            web_server.requests[-1][1]["Authorization"]
            == "Basic " + base64.b64encode(b"me:hunter@2").decode()
        )


@pytest.mark.parametrize(
    ("address", "name"),
    [
        ("rtsp://me:hunter@camera.invalid:554/user=me_password=hunter", "rtsp://camera.invalid:554"),
        ("HTTP://me:hun@ter@[::1]/", "http://[::1]"),
        ("http://me:1234/hunter@camera.invalid/", "the stream"),
        ("http://camera.invalid/?pwd=a@hunter", "the stream"),
    ],
)
def test_a_stream_s_name_holds_no_password(address, name):
    assert Stream(address).name == name


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--camera", "ftp://me:hunter@camera.invalid/"], "starts with http://"),
        (["--camera", "me:hunter@camera.invalid/video"], "starts with http://"),
        (["--camera", "http://me:hunter/2@camera.invalid/"], "%2F"),
        (["rtsp://me:hunter@camera.invalid/?pwd=hunter"], "unrecognized"),
        (["--camera", "missing.mp4"], "missing.mp4: No such file"),
        (["--camera", "."], "directory"),
        (["--camera", "missing.mp4", "--port", "port"], "does not go with"),
        (["--camera", "missing.mp4", "--repeat-ms", "5"], "100 to 60000"),
        (["--camera", "missing.mp4", "--repeat-after", "never"], "another"),
        (["--port", "port", "--show"], "needs --camera"),
        (["--port", "port", "--repeat-ms", "900"], "spotscan settings repeat_ms"),
    ],
)
def test_bad_options(spotscan, words, cause):
    status, _, err = spotscan("listen", *words)
    assert (status, cause in err, "hunter" in err) == (2, True, False), err


def test_without_the_extra_the_message_names_the_command(spotscan, monkeypatch):
    monkeypatch.setitem(extras.EXTRAS, "video", {"av": "not_installed"})
    status, _, err = spotscan("listen", "--camera", "clip.mp4")
    assert (status, "pip install av" in err) == (2, True)


@pytest.mark.skipif(os.name != "posix", reason="Windows cannot tell")
def test_it_ends_when_its_output_is_no_longer_read_while_it_waits():
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"rtsp://127.0.0.1:{silent.getsockname()[1]}/"
        with subprocess.Popen(
            [*LISTEN, "--camera", address], stdout=subprocess.PIPE, stderr=subprocess.PIPE
        ) as listener:
            try:
                assert b"does not answer" in listener.stderr.readline()
                listener.stdout.close()
                assert listener.wait(PATIENCE_SECONDS) == 141
            finally:
                listener.kill()
