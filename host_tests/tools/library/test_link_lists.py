import pytest
from hypothesis import given
from hypothesis import strategies as st

from host_tests.tools.stand_ins import OTHER_URI, URI
from spotscan.tools.library.link_lists import read_list

ARTIST = "spotify:artist:0gxyHStUsqpMadRV0Di1Qt"
LINK = URI.replace("spotify:track:", "https://open.spotify.com/track/") + "?si=1"
EXPORT = (
    '"Track URI","Track Name","Artist URI(s)"\r\n'
    f'"{URI}","Café ""Noir""","{ARTIST}"\r\n"{OTHER_URI}","Señor","{ARTIST}"\r\n'
)
SAVED_AS = {
    **{name: EXPORT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    "CR": EXPORT.replace("\n", "").encode(),
    "semicolons": ("sep=;\n" + EXPORT.replace(",", ";")).encode(),
    "tabs": EXPORT.replace(",", "\t").encode("utf-16"),
    "spaces": EXPORT.replace(",", " , ").encode(),
    "title and empty rows": ("My mix\n" + EXPORT.replace("\r\n", "\n,,\n")).encode(),
    "other names": f'track_name,SPOTIFY URI\nCafé "Noir",{LINK}\nSeñor,{OTHER_URI}'.encode(),
    "joined": (
        f'Track URI,Track Name\n{URI},Café "Noir"\n\ufeffTrack Name,Track URI\nSeñor,{OTHER_URI}'
    ).encode(),
}


def read(content):
    """Each item's URI and title, and the line of each problem."""
    items = read_list(content if isinstance(content, bytes) else content.encode(), "list", print)
    return [item.place if item.problem else (item.uri, item.title) for item in items]


@pytest.mark.parametrize("form", SAVED_AS)
def test_an_export(form):
    assert read(SAVED_AS[form]) == [(URI, 'Café "Noir"'), (OTHER_URI, "Señor")]


@pytest.mark.parametrize("bad", ["spotify:local:a:b:c:1,Demo", ",Lost", f'{URI},"12 inch', f'{URI},"a"b'])
@pytest.mark.parametrize("last", [f"{OTHER_URI},Last", f'"{OTHER_URI}","Last"'])
def test_a_bad_row_costs_only_itself(bad, last):
    text = f'Track URI,Track Name\n{URI},"Two\nlines"\n{bad}\n{last}\n'
    assert read(text) == [(URI, "Two\nlines"), "list, line 4", (OTHER_URI, "Last")]


def test_a_stray_quotation_mark_swallows_no_rows():
    text = f'Track URI,Track Name\n{URI},"Mix\n{OTHER_URI},Mix 12"\n'
    assert read(text) == ["list, line 2", (OTHER_URI, 'Mix 12"')]


@pytest.mark.parametrize(
    "text",
    [
        f"{LINK}\r\n{OTHER_URI}",
        f"{LINK} {OTHER_URI}",
        f'"{LINK}", "{OTHER_URI}",',
        f"# ours\n\n1. Our song on Spotify: {LINK}\n2. Their album ({OTHER_URI}).\n",
    ],
)
def test_pasted_links(text):
    assert read(text) == [(URI, ""), (OTHER_URI, "")]


def test_a_table_with_unknown_columns_does_not_add_its_artists():
    assert read(EXPORT.replace("Track URI", "Titel-URI")) == [f"list, line {n}" for n in (1, 2, 3)]


@given(st.text('",;\t|\n\r ax#', max_size=30), st.integers(0, len(EXPORT)))
def test_damage_never_crashes(junk, at):
    for item in read_list((EXPORT[:at] + junk + EXPORT[at:]).encode(), "list", print):
        assert bool(item.uri) != bool(item.problem)
