"""SVG and PDF: drawn faithfully, within limits, and without reaching outside the file."""

import base64
import gzip
import io
import re

import numpy as np
import pytest
from fpdf import FPDF
from PIL import Image

from host_tests.tools.stand_ins import REF, WebServer
from spotscan.tools.cards.drawing import BLACK, WHITE, Width, to_image, to_svg
from spotscan.tools.cards.layouts import card
from spotscan.tools.errors import UserError
from spotscan.tools.pictures.loading import read_pages
from spotscan.tools.pictures.vector import pdf, svg

CARD = to_image(card(REF, BLACK, WHITE), 400).convert("L")
SVG = to_svg(card(REF, BLACK, WHITE), Width(400)).decode()


def pages(content):
    return list(read_pages(io.BytesIO(content), "name"))


def drawing(body, size='width="40" height="1"'):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>'.encode()


def drawn_here(content):
    """Without the time that a worker process takes to start."""
    [sheet] = svg.draw(content)
    return Image.frombytes("RGBA", sheet.size, sheet.rgba)


def document(count, size=(40, 10)):
    file = FPDF(format=size)
    for number in range(count):
        file.add_page()
        file.rect(number, 0, 1, size[1], "F")
    return file


def assert_shows(picture, expected):
    assert np.abs(np.asarray(picture.convert("L").resize(expected.size), int) - expected).mean() < 5


@pytest.mark.parametrize(
    "content",
    [
        SVG.encode("utf-8-sig"),
        ('<?xml version="1.0" encoding="UTF-8"?>\r\n' + SVG).encode("utf-16"),
        ("\n<!-- caf\xe9 -->" + SVG).encode("cp1252"),
        gzip.compress(SVG.encode()),
        re.sub(r' xmlns="\S+"', "", SVG).encode(),
        SVG.replace('width="400" height="100">', 'width="100%">').encode(),
        SVG.replace('viewBox="0 0 400 100"', "").encode(),
    ],
    ids=["BOM", "UTF-16", "code page", "svgz", "no namespace", "no size", "no viewBox"],
)
def test_an_svg_as_editors_save_it(content):
    assert_shows(drawn_here(content), CARD)


def test_white_bars_on_nothing_keep_their_size_on_paper():
    [page] = pages(to_svg(card(REF, WHITE, None), Width(0, 60)))
    assert (page.backing, page.width_mm, page.position) == (0, 60, {})
    assert_shows(page.image, CARD.point(lambda shade: 255 - shade))


def test_an_svg_opens_no_other_file_and_no_address(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Image.new("L", (4, 4)).save("black.png")
    with WebServer() as server:
        links = ["black.png", tmp_path / "black.png", (tmp_path / "black.png").as_uri(), server.address]
        images = "".join(f'<image href="{link}" width="40" height="1"/>' for link in links)
        inner = base64.b64encode(drawing(images)).decode()
        nested = f'<image href="data:image/svg+xml;base64,{inner}" width="40" height="1"/>'
        [page] = pages(drawing(f'<rect width="40" height="1" fill="white"/>{images}{nested}'))
        assert not server.requests
    assert page.image.convert("L").getextrema() == (255, 255)
    assert "links to other files, which are not opened" in capsys.readouterr().err


def test_a_picture_embedded_in_an_svg_is_drawn():
    file = io.BytesIO()
    CARD.save(file, "PNG")
    link = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
    assert_shows(
        drawn_here(drawing(f'<image href="{link}" width="4" height="1"/>', 'viewBox="0 0 4 1"')), CARD
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (drawing("<g>" * 5000 + "</g>" * 5000), "nested too deeply"),
        (drawing('<g id="a"><use href="#a"/></g>'), "nested too deeply"),
        (
            drawing("".join(f'<g id="g{n}">' + f'<use href="#g{n + 1}"/>' * 9 + "</g>" for n in range(9))),
            "too many",
        ),
        (drawing("", 'width="11000mm" height="1mm"'), "too large"),
        (drawing("", 'width="0" height="0"'), "no size"),
        (b'<!DOCTYPE svg [<!ENTITY x SYSTEM "notes.txt">]>' + drawing("<text>&x;</text>"), "entity"),
    ],
    ids=["deep", "circular", "multiplying", "large", "empty", "outside entity"],
)
def test_an_svg_past_a_limit_is_refused(content, cause):
    with pytest.raises(UserError, match=cause):
        drawn_here(content)


def test_every_page_of_a_pdf_has_its_number():
    read = pages(bytes(document(3).output()))
    assert [(page.position, page.total) for page in read] == [({"page": number}, 3) for number in (1, 2, 3)]
    assert [np.asarray(page.image.convert("L").resize((40, 1)))[0].argmin() for page in read] == [0, 1, 2]
    assert read[0].width_mm == pytest.approx(40, abs=0.01)


def test_a_pdf_past_a_limit_is_refused_before_any_page_is_drawn():
    locked = document(1)
    locked.set_encryption("owner", "user")
    refusals = {"too many pages": document(201), "too large": document(1, (10_100, 10)), "password": locked}
    for cause, file in refusals.items():
        with pytest.raises(UserError, match=cause):
            next(pdf.draw(bytes(file.output())))


PALE = 250, 250, 240, 255


@pytest.mark.parametrize(
    "body",
    [
        '<rect style="fill:#FAFAF0;fill:color(display-p3 0.98 0.98 0.94)"/>',
        '<rect fill="#FAFAF0" style="fill:oklch(0.98 0.01 100)"/>',
        '<rect fill="#fafaf0 icc-color(FOGRA39, 0, 0, 0.05, 0)"/>',
        "<style>:root{--ink:rgb(250 250 240)} @media print{rect{FILL:var(--ink)}}</style><rect/>",
    ],
)
def test_a_colour_that_resvg_lacks_is_not_drawn_black(body):
    [sheet] = svg.draw(drawing(body.replace("<rect", '<rect width="40" height="1"')))
    assert (tuple(sheet.rgba[:4]), sheet.omissions) == (PALE, [])


@pytest.mark.parametrize(
    ("body", "name"),
    [
        ('<rect fill="color(display-p3 1 1 0.9)"/>', "display-p3"),
        ('<rect width="1" height="1" style="clip-path:inset(50%)"/>', "clip-path"),
        ("<style>g:not(.a){fill:white}</style>", ":not"),
        ("<foreignObject/>", "foreignObject"),
    ],
)
def test_what_cannot_be_drawn_is_named(body, name):
    [sheet] = svg.draw(drawing(body))
    assert name in sheet.omissions[0]


@pytest.mark.parametrize("size", ['width="1CM"', 'width="40Q"', 'height="0.25mm"', 'style="width:10mm"'])
def test_real_units_give_the_width(size):
    [sheet] = svg.draw(drawing("", f'viewBox="0 0 40 1" {size}'))
    assert sheet.width_mm == pytest.approx(10)
