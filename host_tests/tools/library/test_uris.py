import pytest

from host_tests.tools.stand_ins import URI
from spotscan.tools.errors import UserError
from spotscan.tools.library.uris import parse_uri

ID = URI.rpartition(":")[2]


@pytest.mark.parametrize(
    "pasted",
    [
        URI,
        f" {URI}\n",
        f"{URI}?si=abc",
        f"https://open.spotify.com/track/{ID}",
        f"https://open.spotify.com/track/{ID}?si=1a2b&utm_source=copy-link",
        f"https://open.spotify.com/intl-de/track/{ID}?si=1",
        f"http://open.spotify.com/intl-pt-BR/track/{ID}/",
        f"open.spotify.com/embed/track/{ID}#0:30",
        f"<https://play.spotify.com/track/{ID}>",
        f'"{URI}"',
    ],
)
def test_forms_that_people_paste(pasted):
    assert parse_uri(pasted) == URI


def test_users_and_their_old_playlists():
    assert parse_uri("https://open.spotify.com/user/j%C3%B6rg.k") == "spotify:user:j%C3%B6rg.k"
    assert parse_uri(f"spotify:user:anna:playlist:{ID}") == f"spotify:playlist:{ID}"


@pytest.mark.parametrize(
    "text",
    [
        "",
        URI[:-1],
        URI + "x",
        f"{URI} --flag",
        f"{URI}\n{URI}",
        f"spotify:song:{ID}",
        "spotify:user:a&b",
        "spotify:user:../x",
        f"https://open.spotify.com.example/track/{ID}",
        f"https://example.test/open.spotify.com/track/{ID}",
        "file:///notes.txt",
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(UserError, match="not a Spotify URI"):
        parse_uri(text)


def test_a_short_link_gets_advice():
    with pytest.raises(UserError, match="open it in a browser"):
        parse_uri("https://spotify.link/abc")
