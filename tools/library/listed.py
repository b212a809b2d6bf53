"""One item of a list that a user hands to `library add`, whatever the list's format."""

import re
from contextlib import suppress
from typing import NamedTuple

from ..errors import UserError
from .numbers import looks_rounded, ref_in_cell
from .uris import TEXT_PREFIX, parse_item

# Only one real ref in 14,000 is smaller, so a smaller number is far likelier a count or an order number.
LEAST_LIKELY_REF = 10**7

_LINK_LIKE = re.compile(r"(?i)spotify[:.]\w|spoti\.fi/|://")
_LABEL = re.compile(r"(?i)^[^/]*?(?=https?://|spotify:(?!https?:)|open\.spotify\.com/)")


class Listed(NamedTuple):
    """An item, or else the problem with the line that should have named one."""

    place: str  # such as "links.txt, line 3"
    uri: str = ""
    title: str = ""
    problem: str = ""
    ref: int | None = None  # of a code that is listed by its ref alone


def listed(place: str, written: str, title: str = "", *, is_text: bool = False) -> Listed:
    if not is_text and is_ref_like(written):
        return listed_ref(place, written, title)
    try:
        return Listed(place, parse_item(TEXT_PREFIX + written if is_text else written), title)
    except UserError as error:
        return Listed(place, problem=str(error))


def listed_ref(place: str, written: str, title: str = "") -> Listed:
    """What such a code stands for is unknown, so its item is the text of its own digits."""
    try:
        ref = ref_in_cell(written.strip())
    except UserError as error:
        return Listed(place, problem=str(error))
    if looks_rounded(ref):
        return Listed(place, problem=f"{ref} looks rounded by a spreadsheet; format the column as text")
    return Listed(place, str(ref), title, ref=ref)


def is_ref_like(written: str) -> bool:
    """Whether it is meant as a ref, even one that a spreadsheet has rounded."""
    with suppress(UserError):
        return ref_in_cell(written.strip()) >= LEAST_LIKELY_REF
    return re.fullmatch(r"(?i)\d([.,]\d+)?e\+?1[01]", written.strip()) is not None


def words_of(text: str) -> list[str]:
    return [word.strip(".!?'") for word in re.findall(r"[^\s,;|\"<>()\[\]\u2018-\u201f\u3001-\u3011]+", text)]


def links_in(text: str) -> list[str]:
    """The words that are meant as links, to Spotify or elsewhere, without any label such as "Song:"."""
    words = words_of(text) if _LINK_LIKE.search(text) else []
    return [_LABEL.sub("", word) for word in words if _LINK_LIKE.search(word)]
