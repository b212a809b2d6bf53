"""Every kind of picture file comes out showing the same thing."""

import io
import os
import struct
import sys
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from host_tests.tools.stand_ins import REF
from spotscan.tools.cards.drawing import BLACK, WHITE, to_image
from spotscan.tools.cards.layouts import card
from spotscan.tools.errors import UserError
from spotscan.tools.pictures import page, raster
from spotscan.tools.pictures.loading import fit_to_camera, is_picture, load_picture, read_pages, read_picture

CARD = to_image(card(REF, BLACK, WHITE), 320)
GRAY = np.asarray(CARD.convert("L"))
FORMATS = ["PNG", "JPEG", "WEBP", "GIF", "BMP", "TIFF", "PPM", "AVIF"]


def saved(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def loaded(content):
    return read_picture(io.BytesIO(content), "name")


def assert_shows(picture, expected):
    assert picture.mode in ("L", "RGB")
    assert np.abs(np.asarray(picture.convert("L"), int) - expected).mean() < 4


def png_header(width, height):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT")


@pytest.mark.parametrize(
    ("kind", "mode"),
    [(kind, mode) for kind in FORMATS for mode in ("RGB", "L")]
    + [("JPEG", "CMYK"), ("TIFF", "CMYK"), ("TIFF", "YCbCr"), ("TIFF", "LAB"), ("PNG", "P"), ("PNG", "LA")],
)
def test_formats_and_modes_whatever_the_name(tmp_path, kind, mode):
    path = tmp_path / "picture.txt"
    path.write_bytes(saved(CARD.convert(mode), kind))
    assert is_picture(path)
    assert_shows(load_picture(path), GRAY)


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "PPM"])
@pytest.mark.parametrize("gain", [257, 16, 4])
def test_sixteen_bits_however_many_are_used(kind, gain):
    assert_shows(loaded(saved(Image.fromarray(GRAY.astype(np.uint16) * gain), kind)), GRAY)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "TIFF"])
def test_exif_rotation(kind):
    exif = Image.Exif()
    exif[0x0112] = 6
    assert_shows(loaded(saved(CARD.transpose(Image.Transpose.ROTATE_90), kind, exif=exif)), GRAY)


@pytest.mark.parametrize(
    ("kind", "mode"), [("PNG", "RGBA"), ("PNG", "LA"), ("WEBP", "RGBA"), ("GIF", "RGBA")]
)
@pytest.mark.parametrize(("bars", "expected"), [(BLACK, GRAY), (WHITE, 255 - GRAY)], ids=["black", "white"])
def test_bars_on_a_transparent_background(kind, mode, bars, expected):
    picture = Image.new("RGBA", CARD.size, bars)  # the hidden pixels have the bars' own colour
    alpha = 255 - GRAY
    picture.putalpha(Image.fromarray(alpha > 127 if kind == "GIF" else alpha))
    shown = np.asarray(loaded(saved(picture.convert(mode), kind)).convert("L"), int)
    assert np.abs(shown - expected).mean() < 8


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"milk, eggs", "not a PNG"),
        (b"\x89PNG\r\n", "cut off"),
        (b"<html><svg/></html>", "not a PNG"),
        (b"<?xml version='1.0'?><svg><rect", "SVG is cut off"),
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1", "cut off"),
        (b"%PDF-1.7", "PDF is cut off"),
        (png_header(2_000_000, 1), "over 250,000 pixels long"),
        (png_header(20_000, 10_001), "over 200 megapixels"),
        (png_header(100_000, 100_000), "over 200 megapixels"),
    ],
)
def test_refusals_name_the_file_and_the_cause(content, cause):
    with pytest.raises(UserError, match=f"^name: .*{cause}"):
        loaded(content)


@pytest.mark.parametrize("kind", FORMATS)
def test_a_file_cut_in_half(kind):
    content = saved(CARD, kind)
    with pytest.raises(UserError, match="cut off"):
        loaded(content[: len(content) // 2])


@given(st.sampled_from(FORMATS), st.integers(0, 150), st.binary(min_size=1, max_size=1))
def test_a_damaged_header_gives_a_picture_or_a_message(kind, at, junk):
    content = saved(CARD.resize((32, 8)), kind)
    with suppress(UserError):
        assert loaded(content[:at] + junk + content[at + 1 :]).mode in ("L", "RGB")


@pytest.mark.skipif(os.name != "posix", reason="needs a named pipe")
def test_what_counts_as_a_picture_in_a_folder(tmp_path):
    os.mkfifo(tmp_path / "pipe.png")
    (tmp_path / "notes.txt").write_text("BMX for sale")
    (tmp_path / "broken.JPG").touch()
    assert [path.name for path in tmp_path.iterdir() if is_picture(path)] == ["broken.JPG"]


def test_a_camera_frame_shows_the_whole_picture_on_its_own_background():
    frame = np.frombuffer(fit_to_camera(CARD, 320, 240), np.uint8).reshape(240, 320)
    assert np.array_equal(frame[80:160], GRAY)
    assert frame[:80].min() == frame[160:].min() == 255


def test_heic_is_turned_upright_once():
    """The file is CARD, stored on its side with a rotation as a phone does it. pillow-heif encoded it."""
    assert_shows(load_picture(Path(__file__).parent / "data/turned_card.heic"), GRAY)


@pytest.mark.parametrize(("module", "content"), [("resvg_py", b"<svg/>"), ("pypdfium2", b"%PDF-1.7")])
def test_a_missing_library_is_named(monkeypatch, module, content):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(UserError, match=f"needs {module.replace('_', '-')}, which is not installed"):
        loaded(content)


@pytest.mark.parametrize("kind", ["JPEG", "PNG"])
def test_a_large_picture_keeps_its_colours_as_planes(monkeypatch, kind):
    for module in (page, raster):
        monkeypatch.setattr(module, "MOST_RGB_PIXELS", 1000)
    picture = to_image(card(REF, (200, 30, 30), (30, 120, 200)), 641)
    [large] = read_pages(io.BytesIO(saved(picture, kind)), "name")
    assert (large.image.mode, len(large.tints)) == ("L", 2)
    assert np.abs(np.asarray(large.in_colour(), int) - picture).mean() < 6


def test_a_long_animation_is_sampled_to_its_end_with_a_warning(capsys):
    first, *others = (Image.new("L", (8, 8), shade) for shade in range(200))
    pages = list(read_pages(io.BytesIO(saved(first, "GIF", save_all=True, append_images=others)), "name"))
    assert (len(pages), pages[0].position, pages[-1].position) == (60, {"frame": 1}, {"frame": 200})
    assert "name: only 60 of its 200 frames are searched" in capsys.readouterr().err
