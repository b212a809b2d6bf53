import io
import json
import os

import pytest
from PIL import Image

from host_tests.tools.stand_ins import OTHER_REF, REF, URI
from spotscan.tools.pictures import finding
from spotscan.tools.virtual.slides import slides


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


def test_a_pdf_in_a_folder_is_read_page_by_page(spotscan, home):
    (home / "album").mkdir()
    with Image.open("a.png") as first, Image.open("b.png") as second:
        first.save("album/cards.pdf", save_all=True, append_images=[second], resolution=100)
    name = os.path.join("album", "cards.pdf")
    assert spotscan("scan", "album") == (0, f"{name}: page 1: {REF}\n{name}: page 2: {OTHER_REF}\n", "")


@pytest.mark.parametrize(("name", "unit"), [("a.gif", "frame"), ("a.webp", "frame"), ("a.tif", "page")])
def test_later_frames_are_searched_and_a_code_is_listed_once(spotscan, name, unit):
    with Image.open("a.png") as first, Image.open("b.png") as second:
        Image.new("RGB", first.size).save(
            name, save_all=True, append_images=[first, first.rotate(180), second]
        )
    reads = json.loads(spotscan("scan", "--json", name).out)["reads"]
    assert [(read["ref"], read[unit]) for read in reads] == [(REF, 2), (OTHER_REF, 4)]


def test_a_lack_of_memory_is_an_error_for_that_file_alone(spotscan, monkeypatch):
    search = finding.search

    def search_small_ones(page):
        if page.image.height == 200:
            raise MemoryError
        return search(page)

    monkeypatch.setattr(finding, "search", search_small_ones)
    status, out, err = spotscan("scan", "blank.png", "a.png")
    assert (status, out) == (2, f"a.png: {REF}\n")
    assert "blank.png: there is not enough memory" in err


@pytest.mark.parametrize("command", ["scan", "check", "inspect", "encode"])
def test_escape_codes_in_a_name_are_shown_as_text(spotscan, command):
    status, out, err = spotscan(command, "\x1b[2J\x9b\u202e.png")
    assert (status, out) == (2, "")
    assert r"\x1b[2J\x9b\u202e.png" in err


def test_the_library_and_the_virtual_board_get_later_pages_too(spotscan):
    with Image.open("blank.png") as cover, Image.open("a.png") as card:
        cover.save("two.tif", save_all=True, append_images=[card])
    assert spotscan("library", "add", URI, "--image", "two.tif").out.startswith(f"{REF}\t")
    assert [name for name, _ in slides(["two.tif"])] == ["two.tif, page 1", "two.tif, page 2"]
