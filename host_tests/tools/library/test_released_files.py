"""The files in released/ were written by the two releases of 0.1.0. They must open whole. Never edit them."""

import shutil
from pathlib import Path

import pytest

from host_tests.tools.stand_ins import OTHER_REF, OTHER_URI, REF, URI, sealed
from spotscan.tools.library.catalog import Entry, Library

RELEASED = Path(__file__).with_name("released")
ENTRIES = [
    Entry(REF, URI, 'Café, "Noir"; 夜'),
    Entry(OTHER_REF, OTHER_URI, "=1+1"),
    Entry(137438953471, "spotify:user:j%C3%B6rg.k"),
    Entry(7, URI, "Two\nlines"),
]
TEXT_CARDS = {"first": [], "second": [Entry(78302761909, "pause"), Entry(99383599036, "=Radio, 2", "@home")]}


@pytest.fixture(params=TEXT_CARDS)
def release(request, home):
    """The folder of one release's files, which are also copied to the working folder."""
    shutil.copytree(RELEASED / request.param, home, dirs_exist_ok=True)
    return RELEASED / request.param


def test_the_library_opens_whole_and_only_grows(spotscan, home, release):
    library = Library(home / "library.csv")
    assert (list(library.entries.values()), library.problems) == (ENTRIES + TEXT_CARDS[release.name], [])
    spotscan("library", "add", "--text", "pause", "--ref", 8)
    assert (home / "library.csv").read_bytes() == (
        release / "library.csv"
    ).read_bytes() + b"8,text:pause,\r\n"


def test_a_text_card_gets_the_ref_that_was_printed(spotscan):
    for card in TEXT_CARDS["second"]:
        assert spotscan("library", "add", "--text", card.uri).out == f"{card.ref}\t{card.uri}\n"


def test_the_downloads_file_is_continued(spotscan, port, home, release):
    scans = f"scan 3 {OTHER_REF}", f"scan 4 {REF}", "scan 5 9", "scans 3 5-0003"
    port.replies = {"scans": [*map(sealed, scans), "# ok"], "erase 5-0003": ["# ok"]}
    assert spotscan("download", "--port", port.path).status == 0
    earlier = (release / "scans.csv").read_bytes().replace(b",no\r\n", b",yes\r\n")
    before, _, added = (home / "scans.csv").read_bytes().partition(earlier)
    assert (before, added[:6], added.count(b"\n")) == (b"", b"5,9,,,", 1)


def test_download_reports_a_library_that_is_missing(spotscan, port):
    port.replies = {"scans": [sealed("scan 5 9"), sealed("scans 1 5-0003"), "# ok"]}
    status, _, err = spotscan("download", "--keep", "--port", port.path, "--library", "typo.csv")
    assert (status, "typo.csv does not exist" in err) == (0, True)
