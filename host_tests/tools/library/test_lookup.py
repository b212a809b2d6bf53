import json

import pytest

from host_tests.tools.stand_ins import OTHER_REF, OTHER_URI, REF, URI
from spotscan.tools.errors import UserError
from spotscan.tools.library import web
from spotscan.tools.library.catalog import Entry, Library
from spotscan.tools.library.lookup import ADDRESS_VARIABLE, Lookup
from spotscan.tools.library.resolver import Resolver

TOKEN = "secret-token"
FOUND = json.dumps({"target": URI}).encode()


def failure(lookup):
    with pytest.raises(UserError) as caught:
        lookup.find(REF)
    assert TOKEN not in str(caught.value)
    return str(caught.value)


def test_asks_with_the_token_and_under_its_own_name(web_server):
    web_server.answer(200, FOUND)
    assert Lookup(f"Bearer {TOKEN}\n").find(REF) == URI
    [(path, headers)] = web_server.requests
    assert path == f"/scannable-id/id/{REF}?format=json"
    assert headers["Authorization"] == f"Bearer {TOKEN}"
    assert headers["User-Agent"].startswith("spotscan/")


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_a_redirect_is_not_followed(web_server, status):
    web_server.answer(status, b"", f"Location: {web_server.address}/elsewhere")
    assert "redirected" in failure(Lookup(TOKEN))
    assert len(web_server.requests) == 1


@pytest.mark.parametrize(
    "body",
    [b"", b"<html>", b"[]", b"null", b"\xff", b"[" * 9999, b'{"target": 5}', b'{"target": "secret-token"}'],
    ids=lambda body: repr(body[:20]),
)
def test_an_odd_reply(web_server, body):
    web_server.answer(200, body)
    assert "no well-formed" in failure(Lookup(TOKEN))


def test_replies_that_are_not_http_too_long_or_absent(web_server, monkeypatch):
    web_server.reply = TOKEN.encode()
    assert "not HTTP" in failure(Lookup(TOKEN))
    web_server.answer(200, bytes(5_000_000))
    assert "too long" in failure(Lookup(TOKEN))
    web_server.reply = None
    monkeypatch.setattr(web, "TIMEOUT_SECONDS", 0.1)
    assert "timed out" in failure(Lookup(TOKEN))


def test_an_expired_token_is_not_tried_again(web_server):
    web_server.answer(401)
    lookup = Lookup(TOKEN)
    assert "expired" in failure(lookup)
    assert (lookup.find(OTHER_REF), len(web_server.requests)) == (None, 1)


def test_an_unknown_ref_is_asked_for_once(web_server):
    web_server.answer(404)
    lookup = Lookup(TOKEN)
    assert "does not know" in failure(lookup)
    web_server.answer(200, FOUND)
    assert (lookup.find(REF), lookup.find(OTHER_REF)) == (None, URI)


@pytest.mark.parametrize(("header", "pause"), [("Retry-After: 7", 7), ("Retry-After: soon", 60)])
def test_waits_as_long_as_it_is_asked_to(web_server, header, pause):
    lookup = Lookup(TOKEN, clock=iter([0, 0, pause - 1, pause]).__next__)
    web_server.answer(429, b"", header)
    assert "too many" in failure(lookup)
    web_server.answer(200, FOUND)
    assert (lookup.find(REF), lookup.find(REF)) == (None, URI)


def test_a_malformed_token_is_refused_without_being_shown(web_server):
    with pytest.raises(UserError, match="no token has") as caught:
        Lookup(f"{TOKEN}\nmore")
    assert TOKEN not in str(caught.value)


def test_the_token_cannot_be_sent_in_the_clear(home, monkeypatch):
    monkeypatch.setenv(ADDRESS_VARIABLE, "http://example.invalid")
    with pytest.raises(UserError, match="must be an https"):
        Lookup(TOKEN)


def test_there_is_no_look_up_without_a_token(home):
    assert Lookup.from_environment() is None


def test_a_result_goes_into_the_library_and_is_not_asked_for_again(web_server, home):
    web_server.answer(200, FOUND)
    (home / "library.csv").touch()
    resolver = Resolver(home / "library.csv", Lookup(TOKEN), pytest.fail)
    assert resolver.resolve(REF) == resolver.resolve(REF) == Entry(REF, URI)
    assert Library(home / "library.csv").entries == {REF: Entry(REF, URI)}
    assert len(web_server.requests) == 1


def test_a_library_that_breaks_while_listening_stops_nothing_and_is_left_alone(web_server, home):
    path, messages = home / "library.csv", []
    path.write_text(f"ref,uri\n{OTHER_REF},{OTHER_URI}\n")
    web_server.answer(200, FOUND)
    resolver = Resolver(path, Lookup(TOKEN), messages.append)
    path.write_text("half saved")
    assert [resolver.resolve(ref).uri for ref in (OTHER_REF, REF, REF)] == [OTHER_URI, URI, URI]
    assert (path.read_text(), len(web_server.requests)) == ("half saved", 1)
    assert any("was not saved" in message for message in messages)
