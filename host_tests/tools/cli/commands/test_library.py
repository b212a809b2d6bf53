import io
import json
import os

import pytest

from host_tests.tools.library.spotify import ref_of, title_of, track
from host_tests.tools.stand_ins import OTHER_REF, OTHER_URI, REF, URI
from spotscan.tools.library import catalog, services, web

TRACKS = [track(number) for number in range(5)]


def line(uri, title=None):
    return f"{ref_of(uri)}\t{uri}\t{title_of(uri) if title is None else title}".rstrip() + "\n"


def paste(monkeypatch, text):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))


def test_add_list_and_remove(spotscan):
    link = URI.replace("spotify:track:", "https://open.spotify.com/intl-de/track/") + "?si=1"
    assert spotscan("library", "add", link, "--ref", REF, "--title", "A\nB") == (
        0,
        f"{REF}\t{URI}\tA B\n",
        "",
    )
    spotscan("library", "add", OTHER_URI, "--ref", OTHER_REF)
    assert spotscan("library", "list") == (0, f"{REF}\t{URI}\tA B\n{OTHER_REF}\t{OTHER_URI}\n", "")
    assert spotscan("library", "remove", link).out == "removed 1 row\n"
    listed = spotscan("library", "list", "--json").out
    assert json.loads(listed) == {"ref": OTHER_REF, "uri": OTHER_URI, "title": ""}
    assert [spotscan("library", "remove", OTHER_REF).status for _ in range(2)] == [0, 2]


def test_a_ref_changes_its_item_only_on_request(spotscan):
    spotscan("library", "add", URI, "--ref", REF, "--title", "Old")
    assert "--replace" in spotscan("library", "add", OTHER_URI, "--ref", REF).err
    assert spotscan("library", "add", OTHER_URI, "--ref", REF, "--replace").out == f"{REF}\t{OTHER_URI}\n"


def test_list_names_a_damaged_row_and_prints_the_rest(spotscan, home):
    (home / "mine.csv").write_text(f"ref;uri\n1.37E+11;{URI}\n{OTHER_REF};{OTHER_URI}\n")
    status, out, err = spotscan("library", "list", "--library", "mine.csv")
    assert (status, out) == (1, f"{OTHER_REF}\t{OTHER_URI}\n")
    assert "mine.csv, row 2: a spreadsheet has rounded the ref to 1.37E+11" in err


def test_add_from_a_picture(spotscan):
    spotscan("render", REF, "-o", "code.png")
    assert spotscan("library", "add", URI, "--image", "code.png").out == f"{REF}\t{URI}\n"


def test_a_picture_with_several_codes_is_refused(spotscan):
    spotscan("render", "--sheet", "--width", 700)
    assert "choose one with --ref" in spotscan("library", "add", URI, "--image", "sheet.png").err


def test_add_downloads_the_official_code(spotscan, web_server, home):
    spotscan("render", REF, "-o", "code.png")
    web_server.answer(200, (home / "code.png").read_bytes())
    assert spotscan("library", "add", URI, "--title", "Ours").out == f"{REF}\t{URI}\tOurs\n"
    [(path, headers)] = web_server.requests
    assert path == f"/uri/plain/png/000000/white/640/{URI}"
    assert "Authorization" not in headers


@pytest.mark.parametrize(
    ("status", "body", "cause"),
    [
        (404, b"", "no such item"),
        (503, b"", "HTTP 503"),
        (200, b"<html>Log in</html>", "not a PNG"),
        (200, b"P5 4 4 255\n" + bytes(16), "no code was found"),
    ],
)
def test_a_failed_download_adds_nothing(spotscan, web_server, home, status, body, cause):
    web_server.answer(status, body)
    outcome = spotscan("library", "add", URI)
    assert outcome.status == 2
    assert cause in outcome.err
    assert not (home / "library.csv").exists()


def test_many_links_go_on_past_bad_ones_and_a_second_run_finishes(spotscan, spotify, monkeypatch):
    first, second, third = TRACKS[:3]
    pasted = f"{first}\nnonsense\n\n{second}\n{first}\n{third}\n"
    spotify.fail("code", second, 503)
    spotify.fail("title", third, 500)
    paste(monkeypatch, pasted)
    status, out, err = spotscan("library", "add", "-")
    assert (status, out) == (2, line(first) + line(third, ""))
    for part in (
        "stdin, line 2: 'nonsense'",
        "stdin, line 4: cannot download",
        "item 5 of 5",
        "2 of 4 items",
    ):
        assert part in err
    spotify.requests.clear()
    paste(monkeypatch, pasted.replace("nonsense", ""))
    assert spotscan("library", "add", "-")[:2] == (0, line(first) + line(second) + line(third))
    assert spotify.requests == [("code", second), ("title", second), ("title", third)]


def test_an_export_gives_the_titles_and_the_users_own_are_kept(spotscan, spotify, home):
    first, second, third = TRACKS[:3]
    (home / "library.csv").write_text(f"ref,uri,title\n2.66E+10,{first},Mine\n")
    (home / "mix.csv").write_text(f"Track URI,Track Name\n{first},One\n{second},Two\n")
    assert spotscan("library", "add", "mix.csv", third).status == 0
    assert spotscan("library", "list") == (0, line(first, "Mine") + line(second, "Two") + line(third), "")
    assert [uri for service, uri in spotify.requests if service == "title"] == [third]


def test_orders_keep_their_numbers_and_a_second_order_of_a_song_is_pointed_out(spotscan, spotify, home):
    first, second = TRACKS[:2]
    rows = f"A1,{first}\nA2,{ref_of(second)}\nA3,{first}\nA4,{ref_of(first)}\n"
    (home / "orders.csv").write_text(f"Order,Song\n{rows}")
    status, out, err = spotscan("library", "add", "orders.csv", "--title-column", "Order")
    assert (status, out) == (0, line(first, "A1") + f"{ref_of(second)}\t{ref_of(second)}\tA2\n")
    assert "line 4: the title 'A3' would replace 'A1'" in err
    assert "line 5: the title 'A4' would replace 'A1'" in err
    assert spotscan("library", "list").out == out
    assert spotscan("library", "add", second).out == line(second, "A2")

    (home / "orders.csv").write_text(f"Order,Song\n{rows.replace('A', 'B')}")
    err = spotscan("library", "add", "orders.csv", "--title-column", "Order", "--replace").err
    assert "line 2: the title 'B1' replaces 'A1'" in err
    assert spotscan("library", "list").out == line(first, "B1") + line(second, "B2")
    assert "'C' replaces 'B1'" in spotscan("library", "add", ref_of(first), "--title", "C").err


def test_a_long_list_that_needs_no_download_loads_the_library_a_few_times(spotscan, home, monkeypatch):
    loads = []
    load = catalog.load_table
    monkeypatch.setattr(catalog, "load_table", lambda *args, **named: loads.append(1) or load(*args, **named))
    tracks = [track(number) for number in range(50)]
    (home / "library.csv").write_text("ref,uri\n" + "".join(f"{ref_of(uri)},{uri}\n" for uri in tracks))
    items = [*tracks, *range(REF, REF + 50)]
    (home / "list.csv").write_text("Link,Title\n" + "".join(f"{item},T\n" for item in items))
    assert spotscan("library", "add", "list.csv").status == 0
    assert len(loads) <= 3
    assert spotscan("library", "list").out.count("\tT\n") == 100


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        ("999999", 999_999),
        ("9" * 5000, 10**12),
        ("Thu, 01 Jan 2026 00:02:00 GMT", 120),
        ("Thursday, 01-Jan-26 00:02:00 GMT", 120),
        ("Thu Jan  1 00:02:00 2026", 120),
        ("Wed, 31 Dec 2025 00:00:00 GMT", 0),
        ("soon", 5),
    ],
    ids=range(7),
)
def test_every_form_of_retry_after(header, seconds):
    assert web.Reply(429, header, b"", "Thu, 01 Jan 2026 00:00:00 GMT").seconds_to_wait(5) == seconds


@pytest.mark.parametrize(
    ("status", "body"), [(404, b""), (200, b"<html>"), (200, b"[]"), (200, b'{"title": 5}'), (200, b"{}")]
)
def test_a_missing_title_is_only_a_warning(spotscan, spotify, status, body):
    spotify.fail("title", TRACKS[0], status, body)
    outcome = spotscan("library", "add", TRACKS[0])
    assert outcome[:2] == (0, line(TRACKS[0], ""))
    assert "found no title" in outcome.err


def test_a_title_cannot_damage_the_library(spotscan, spotify):
    spotify.fail("title", TRACKS[0], 200, rb'{"title": "=a\u0000b\ud800c\u001b"}')
    assert spotscan("library", "add", TRACKS[0]) == (0, line(TRACKS[0], "=a b c"), "")


def test_ref_image_and_text_stay_offline(spotscan, spotify):
    spotscan("render", REF, "-o", "code.png")
    for words in ([URI, "--image", "code.png"], [OTHER_URI, "--ref", 5], ["--text", "pause"]):
        assert spotscan("library", "add", *words).status == 0
    assert spotify.requests == []


def test_requests_are_spaced_out_and_wait_when_told_to(spotscan, spotify, monkeypatch):
    class Clock(list):
        sleep = list.append

        def monotonic(self):
            return sum(self)

    monkeypatch.setattr(services, "time", waits := Clock())
    monkeypatch.setattr(services, "GAP_SECONDS", 0.25)
    spotify.fail("code", TRACKS[1], 429, b"", "Retry-After: 7")
    assert spotscan("library", "add", *TRACKS[:2]).status == 0
    assert [wait for wait in waits if wait] == [0.25, 7.25]


@pytest.mark.parametrize(("status", "wait"), [(429, "3600"), (503, "Fri, 31 Dec 2100 23:59:59 GMT")])
def test_a_long_ban_stops_the_run_and_keeps_what_was_added(spotscan, spotify, status, wait):
    spotify.fail("code", TRACKS[1], status, b"", f"Retry-After: {wait}")
    status, _, err = spotscan("library", "add", *TRACKS)
    assert (status, spotify.requests[-1]) == (2, ("code", TRACKS[1]))
    assert "stopped at item 2 of 5" in err
    assert spotscan("library", "list").out == line(TRACKS[0])


def test_a_silent_server_is_not_waited_for_with_every_link(spotscan, web_server, monkeypatch):
    monkeypatch.setattr(web, "TIMEOUT_SECONDS", 0.05)
    monkeypatch.setattr(services, "GAP_SECONDS", 0)
    assert "stopped at item 3 of 5" in spotscan("library", "add", *TRACKS).err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["pause"], "add --text"),
        (["spotify_mix.csv"], "no file named spotify_mix.csv"),
        ([URI, OTHER_URI, "--ref", 5], "describe one item"),
        ([URI, OTHER_URI, "--title", "Both"], "describe one item"),
        ([os.devnull], "nothing to add"),
        (["--text", URI], "is a Spotify item"),
        (["--text", "a\nb"], "control character"),
        (["--text", "--", "--version"], "for an option"),
    ],
)
def test_refused_additions(spotscan, home, words, cause):
    status, _, err = spotscan("library", "add", *words)
    assert (status, (home / "library.csv").exists()) == (2, False)
    assert cause in err


def test_a_text_card_keeps_its_ref(spotscan):
    pause = "78302761909\tpause\n"  # printed cards rely on this number
    assert [spotscan("library", "add", "--text", "pause").out for _ in range(2)] == [pause, pause]
    assert spotscan("library", "list").out == pause
    assert spotscan("library", "remove", "pause").out == "removed 1 row\n"
    assert spotscan("library", "add", "text:pause").out == pause


def test_a_text_card_never_takes_a_ref_that_is_in_use(spotscan):
    spotscan("library", "add", URI, "--ref", 78302761909)
    ref, text = spotscan("library", "add", "--text", "pause").out.split()
    assert (ref != "78302761909", len(ref), text) == (True, 11, "pause")


def test_text_from_stdin_comes_back_as_it_was(spotscan, monkeypatch):
    texts = ["http://radio.invalid/a?b=1,=2;c", 'Kinder/Räuber "1"', "=1+1", "text:text"]
    paste(monkeypatch, "\n".join(texts))
    assert spotscan("library", "add", "--text", "-").status == 0
    listed = spotscan("library", "list", "--json").out.splitlines()
    assert [json.loads(entry)["uri"] for entry in listed] == texts
