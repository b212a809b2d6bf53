import io
import json
import os

import pytest
from PIL import Image

from host_tests.tools.stand_ins import OTHER_REF, REF


@pytest.fixture(autouse=True)
def pictures(spotscan, home):
    spotscan("render", REF, "-o", "a.png", "--width", 200)
    spotscan("render", OTHER_REF, "-o", "b.png", "--width", 200)
    Image.new("L", (200, 200), 90).save("blank.png")
    (home / "cut.png").write_bytes((home / "a.png").read_bytes()[:300])


def test_one_file_gives_a_bare_ref(spotscan):
    assert spotscan("scan", "a.png") == (0, f"{REF}\n", "")


def test_several_files_are_named(spotscan):
    assert spotscan("scan", "b.png", "a.png") == (0, f"b.png: {OTHER_REF}\na.png: {REF}\n", "")


def test_a_file_without_a_code(spotscan):
    assert spotscan("scan", "blank.png", "a.png") == (
        1,
        f"a.png: {REF}\n",
        "spotscan: blank.png: no code found\n",
    )


def test_bad_files_do_not_stop_the_others(spotscan):
    status, out, err = spotscan("scan", "cut.png", "missing.png", "a.png", "blank.png")
    assert (status, out) == (2, f"a.png: {REF}\n")
    assert "cut.png: the picture is cut off" in err
    assert "missing.png: No such file" in err


def test_json_has_a_line_a_file_in_order(spotscan):
    names = ["blank.png", "a.png", "cut.png", "a.png"]
    blank, good, cut, again = map(json.loads, spotscan("scan", "--json", *names).out.splitlines())
    assert blank == {"file": "blank.png", "reads": []}
    assert (cut["file"], cut["reads"], "cut off" in cut["error"]) == ("cut.png", [], True)
    assert good == again
    [read] = good["reads"]
    assert (read["ref"], read["corrected"]) == (REF, 0)
    places = [read["x"], read["y"], *read["ends"][0], *read["ends"][1]]
    assert places == pytest.approx([120, 25, 52, 25, 188, 25], abs=2)


def test_a_folder_is_searched_for_pictures_by_name_and_content(spotscan, home):
    (home / "album/inner").mkdir(parents=True)
    (home / "a.png").rename("album/inner/download")
    (home / "b.png").rename("album/b.jpg")
    (home / "cut.png").rename("album/._b.jpg")
    (home / "album/notes.txt").write_text("no picture")
    lines = f"album/b.jpg: {OTHER_REF}\nalbum/inner/download: {REF}\n".replace("/", os.sep)
    assert spotscan("scan", "album") == (0, lines, "")


def test_an_empty_folder_is_bad_input(spotscan, home):
    (home / "album").mkdir()
    assert spotscan("scan", "album") == (2, "", "spotscan: album: there are no pictures in this folder\n")


@pytest.mark.parametrize("words", [[], ["-"]])
def test_stdin(spotscan, home, monkeypatch, words):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO((home / "a.png").read_bytes())))
    assert spotscan("scan", *words) == (0, f"{REF}\n", "")


@pytest.mark.parametrize("on_terminal", [True, False])
def test_the_progress_bar_shows_on_a_terminal_only(spotscan, monkeypatch, on_terminal):
    monkeypatch.setattr("sys.stderr.isatty", lambda: on_terminal)
    assert ("0/2" in spotscan("scan", "a.png", "b.png").err) == on_terminal
