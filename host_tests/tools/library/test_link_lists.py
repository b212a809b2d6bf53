import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from host_tests.tools.stand_ins import OTHER_REF, OTHER_URI, REF, URI
from spotscan.tools.library.link_lists import read_list
from spotscan.tools.library.table_columns import Choice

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
    "each row in one cell": "".join(
        '"{}";\n'.format(row.replace('"', '""')) for row in EXPORT.replace('"Track URI"', "URI").splitlines()
    ).encode(),
    "joined": (
        f'Track URI,Track Name\n{URI},Café "Noir"\n\ufeffTrack Name,Track URI\nSeñor,{OTHER_URI}'
    ).encode(),
}


def read(content, **choice):
    """Each item's URI and title, and the line of each problem."""
    items = read_list(
        content if isinstance(content, bytes) else content.encode(), "list", print, choice=Choice(**choice)
    )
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
        f"Ours, all of them\n{LINK}, {OTHER_URI}",
        f"Our song, by us, {LINK}\nTheirs, {OTHER_URI}",
        f"[Ours] ({LINK})\n{OTHER_URI}",
        f"[Ours]({LINK})\n<a href='{OTHER_URI}'>Theirs</a>",
        f"Spotify:{LINK}!\n曲は「{OTHER_URI}」。",
        json.dumps([LINK, OTHER_URI]),
        f"# ours\n\n1. Our song on Spotify: {LINK}\n2. Their album ({OTHER_URI}).\n",
    ],
)
def test_pasted_links(text):
    assert [item for item in read(text) if item != "list, line 1"] == [(URI, ""), (OTHER_URI, "")]


ID = "4uLU6hMCjMI75M1A2tKUQC"
TRACK, ALBUM, USER = f"spotify:track:{ID}", "spotify:album:6N9PS4QXF1D0OWPk0Sxtb4", "spotify:user:someone"
EXPORTIFY = f'{TRACK},1999,"{ARTIST}, {ARTIST}",X,{ALBUM},Y,https://i.scdn.co/image/ab,{USER}'
TABLES = {
    "Spanish": f"URI de la canción,Nombre,URI del artista,Artista,URI del álbum,Álbum,Foto,Por\n{EXPORTIFY}",
    "Japanese": f"曲のURI,曲名,アーティストURI,アーティスト,アルバムURI,アルバム,画像,追加者\n{EXPORTIFY}",
    "half English": f"Track URI,Naam,Artiest URI,Artiest,Album URI,Album,Foto,Door\n{EXPORTIFY}",
    "playlist first": f"Liste,Titel-URI,Titel,A,B,C,D,E,F\nMix,{EXPORTIFY}",
    "IDs": f"Spotify ID,Artist IDs,Track Name,Added By\n{ID},{ARTIST[-22:]},1999,{USER}",
    "IDs and an album": f"Album URI;Track ID;Track Name;Added By\n{ALBUM};{ID};1999;{USER}",
    "TuneMyMusic": f"Track name,Artist name,Playlist name,Type,Spotify - id\n1999,X,Mix,Playlist,{ID}",
    "a data set": f"id,name,artists,album_id\n{ID},1999,X,{ALBUM[-22:]}",
    "IDs under URI": f"name,artist,uri\n1999,X,{ID}",
    "a library": f"ref,uri,title\n{REF},{TRACK},1999",
}


@pytest.mark.parametrize("form", TABLES)
def test_the_tracks_are_found_by_what_a_column_holds(form):
    assert read(TABLES[form]) == [(TRACK, "1999")]


def test_an_export_that_has_lost_its_header():
    assert read(f"{EXPORTIFY}\n{EXPORTIFY}") == [(TRACK, "1999")] * 2


def test_artists_never_stand_in_for_missing_tracks():
    lost = EXPORTIFY.removeprefix(TRACK)
    assert read(f"{TABLES['Spanish']}\n{lost}\n{lost}") == [(TRACK, "1999"), "list, line 3", "list, line 4"]
    assert read(TABLES["Spanish"].replace(TRACK, "")) == ["list"]


def test_an_id_has_the_kind_that_the_table_states():
    text = f"Track name,Type,Spotify - id\nA,Favorite,{ID}\nB,Album,{ID}\nC,Playlist,"
    assert read(text) == [(TRACK, "A"), (f"spotify:album:{ID}", "B"), "list, line 4"]
    assert read(f"Album ID,Album Name\n{ID},B") == [(f"spotify:album:{ID}", "B")]


def playlist(*items):
    return json.dumps({"playlists": [{"name": "Mix", "items": items}]}, indent=2)


@pytest.mark.parametrize(
    "text",
    [
        playlist({"track": {"trackName": "A", "albumName": "Y", "trackUri": TRACK}, "episode": None}),
        json.dumps({"tracks": [{"album": "Y", "track": "A", "uri": TRACK}], "bannedTracks": [{"uri": URI}]}),
        json.dumps([{"master_metadata_track_name": "A", "spotify_track_uri": TRACK, "episode_name": None}]),
        playlist({"added_by": {"uri": USER}, "track": {"album": {"uri": ALBUM}, "name": "A", "uri": TRACK}}),
        json.dumps([{"title": "A", "spotify_url": LINK}]),
        json.dumps({"uri": ALBUM, "name": "Y", "tracks": {"items": [{"name": "A\0", "uri": TRACK}]}}),
    ],
)
def test_json(text):
    assert read(text) == [(TRACK, "A")]


def test_json_with_an_episode_a_local_file_and_a_track_without_a_link():
    episode = {"episodeName": "E", "showName": "S", "episodeUri": f"spotify:episode:{ID}"}
    local, unlinked = {"uri": "spotify:local:a:b:c:1"}, {"trackName": "A"}
    text = playlist({"episode": episode}, {"localTrack": local}, {"track": unlinked})
    assert read(text) == [(episode["episodeUri"], "E"), "list, item 2", "list, item 3"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (playlist(*[{"track": {"trackName": "A"}}] * 9), "holds no Spotify links"),
        (playlist(*[{"track": {"trackUri": TRACK}}] * 9)[:-9], "cut off"),
        ("[" * 9999 + "{}", "nested too deeply"),
        ("Track Name,Added By\n" + f"A,{USER}\n" * 9, "no column holds"),
        ("Track Name,Artist URI\n" + f"A,{ARTIST}\n" * 9, "no column holds"),
        ("Track name,Apple - id\n" + "A,1712345678\n" * 9, "no column holds"),
        ("Order,Phone\n" + "28765432101,447700900123\n" * 9, "no column holds"),
        (f"Nummer,Zahl\n{REF},{OTHER_REF}\n", "'Nummer' and 'Zahl' could each hold refs"),
        ("Titel,Titel-ID\n" + f"A,{ID}\n" * 9, "if they are tracks, add --column 2"),
        (f"{ID}\n" * 9, "if they are tracks, add --column 1"),
        ("Queen - Innuendo\n" * 9, "none of its entries names a Spotify item; for example, line 1"),
    ],
    ids=range(11),
)
def test_a_file_that_is_wrong_as_a_whole_is_one_problem(text, cause):
    [item] = read_list(text.encode(), "list", print)
    assert cause in item.problem


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        (f"Order,Buyer,Song\n1001,Ann,{LINK}\n1002,Bo,{REF}", "order"),
        (f"Orders in May;;\nOrder no.;Link;Ref\n1001;{LINK};\n1002;;{REF}", "Order no."),
        (f'Order,Note\n1001,"Thanks!\nThis one: {LINK}"\n1002,"57,639,171,874"', "Order"),
        (f'Order ID,Variations\n1001,"Colour:Black,Personalization:{LINK}"\n1002,{REF}', "Order ID"),
        (f"1001\t{LINK}\n1002\t{REF}", "1"),
    ],
)
def test_a_sheet_of_orders(text, titles):
    assert read(text, titles=titles) == [(URI, "1001"), (str(REF), "1002")]


def test_an_order_number_is_no_comment():
    assert read(f"Order,Link\n# 1001,{LINK}\n# cancelled,{OTHER_URI}", titles="Order") == [(URI, "# 1001")]


def test_order_numbers_are_not_taken_for_refs():
    assert read(f"Nr,Zahl\n{OTHER_REF},{REF}", titles="Nr") == [(str(REF), str(OTHER_REF))]
    assert read(f"Order,Code\n{OTHER_REF},{REF}") == [(str(REF), "")]
    assert read(f"Nr,Link\n{OTHER_REF},\n1,{LINK}\n2,1003") == ["list, line 2", (URI, ""), "list, line 4"]
    assert read("A,B\n1,2", items="B", titles="A") == [("2", "1")]


@pytest.mark.parametrize("cell", ["5.76392E+10", "57639200000"])
def test_a_rounded_ref_is_refused(cell):
    assert read(f"Order,Ref\n1,{cell}\n2,{REF}") == ["list, line 2", (str(REF), "")]


def test_a_column_that_is_not_there():
    [item] = read_list(f"Order,Link\n1,{LINK}".encode(), "list", print, choice=Choice(titles="Nr"))
    assert item.problem == "it has no column 'Nr'; its columns are 'Order', 'Link'"


@given(st.text('",;\t|\n\r ax#', max_size=30), st.integers(0, len(EXPORT)))
def test_damage_never_crashes(junk, at):
    for item in read_list((EXPORT[:at] + junk + EXPORT[at:]).encode(), "list", print):
        assert bool(item.uri) != bool(item.problem)
