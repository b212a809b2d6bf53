"""Reads the items of a JSON file: one from Spotify's download of a user's data, or a reply of its Web API."""

import json
import re
from collections.abc import Iterator

from ..errors import UserError
from .listed import Listed, listed
from .uris import is_spotify

# Keys are compared in lower case and without underscores. The first that an object has counts.
_TITLE_KEYS_BY_URI_KEY = {
    "trackuri": ("trackname", "name", "title"),
    "spotifytrackuri": ("mastermetadatatrackname",),
    "episodeuri": ("episodename",),
    "spotifyepisodeuri": ("episodename",),
    "audiobookuri": ("audiobookname", "audiobooktitle"),
    **dict.fromkeys(
        ("uri", "spotifyuri", "trackurl", "spotifyurl", "spotifylink", "url", "link"),
        ("trackname", "name", "title", "track", "album"),
    ),
}
_CONTENTS = ("tracks", "items", "episodes")  # of a playlist, an album or a show
_UNWANTED = re.compile("banned.*|addedby|owner|collaborators|context|images")


def is_json(text: str) -> bool:
    return re.match(r'\s*(\[\s*)*(\{\s*("|\}|$)|\[\s*("|\]\s*$))', text) is not None


def json_items(text: str, source: str) -> list[Listed]:
    try:
        found = list(_entries(list(_values(text))))
    except json.JSONDecodeError as error:
        raise UserError(f"the JSON is cut off or damaged at line {error.lineno}") from None
    except (RecursionError, ValueError):
        raise UserError("the JSON is nested too deeply, or holds a number that is far too long") from None
    if not any(written for written, _ in found):
        raise UserError("it holds no Spotify links, and a track cannot be found by its name alone")
    items = []
    for number, (written, title) in enumerate(found, 1):
        place = f"{source}, item {number}"
        title = re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]+", " ", title).strip()
        items.append(
            listed(place, written, title) if written else Listed(place, problem=f"{title!r} has no URI")
        )
    return items


def _values(text: str) -> Iterator[object]:
    """A file may hold several values, one on each line."""
    decoder, next_value, end = json.JSONDecoder(), re.compile(r"\S"), 0
    while start := next_value.search(text, end):
        value, end = decoder.raw_decode(text, start.start())
        yield value


def _entries(value: object) -> Iterator[tuple[str, str]]:
    """The URI and the title of each item. A track's own album and artists are not items."""
    if isinstance(value, list):
        for each in value:
            yield from [(each, "")] if isinstance(each, str) and is_spotify(each) else _entries(each)
    elif isinstance(value, dict):
        fields = {re.sub(r"[\s_]", "", key).lower(): each for key, each in value.items()}
        own = _own_entry({key: each for key, each in fields.items() if isinstance(each, str) and each})
        keys = _CONTENTS if own else [key for key in fields if not _UNWANTED.fullmatch(key)]
        inner = [entry for key in keys for entry in _entries(fields.get(key))]
        yield from inner or filter(None, [own])


def _own_entry(texts: dict[str, str]) -> tuple[str, str] | None:
    for uri_key, title_keys in _TITLE_KEYS_BY_URI_KEY.items():
        if texts.get(uri_key, "").startswith("spotify:") or is_spotify(texts.get(uri_key, "")):
            return texts[uri_key], next(filter(None, map(texts.get, title_keys)), "")
    return ("", texts["trackname"]) if "trackname" in texts else None
