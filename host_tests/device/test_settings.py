"""Values, and the settings file as people and editors write it."""

import binascii
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spotscan.device import settings, settings_file
from spotscan.device.checksum import crc16

TEXT = 'version = 1\nmode = trigger\nprefix = "a=b #"\nrepeat_ms = 750\n'
MEANING = settings.defaults() | {"mode": "trigger", "prefix": b"a=b #", "repeat_ms": 750}
WINDOWS = ("; Lautstärke 中\n" + TEXT).replace("\n", "\r\n")


def parsed(content):
    values = settings.defaults()
    settings_file.parse_into(values, content)
    return values


def loaded(file):
    values = settings.defaults()
    file.load_into(values)
    return values


@given(st.binary(max_size=300))
def test_the_checksum_is_the_standard_one(data):
    assert crc16(data) == binascii.crc_hqx(data, 0xFFFF)


@given(st.binary(max_size=16))
def test_any_text_survives_being_written_and_read(value):
    text = settings.format_value(value)
    assert text.isascii() and text.isprintable()
    assert parsed(f"suffix = {text} # note".encode())["suffix"] == value


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace(" = ", "\t=\t").replace("mode", "  MODE").replace("750", '"750"  ').strip().encode(),
        TEXT.replace("version = 1", "# no version\n\n").encode(),
        TEXT.replace("\n", '  # für "mich"\n').encode(),
        TEXT.replace("= 1", '= "1"\t; the first').encode(),
        WINDOWS.encode("cp1252", "replace"),
        *[
            (mark + WINDOWS + " ").encode(code) + padding
            for padding in (b"", b"   ")
            for mark in ("", "\ufeff")
            for code in ("utf-8", "utf-16-le", "utf-16-be")
        ],
    ],
)
def test_a_file_loads_however_it_was_saved(content):
    assert parsed(content) == MEANING


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\nmode trigger", "line 2: expected NAME = VALUE"),
        (b"mood = trigger", "line 1: there is no setting mood"),
        (b"led = on\r\nled = off", "line 2: led is set twice"),
        (b"idle_ms = 1,000", "line 1: idle_ms takes a whole number from 50 to 2000"),
        (b"version = 2\nnew = 1", "version 2 is not one"),
        ("prefix = “a”".encode(), "line 1: only plain ASCII"),
        ("prefix = 中".encode("utf-16"), "line 1: only plain ASCII"),
        ("led = on".encode("utf-16")[:-1], "line 1: only plain ASCII"),
        (b"#" * 9000, "over 8192 bytes"),
    ],
)
def test_a_bad_file_is_refused_by_cause(content, cause):
    with pytest.raises(ValueError, match=cause):
        parsed(content)


@pytest.mark.parametrize(
    ("content", "causes"),
    [
        (b"lamp = yes\n" + TEXT.encode(), ["line 1: lamp takes one of: off, on"]),
        (b"[scanner]\n" + TEXT.encode() + b"lmap = on", ["line 1: expected", "line 6: there is no setting"]),
        (b"mode = presentation\n" + TEXT.encode(), ["line 3: mode is set twice"]),
        (TEXT.replace("= 1", "= one").encode(), ["line 1: version takes"]),
        ((TEXT + "suffix = “a”").encode(), ["line 5: only plain ASCII"]),
        ((TEXT + "idle_s = 600").encode("utf-16")[:-1], ["line 5: only plain ASCII"]),
        (TEXT.encode().ljust(8181, b"\n") + b"idle_s = 600", ["over 8192 bytes"]),
        (b"?\n" * 2000 + TEXT.encode(), ["line 1:", "line 3:"]),
    ],
    ids=range(8),
)
def test_good_lines_apply_whatever_is_wrong_with_the_others(content, causes):
    values = settings.defaults()
    with pytest.raises(ValueError, match=".*".join(causes)):
        settings_file.parse_into(values, content)
    assert values == MEANING


def test_no_line_of_a_later_version_applies():
    values = settings.defaults()
    with pytest.raises(ValueError, match="version 2"):
        settings_file.parse_into(values, b"store = on\nversion = 2")
    assert values == settings.defaults()


def test_every_setting_that_the_release_wrote_is_kept():
    content = (Path(__file__).parent / "stored_by_0.1.0/whole/spotscan.ini").read_bytes()
    written = dict(line.split(" = ") for line in content.decode().strip().splitlines()[1:])
    shown = {name: settings.format_value(value) for name, value in parsed(content).items()}
    assert len(written) == 15
    assert (
        shown == {name: settings.format_value(value) for name, value in settings.defaults().items()} | written
    )


@given(st.binary(max_size=40))
def test_junk_is_never_anything_worse_than_a_value_error(junk):
    try:
        assert parsed(b"suffix=" + junk).keys() == MEANING.keys()
    except ValueError as error:
        assert str(error).startswith("spotscan.ini")


def test_a_saved_file_is_plain_text_and_an_edit_to_it_wins(tmp_path):
    saved, file = settings_file.SettingsFile(f"{tmp_path}/"), tmp_path / "spotscan.ini"
    assert loaded(saved) == settings.defaults()
    file.write_bytes(WINDOWS.encode("utf-16") * 4)
    saved.save(MEANING)
    assert file.read_bytes().startswith(b"version = 1\r\nmode = trigger\r\nrepeat_ms = 750\r\n")
    file.write_bytes(file.read_bytes().replace(b"750", b"800"))
    assert loaded(saved) == MEANING | {"repeat_ms": 800}
