import io
import json
import sys

import av
import numpy as np
import pytest
from PIL import Image

from host_tests.tools.stand_ins import OTHER_REF, REF
from host_tests.tools.video.films import view, write_video
from spotscan.tools import extras
from spotscan.tools.cards.drawing import to_image
from spotscan.tools.cards.layouts import card
from spotscan.tools.video import animations, ffmpeg
from spotscan.tools.video.frames import working_size

LINES = f"0:00.3: {REF}\n0:00.6: {OTHER_REF}\n"


@pytest.fixture(scope="module")
def story():
    return [image for image in (view(), view(REF), view(OTHER_REF), view(REF)) for _ in range(3)]


def reads_of(spotscan, name):
    return json.loads(spotscan("scan", "--json", name).out)["reads"]


@pytest.mark.parametrize(
    ("name", "codec", "pixels"),
    [
        ("clip.mp4", "libx264", "yuv420p"),
        ("clip.mov", "libx265", "yuv420p10le"),
        ("clip.webm", "libvpx", "yuv420p"),
        ("clip.avi", "mpeg4", "yuv420p"),
        ("clip.ts", "libx264", "yuv420p"),
        ("clip.m2ts", "libx264", "yuv420p"),
        ("clip.flv", "flv", "yuv420p"),
        ("clip.wmv", "wmv2", "yuv420p"),
        ("clip.h264", "libx264", "yuv420p"),
    ],
)
def test_each_code_is_listed_once_with_its_time(spotscan, story, name, codec, pixels):
    assert spotscan("scan", write_video(name, story, codec, pixels)) == (0, LINES, "")


@pytest.mark.parametrize("rotation", [0, 90, 180, -90])
def test_places_are_those_of_the_upright_video(spotscan, rotation):
    write_video("clip.mp4", [view(REF).rotate(-rotation, expand=True)], rotation=rotation)
    [read] = reads_of(spotscan, "clip.mp4")
    assert (read["ref"], read["frame"], read["seconds"]) == (REF, 1, 0)
    assert [read["x"], read["y"], *read["ends"][0]] == pytest.approx([160, 55, 92, 55], abs=2)


def test_video_comes_through_a_pipe(spotscan, home, story, monkeypatch):
    pipe = io.BufferedReader(io.BytesIO(write_video(home / "clip.mp4", story).read_bytes()))
    monkeypatch.setattr(pipe, "seekable", lambda: False)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(pipe))
    assert spotscan("scan").out == LINES


def test_a_terminal_shows_the_progress(spotscan, story, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "0/12" in spotscan("scan", write_video("clip.mp4", story)).err


def test_more_codes_than_a_tracker_follows_are_all_listed(spotscan):
    refs = [REF + 1234567891 * number for number in range(8)]
    cards = [(ref, 200, (20 + 230 * (n % 2), 15 + 70 * (n // 2))) for n, ref in enumerate(refs)]
    write_video("sheet.mp4", [view(*cards, size=(480, 300))] * 6)
    assert sorted(read["ref"] for read in reads_of(spotscan, "sheet.mp4")) == refs


@pytest.mark.slow
def test_a_code_too_small_for_the_working_size_is_found(spotscan):
    write_video("clip.mp4", [view((REF, 160, (1500, 900)), size=(1920, 1080))] * 10)
    [read] = reads_of(spotscan, "clip.mp4")
    assert [read["ref"], read["x"], read["y"]] == [REF, pytest.approx(1596, abs=3), pytest.approx(920, abs=3)]


def test_a_cut_off_video_gives_what_it_has(spotscan, home, story):
    whole = write_video(home / "clip.mp4", story * 5, movflags="faststart").read_bytes()
    (home / "half.mp4").write_bytes(whole[: len(whole) // 2])
    (home / "head.mp4").write_bytes(whole[:100])
    status, out, err = spotscan("scan", "half.mp4")
    assert (status, out, "half.mp4: the video is cut off" in err) == (0, LINES, True)
    status, _, err = spotscan("scan", "head.mp4")
    assert (status, "head.mp4: " in err) == (2, True)


def test_sound_alone_is_refused(spotscan):
    with av.open("song.m4a", "w") as file:
        stream = file.add_stream("aac", 8000, layout="mono")
        silence = av.AudioFrame.from_ndarray(np.zeros((1, 1024), np.float32), "fltp", "mono")
        silence.sample_rate = 8000
        file.mux([*stream.encode(silence), *stream.encode()])
    assert spotscan("scan", "song.m4a") == (2, "", "spotscan: song.m4a: it holds no video\n")


def test_huge_frames_are_refused(spotscan, story, monkeypatch):
    monkeypatch.setattr(ffmpeg, "MOST_PIXELS", 1000)
    status, _, err = spotscan("scan", write_video("clip.mp4", story))
    assert (status, "megapixels" in err) == (2, True)


@pytest.mark.parametrize(
    "text",
    [
        "ffconcat version 1.0\nfile clip.ts\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nclip.ts\n#EXT-X-ENDLIST\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{address}/clip.ts\n#EXT-X-ENDLIST\n",
    ],
)
@pytest.mark.parametrize("name", ["list.mp4", "list.m3u8"])
def test_a_list_of_other_files_is_not_followed(spotscan, home, web_server, text, name):
    write_video("clip.ts", [view(REF)])
    (home / name).write_text(text.format(address=web_server.address))
    assert spotscan("scan", name)[:2] == spotscan("listen", "--camera", name)[:2] == (2, "")
    assert not web_server.requests


def test_a_folder_s_videos_are_searched_only_with_the_extra(spotscan, home, story, monkeypatch):
    (home / "album").mkdir()
    write_video("album/clip.mp4", story[3:4])
    story[3].save("album/photo.png")
    (home / "album/program.ts").write_text("let x = 1")
    assert spotscan("scan", "album").out == f"album/clip.mp4: 0:00.0: {REF}\nalbum/photo.png: {REF}\n"
    monkeypatch.setitem(extras.EXTRAS, "video", {"av": "not_installed"})
    assert spotscan("scan", "album")[:2] == (0, f"album/photo.png: {REF}\n")
    status, _, err = spotscan("scan", "album/clip.mp4")
    assert (status, "pip install av" in err) == (2, True)


def save_animation(name, frames):
    """A dot keeps each frame from being merged with the last."""
    frames = [frame.copy() for frame in frames]
    for number, frame in enumerate(frames):
        frame.paste("white" if number % 2 else "gray", (0, 0, 2, 2))
    frames[0].save(name, save_all=True, append_images=frames[1:], duration=40, lossless=True, method=0)


def test_a_code_in_one_late_frame_of_a_long_animation_is_found(spotscan):
    blank = view(size=(160, 120))
    save_animation("long.gif", [blank] * 1100 + [view((REF, 140, (10, 40)), size=blank.size), blank])
    [read] = reads_of(spotscan, "long.gif")
    assert (read["ref"], read["frame"], read["seconds"]) == (REF, 1101, 44)


@pytest.mark.parametrize("name", ["long.png", "long.webp"])
def test_a_long_animation_may_be_transparent_and_its_lines_have_no_time(spotscan, name):
    code = to_image(card(REF, (0, 0, 0), None), 200)
    save_animation(name, [Image.new("RGBA", code.size)] * 70 + [code])
    assert spotscan("scan", name) == (0, f"{REF}\n", "")


def test_an_animation_s_first_frame_is_searched_in_colour(spotscan):
    save_animation("long.gif", [to_image(card(REF, (255, 0, 0), (0, 130, 0)), 200)] * 70)
    assert spotscan("scan", "long.gif").out == f"{REF}\n"


def test_the_search_of_an_animation_is_bounded(spotscan, monkeypatch):
    monkeypatch.setattr(animations, "_MOST_PIXELS", 10 * 160 * 120)
    save_animation("long.gif", [view(size=(160, 120))] * 70)
    assert "before frame 11" in spotscan("scan", "long.gif").err


@pytest.mark.parametrize(
    ("size", "working"),
    [
        ((1280, 720), (800, 450)),
        ((1080, 1920), (600, 1067)),
        ((640, 480), (640, 480)),
        ((96, 96), (120, 120)),
        ((100, 16000), (120, 1600)),
    ],
)
def test_working_sizes(size, working):
    assert working_size(size) == working
