import re
import shutil
import subprocess
import sys

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from PIL import Image

from host_tests.tools.library.spotify import ref_of, track
from spotscan.tools.cards import fonts
from spotscan.tools.pictures.finding import search

needs_poppler = pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs pdftoppm and pdftotext")


@pytest.fixture
def library_of(home, monkeypatch):
    """Writes a library with these titles and gives its refs. The system's only fonts are those in `home`."""
    monkeypatch.setattr(fonts, "font_folders", lambda: [home / "fonts"])
    (home / "fonts").mkdir()

    def write(*titles):
        rows = [f"{ref_of(track(n))},{track(n)},{title}\n" for n, title in enumerate(titles)]
        (home / "library.csv").write_text("".join(["ref,uri,title\n", *rows]), "utf-8")
        return [ref_of(track(n)) for n in range(len(titles))]

    return write


def write_font(path, characters):
    """A font that draws each of the characters as a triangle."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((250, 700))
    pen.lineTo((500, 0))
    pen.closePath()
    names = {ord(character): f"u{ord(character):X}" for character in characters}
    glyphs = dict.fromkeys([".notdef", *names.values()], pen.glyph())
    builder = FontBuilder(1000)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(names)
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (500, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": path.stem, "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)


def text_of(name):
    return subprocess.check_output(["pdftotext", "-raw", "-enc", "UTF-8", name, "-"]).decode()


@needs_poppler
@pytest.mark.parametrize(
    ("paper", "size", "counts"), [("a4", (210, 297), [10, 1]), ("Letter", (216, 279), [8, 3])]
)
def test_the_reader_reads_every_card(spotscan, library_of, home, paper, size, counts):
    refs = library_of(*(f"Song {n}" for n in range(11)))
    assert spotscan("library", "cards", "-o", "all.pdf", "--paper", paper) == (0, "all.pdf\n", "")
    subprocess.run(["pdftoppm", "-r", "50.8", "-gray", "all.pdf", "page"], check=True)  # 2 pixels to the mm
    pages = []
    for path in sorted(home.glob("page-*")):
        with Image.open(path) as page:
            assert page.size == pytest.approx([2 * side for side in size], abs=1)
            pages.append([code.ref for code in search(page.convert("L"))])
    assert pages == [refs[: counts[0]], refs[counts[0] :]]
    assert re.findall(r"Song (\d+)\s+(\d+)", text_of("all.pdf")) == [
        (str(n), str(r)) for n, r in enumerate(refs)
    ]


@needs_poppler
def test_titles_show_or_are_warned_of(spotscan, library_of, home):
    refs = library_of("Cafe\u0301 \u2013 {nb} **x**", "夜 one", "la " * 200)
    err = spotscan("library", "cards").err
    assert f"no font has 夜 in the title of {refs[1]}" in err
    assert f"the title of {refs[2]} is too long" in err
    assert str(refs[0]) not in err
    for shown in ("Café \u2013 {nb} **x**", "? one", "..."):
        assert shown in text_of("cards.pdf")


@needs_poppler
def test_each_character_comes_from_a_font_that_has_it(spotscan, library_of, home):
    library_of("夜\ufe0fЖone")
    write_font(home / "fonts" / "latin.ttf", map(chr, range(32, 127)))
    write_font(home / "fonts" / "kanji.ttf", "夜")
    write_font(home / "own.ttf", "Ж")
    (home / "fonts" / "broken.ttf").write_text("no font")
    assert spotscan("library", "cards", "--font", "own.ttf") == (0, "cards.pdf\n", "")
    assert "夜Жone" in text_of("cards.pdf")


def test_right_to_left_titles_that_may_print_wrongly_are_warned_of(spotscan, library_of, home, monkeypatch):
    _, mixed = library_of("שלום", "Hello שלום 2")
    write_font(home / "fonts" / "hebrew.ttf", [*"שלום", *map(chr, range(32, 127))])
    monkeypatch.setitem(sys.modules, "uharfbuzz", None)
    err = spotscan("library", "cards").err
    assert err.count("pip install uharfbuzz") == 2
    assert re.findall(r"(\d+) mixes two writing directions", err) == [str(mixed)]


@needs_poppler
def test_chosen_cards_only(spotscan, library_of):
    refs = library_of("One", "Two", "Three")
    pause = spotscan("library", "add", "--text", "pause").out.split()[0]
    spotscan("library", "cards", refs[2], "pause")
    assert text_of("cards.pdf").split() == ["Three", str(refs[2]), "pause", pause]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--library", "typo.csv"], "typo.csv does not exist"),
        (["-o", "library.csv"], "end the name in .pdf"),
        (["--font", "library.csv"], "not a TrueType"),
        (["--font", "typo.ttf"], "typo.ttf does not exist"),
        (["12345"], "12345 is not in"),
    ],
)
def test_refusals(spotscan, library_of, home, words, cause):
    library_of("One")
    status, _, err = spotscan("library", "cards", *words)
    assert (status, list(home.glob("*.pdf"))) == (2, [])
    assert cause in err
