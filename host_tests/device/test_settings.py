"""Values, and the settings file as people and editors write it."""

import binascii

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spotscan.device import settings, settings_file
from spotscan.device.checksum import crc16

TEXT = 'version = 1\nmode = trigger\nprefix = "a=b #"\nrepeat_ms = 750\n'
MEANING = settings.defaults() | {"mode": "trigger", "prefix": b"a=b #", "repeat_ms": 750}
WINDOWS = ("; Lautstärke 中\n" + TEXT).replace("\n", "\r\n")


@given(st.binary(max_size=300))
def test_the_checksum_is_the_standard_one(data):
    assert crc16(data) == binascii.crc_hqx(data, 0xFFFF)


@given(st.binary(max_size=16))
def test_any_text_survives_being_written_and_read(value):
    text = settings.format_value(value)
    assert text.isascii() and text.isprintable()
    assert settings_file.parse(f"suffix = {text} # note".encode())["suffix"] == value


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
    assert settings_file.parse(content) == MEANING


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\nmode trigger", "line 2: expected NAME = VALUE"),
        (b"mood = trigger", "line 1: there is no setting mood"),
        (b"led = on\r\nled = off", "line 2: led is set twice"),
        (b"idle_ms = 1,000", "line 1: idle_ms takes a whole number from 50 to 2000"),
        (b"version = 2\nnew = 1", "line 1: version 2 is not one"),
        ("prefix = “a”".encode(), "line 1: only plain ASCII"),
        ("prefix = 中".encode("utf-16"), "line 1: only plain ASCII"),
        ("led = on".encode("utf-16")[:-1], "UTF-16 that has been cut off"),
        (b"#" * 9000, "over 8192 bytes"),
    ],
)
def test_a_bad_file_is_refused_by_cause(content, cause):
    with pytest.raises(ValueError, match=cause):
        settings_file.parse(content)


@given(st.binary(max_size=40))
def test_junk_is_never_anything_worse_than_a_value_error(junk):
    try:
        assert settings_file.parse(b"suffix=" + junk).keys() == MEANING.keys()
    except ValueError as error:
        assert str(error).startswith("spotscan.ini line ")


def test_a_saved_file_is_plain_text_and_an_edit_to_it_wins(tmp_path):
    saved, file = settings_file.SettingsFile(f"{tmp_path}/"), tmp_path / "spotscan.ini"
    assert saved.load() == settings.defaults()
    file.write_bytes(WINDOWS.encode("utf-16") * 4)
    saved.save(MEANING)
    assert file.read_bytes().startswith(b"version = 1\r\nmode = trigger\r\nrepeat_ms = 750\r\n")
    file.write_bytes(file.read_bytes().replace(b"750", b"800"))
    assert saved.load() == MEANING | {"repeat_ms": 800}
