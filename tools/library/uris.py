"""What a code can stand for: a Spotify URI, or the user's own text. Each is checked before it is stored."""

import re

from ..errors import UserError

TEXT_PREFIX = "text:"  # marks the user's own text, so that a mistyped link is never taken for it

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
    if pasted.startswith("spotify:local:"):
        raise UserError(f"{text!r} is a file on someone's own computer, so Spotify has no code for it")
    raise UserError(
        f"{text!r} is not a Spotify URI or link, such as spotify:track:ID or "
        "https://open.spotify.com/album/ID with an ID of 22 letters and digits"
    )


def is_spotify(item: str) -> bool:
    try:
        parse_uri(item)
    except UserError:
        return False
    return True


def parse_text(text: str) -> str:
    """Checks the text of a card that stands for something outside Spotify."""
    text = text.strip()
    if not text:
        raise UserError("the card's text is empty")
    if re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", text):
        raise UserError(f"{text!r} holds a control character, or bytes that are not valid text")
    if text.startswith("-"):
        raise UserError(f"{text!r} starts with '-', so a command would take it for an option")
    if is_spotify(text):
        raise UserError(f"{text!r} is a Spotify item, so add it as a link and not as text")
    return text


def parse_item(written: str) -> str:
    """The plain URI of a Spotify link, or the text that follows `text:`."""
    written = written.strip()
    if written.lower().startswith(TEXT_PREFIX):
        return parse_text(written[len(TEXT_PREFIX) :])
    return parse_uri(written)


def format_item(item: str) -> str:
    """The form that `parse_item` reads back."""
    return item if is_spotify(item) else TEXT_PREFIX + item


def link_to(uri: str) -> str:
    return "https://open.spotify.com/" + uri.removeprefix("spotify:").replace(":", "/")
