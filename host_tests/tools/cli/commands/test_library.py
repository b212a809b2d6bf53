import json

import pytest

from host_tests.tools.stand_ins import OTHER_REF, OTHER_URI, REF, URI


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


def test_list_names_a_spoilt_row_and_prints_the_rest(spotscan, home):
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
    assert spotscan("library", "add", URI).out == f"{REF}\t{URI}\n"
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
