"""Spotify URIs: the one check that text passes before it is stored, opened or handed to a command."""

import re

from ..errors import UserError

_KINDS = "track|album|artist|playlist|show|episode|audiobook|chapter"
_USER = r"user:(?:[0-9A-Za-z._+-]|%[0-9A-Fa-f]{2}){1,128}"
# Playlists were once named through their owner.
_ITEM = re.compile(rf"(?:{_USER}:(?=playlist:))?((?:{_KINDS}):[0-9A-Za-z]{{22}})|({_USER})")
_URI = re.compile(r"(?ai)spotify:([^?#]*)(?:[?#]\S*)?")
_LINK = re.compile(
    r"(?ai)(?:https?://)?(?:open|play)\.spotify\.com/(?:intl-[a-z0-9-]+/)?(?:embed(?:-podcast)?/)?"
    r"([^?#]*?)/?(?:[?#]\S*)?"
)
_SHORT_LINK = re.compile(r"(?i)(?:https?://)?(?:spotify\.link|spotify\.app\.link|spoti\.fi)/")


def parse_uri(text: str) -> str:
    """The plain `spotify:kind:id` of a URI or a link, as people paste them."""
    pasted = text.strip().strip("<>\"'\u201c\u201d\u200b").strip()
    if uri := _URI.fullmatch(pasted):
        item = _ITEM.fullmatch(uri[1])
    elif link := _LINK.fullmatch(pasted):
        item = _ITEM.fullmatch(link[1].replace("/", ":"))
    else:
        item = None
    if item:
        return f"spotify:{item[1] or item[2]}"
    if _SHORT_LINK.match(pasted):
        raise UserError(f"{text!r} is a short link; open it in a browser and copy the address it leads to")
    raise UserError(
        f"{text!r} is not a Spotify URI or link, such as spotify:track:ID or "
        "https://open.spotify.com/album/ID with an ID of 22 letters and digits"
    )
