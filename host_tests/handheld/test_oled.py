"""The controllers' model against luma.oled, then our driver against the model, and the font."""

import random
import unicodedata

import pytest
from luma.oled import device
from PIL import Image

from host_tests.handheld.helpers import drawn, finished
from spotscan.device.screen import font, layout
from spotscan.device.screen.oled import Oled
from spotscan.tools.lab.font.__main__ import GLYPHS_FILE, glyphs_source
from spotscan.tools.virtual.oled import CONTROLLERS, HEIGHT, WIDTH, Controller

NOISE = Image.frombytes("1", (WIDTH, HEIGHT), random.Random(1).randbytes(WIDTH * HEIGHT // 8))


class Wire:
    """Both luma's interface and MicroPython's."""

    def __init__(self, controller, address=0x3C):
        self.model, self._address = Controller(controller), address

    def command(self, *codes):
        self.model.take(bytes([0x00, *codes]))

    def data(self, data):
        self.model.take(bytes([0x40, *data]))

    def writeto(self, address, data):
        if address != self._address:
            raise OSError(19)
        self.model.take(bytes(data))
        return len(data)


def drawable(text):
    return finished(font.drawable(text))


def show_noise(oled):
    for page in range(8):
        columns = [[NOISE.getpixel((x, 8 * page + row)) for row in range(8)] for x in range(WIDTH)]
        oled.write_page(page, bytearray(sum(1 << row for row in range(8) if each[row]) for each in columns))
    oled.switch(True)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("controller", CONTROLLERS)
def test_the_model_shows_what_luma_draws(controller):
    wire = Wire(controller)
    oled = getattr(device, controller)(wire)
    assert wire.model.is_lit and not wire.model.picture().getbbox()
    oled.display(NOISE)
    assert wire.model.picture() == NOISE
    oled.hide()
    assert not wire.model.picture().getbbox()


@pytest.mark.parametrize("controller", CONTROLLERS)
@pytest.mark.parametrize("address", [0x3C, 0x3D])
def test_our_driver_draws_the_same(controller, address):
    wire = Wire(controller, address)
    oled = Oled(wire, controller)
    assert not wire.model.is_lit
    show_noise(oled)
    assert wire.model.picture() == NOISE


@pytest.mark.parametrize(("fitted", "named"), [CONTROLLERS, CONTROLLERS[::-1]])
def test_the_model_tells_the_controllers_apart(fitted, named):
    wire = Wire(fitted)
    show_noise(Oled(wire, named))
    assert wire.model.picture() != NOISE


def test_the_packed_font_is_the_drawn_one():
    assert GLYPHS_FILE.read_text("utf-8") == glyphs_source()


@pytest.mark.parametrize("size", [font.LARGE, font.MEDIUM, font.NARROW])
def test_letters_differ_from_each_other_and_have_the_width_that_was_promised(size):
    letters = [
        *map(chr, range(0x21, 0x7F)),
        *"àáâãäåçèéêëìíîïñòóôõöøùúûüýÿßÀÁÂÄÅÇÉÑÖØÜčďěňřšťůžąćęłńśźżğışőűțĐđ",
    ]
    shapes = {tuple(size.columns(drawable(letter))) for letter in letters}
    assert len(shapes) == len(letters)
    for letter in drawable("".join(letters)):
        assert len(size.columns(letter)) + size.gap == size.advance(letter)


def test_every_letter_of_europes_latin_alphabets_can_be_drawn():
    letters = [letter for letter in map(chr, range(0xC0, 0x180)) if unicodedata.category(letter)[0] == "L"]
    assert "".join(letter for letter in letters if not drawable(letter)) == "ĸŉſ"  # all obsolete


@pytest.mark.parametrize(
    ("title", "text"),
    [
        ("Don\u2019t \u2014 \u201cŒuvre\u201d…", 'Don\'t - "OEuvre"...'),
        ("Road 🚗 trip ❤\ufe0f", "Road trip ♥"),
        ("Prelude №2 in C♯, 9½", "Prelude No.2 in C#, 9 1/2"),
        ("🚗", ""),
        ("夜に駆ける (Live)", ""),
        ("Кино", ""),
    ],
)
def test_a_title_is_respelled_or_given_up(title, text):
    assert drawable(title) == text


@pytest.mark.parametrize(
    ("text", "size", "may_cut", "lines"),
    [
        ("Bohemian Rhapsody", font.LARGE, False, ["Bohemian", "Rhapsody"]),
        ("Jean-Michel-Jarre", font.LARGE, False, ["Jean-Michel-", "Jarre"]),
        ("100000000000", font.LARGE, False, ["100000000000"]),
        ("W" * 11, font.LARGE, False, []),
        ("W" * 30, font.NARROW, True, ["W" * 21, "W" * 9]),
        ("W" * 70, font.NARROW, True, ["W" * 21, "W" * 21, "W" * 20 + "..."]),
    ],
)
def test_wrapping(text, size, may_cut, lines):
    assert finished(layout.wrap(text, size, 3, may_cut)) == lines


def test_no_title_loses_a_pixel_at_an_edge():
    rng = random.Random(2)
    for _ in range(12):
        text = drawable("".join(rng.choices("WÅgjç .-i1m  ", k=rng.randrange(1, 120))))
        strips = list(filter(None, layout.body(text)))
        for strip in strips:
            lit = drawn([strip]).histogram()[255]
            assert lit == sum(column.bit_count() for column in strip.columns)
        assert bool(strips) == bool(text)
