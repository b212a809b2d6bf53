"""The library as editors and spreadsheets save it."""

import csv
import io
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from host_tests.tools.stand_ins import OTHER_REF, OTHER_URI, REF, URI
from spotscan.tools.errors import UserError
from spotscan.tools.library.catalog import Entry, Library

TEXT = f"ref,uri,title\r\n{REF},{URI},Café\r\n"
ENTRY, OTHER = Entry(REF, URI, "Café"), Entry(OTHER_REF, OTHER_URI, "Señor")
SAVED_AS = {
    **{name: TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "LF": TEXT.replace("\r", "").encode(),
    "CR": TEXT.replace("\n", "").encode(),
    "no last line break": TEXT.strip().encode(),
    "semicolons": TEXT.replace(",", ";").encode(),
    "tabs": TEXT.replace(",", "\t").encode("utf-16"),
    "separator hint": ("sep=;\r\n" + TEXT.replace(",", ";")).encode(),
    "title row": f"My jukebox; songs, and more\r\n\r\n{TEXT}".encode(),
    "empty rows": TEXT.replace("\r\n", "\r\n,,\r\n\r\n").encode(),
    "spaces": TEXT.replace(",", " , ").encode(),
    "own columns": f'Shelf,TITLE,Uri,Ref\r\n3,"Café","{URI}","{REF}"\r\n'.encode(),
    "two files joined": (TEXT.encode("utf-8-sig") * 2),
    "a link": TEXT.replace("spotify:track:", "https://open.spotify.com/track/").encode(),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "library.csv"


def add(path, entry, **options):
    with Library.edit(path) as library:
        library.add(entry, **options)


def with_ref(path, cell):
    quoted = cell.replace('"', '""')
    path.write_text(f'ref,uri\n"{quoted}",{URI}\n{OTHER_REF},{OTHER_URI}\n', "utf-8")
    return Library(path)


def test_the_first_format_is_written_as_documented(path):
    add(path, ENTRY)
    assert path.read_bytes() == TEXT.encode("utf-8-sig")


@pytest.mark.parametrize("form", SAVED_AS)
def test_loads_and_can_be_added_to(path, form):
    path.write_bytes(SAVED_AS[form])
    assert Library(path).entries == {REF: ENTRY}
    add(path, OTHER)
    library = Library(path)
    assert (library.entries, library.is_whole) == ({REF: ENTRY, OTHER_REF: OTHER}, True)


def test_what_the_user_wrote_is_kept(path):
    before = f"Jukebox\r\nshelf;ref;uri\r\n\r\n3;1.37E+11;{URI}\r\n"
    path.write_text(before, newline="")
    add(path, OTHER._replace(title=""))
    assert path.read_bytes().decode("utf-8-sig") == f"{before};{OTHER_REF};{OTHER_URI}\r\n"


def test_a_guessed_code_page_is_reported_and_backed_up_before_it_changes(path):
    path.write_bytes(SAVED_AS["cp1252"])
    assert "not valid UTF-8" in Library(path).problems[0]
    add(path, OTHER._replace(title="夜"))
    assert [entry.title for entry in Library(path).entries.values()] == ["Café", "夜"]
    assert [file.read_bytes() for file in path.parent.glob("*.bak")] == [SAVED_AS["cp1252"]]


def test_a_stray_byte_damages_only_its_own_letter_and_is_kept(path):
    path.write_bytes(TEXT.replace("Café", "Crème brûlée ?").encode().replace(b"?", b"\xff"))
    add(path, OTHER)
    assert [entry.title for entry in Library(path).entries.values()] == ["Crème brûlée \ufffd", "Señor"]
    assert b"\xff" in path.read_bytes()


@pytest.mark.parametrize(
    "cell",
    ["57,639,171,874", "57.639.171.874,00", "57\u00a0639\u00a0171\u00a0874", "5.7639171874E+10"]
    + ["57,63,91,71,874"]
    + [form.format(REF) for form in ("{}.0", "'{}", '="{}"', "00{}")]
    + ["".join(chr(0xFF10 + int(digit)) for digit in str(REF))],
)
def test_a_number_format_that_keeps_every_digit(path, cell):
    assert with_ref(path, cell).entries[REF].uri == URI


@pytest.mark.parametrize(
    "cell", ["1.37E+11", "5,76392E+10", "5.763917187E+10", "57.639", "-5", "137438953472", "#####", ""]
)
def test_a_damaged_ref_is_reported_by_row_and_corrected_by_adding_it_again(path, cell):
    library = with_ref(path, cell)
    assert (list(library.entries), library.is_whole) == ([OTHER_REF], False)
    assert "row 2" in library.problems[0]
    add(path, ENTRY)
    assert (list(Library(path).entries), Library(path).problems) == ([REF, OTHER_REF], [])


@pytest.mark.parametrize("cell", ["57639200000", "137439000000", "137000000000", "57600000000"])
def test_a_rounded_ref_that_was_written_out_again_is_reported(path, cell):
    assert "row 2" in with_ref(path, cell).problems[0]


def test_a_ref_with_two_uris_plays_neither(path):
    path.write_text(f"ref,uri\n{REF},{URI}\n{REF},{OTHER_URI}\n")
    library = Library(path)
    assert library.entries == {}
    assert "row 3: row 2 gives" in library.problems[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04", "workbook"),
        (f"{REF},{URI}\n".encode(), "no header row"),
        (b"ref,uri,ref\n", "two columns"),
        (f'ref,uri,title\n1,{URI},"12 inch\n2,{URI},b\n'.encode(), "line 2: a quotation mark"),
        (TEXT.encode("utf-16")[:-1], "cut off"),
        (TEXT.encode() + "1,2\r\n".encode("utf-16-le"), "line 3: binary"),
    ],
)
def test_an_unreadable_file_is_explained_and_not_overwritten(path, content, cause):
    path.write_bytes(content)
    with pytest.raises(UserError, match=cause):
        add(path, OTHER)
    assert path.read_bytes() == content


@given(st.text("=+-@',;\t\r\n\" aé", max_size=12).map(str.strip), st.sampled_from(",;\t"))
def test_a_title_comes_back_and_is_never_a_formula(title, delimiter):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "library.csv")
        add(path, Entry(REF, URI, title))
        assert Library(path).entries[REF].title == title
        rows = csv.reader(io.StringIO(path.read_text("utf-8-sig"), newline=""), delimiter=delimiter)
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for row in rows for cell in row)


@given(st.sampled_from(list(SAVED_AS.values())), st.integers(0, 200), st.binary(min_size=1, max_size=6))
def test_damage_never_crashes_or_loses_an_entry(content, at, junk):
    with tempfile.TemporaryDirectory() as folder, suppress(UserError):
        path = Path(folder, "library.csv")
        path.write_bytes(content[:at] + junk + content[at:])
        before = set(Library(path).entries)
        add(path, OTHER)
        assert set(Library(path).entries) == before | {OTHER_REF}


def test_writers_at_the_same_time_lose_nothing(path):
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda ref: add(path, Entry(ref, URI)), range(24)))
    assert sorted(Library(path).entries) == list(range(24))


def test_a_failed_write_leaves_the_old_file_and_no_draft(path, monkeypatch):
    def fail(_):
        raise OSError("disk gone")

    add(path, ENTRY)
    before = sorted(path.parent.iterdir()), path.read_bytes()
    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(UserError, match="disk gone"):
        add(path, OTHER)
    assert (sorted(path.parent.iterdir()), path.read_bytes()) == before
