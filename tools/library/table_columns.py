"""Finds a table's columns of items and of titles. Exports are translated, so content counts before names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import UserError
from .listed import Listed, is_ref_like, links_in, listed, listed_ref
from .numbers import whole_numbers
from .uris import TEXT_PREFIX

# Names are compared in lower case, with only their letters and digits.
_URI_NAMES = ("trackuri", "spotifyuri")
_ID_NAME = re.compile(r"(?:spotify)?(track|song|episode|album|playlist|show|artist|)(?:spotify)?ids?")
_LINK_NAMES = (*_URI_NAMES, "uri", "url", "link")
_REF_NAME = re.compile(r"(spotify|media)?(ref|reference|code)s?")
_OTHER_NUMBERS_NAME = re.compile(r".*(order|invoice|phone|mobile|tracking|sku|date|id$).*|tel")
_TRACK_TITLE_NAMES = ("trackname", "tracktitle", "songname", "songtitle")
_NO_TRACK_NAME = re.compile("artist|album|addedby|owner|user")

_ID = re.compile(r"[0-9A-Za-z]{22}")
_SPOTIFY_LINK = re.compile(r"(?i)spotify:\w|(open|play)\.spotify\.com/|spotify(\.app)?\.link/|spoti\.fi/")
_KIND = re.compile(r"[:/](track|episode|local|album|playlist|artist)[:/]")
# An export also has columns for each track's album and artists, which rank below it.
_RANKS = {"artist": 1, "album": 2, "playlist": 2, "show": 2}
_TRACK_RANK = 3


class Choice(NamedTuple):
    """The columns that the user has named, by their headings or by their numbers."""

    items: str | None = None
    titles: str | None = None


NO_CHOICE = Choice()


def is_spotify_link(cell: str) -> bool:
    return _SPOTIFY_LINK.search(cell) is not None


def is_bare_id(cell: str) -> bool:
    return bool(_ID.fullmatch(cell)) and not cell.istitle()  # a heading may be a word of 22 letters


def holds_item(cell: str) -> bool:
    return is_spotify_link(cell) or is_bare_id(cell) or is_ref_like(cell)


def is_header(cells: Sequence[str], choice: Choice = NO_CHOICE) -> bool:
    """Whether the row has a name that only a header has."""
    wanted = [_plain(name) for name in choice if name and not name.isdecimal()]
    known = (*_URI_NAMES, *_TRACK_TITLE_NAMES, *wanted)
    has_name = any(name in known or _ID_NAME.fullmatch(name) for name in map(_plain, cells) if name != "id")
    return has_name and not any(map(holds_item, cells))


class Columns:
    """Raises UserError if the table has no column of items, or lacks one that the user has named."""

    def __init__(self, header: Sequence[str], rows: Sequence[Sequence[str]], choice: Choice) -> None:
        width = max(map(len, [header, *rows]))
        self._headings = [_cell(header, index) for index in range(width)]
        self._names = [_plain(heading) for heading in self._headings]
        self._cells = [[cell for row in rows if (cell := _cell(row, index))] for index in range(width)]
        self._is_chosen = choice.items is not None
        titles = None if choice.titles is None else self._named(choice.titles)
        self._refs = self._ref_columns(titles)
        self._items = self._item_column() if choice.items is None else self._named(choice.items)
        self._titles = self._title_column() if titles is None else titles

    def items(self, place: str, row: Sequence[str]) -> list[Listed]:
        written, title = _cell(row, self._items), _cell(row, self._titles)
        if not written and len(self._refs) == 1 and not self._is_chosen:
            written = _cell(row, self._refs[0])
        if not written:
            return [Listed(place, problem="it has no URI")]
        if _ID.fullmatch(written):
            return [listed(place, f"spotify:{self._kind_of_id(row)}:{written}", title)]
        if self._is_chosen and whole_numbers(written):
            return [listed_ref(place, written, title)]
        links = [] if written.lower().startswith((TEXT_PREFIX, "spotify:local:")) else links_in(written)
        return [listed(place, each, title) for each in links or [written]]

    def _named(self, wanted: str) -> int:
        for names, name in ((self._headings, wanted.strip()), (self._names, _plain(wanted))):
            if name and name in names:
                return names.index(name)
        if re.fullmatch("[0-9]{1,4}", wanted) and 1 <= int(wanted) <= len(self._names):
            return int(wanted) - 1
        headings = ", ".join(map(repr, filter(None, self._headings)))
        advice = (
            f"its columns are {headings}" if headings else "it has no header, so give the column's number"
        )
        raise UserError(f"it has no column {wanted!r}; {advice}")

    def _item_column(self) -> int:
        for name in _URI_NAMES:
            if name in self._names and self._cells[self._names.index(name)]:
                return self._names.index(name)
        ranks = [
            [rank for cell in cells if (rank := self._rank(index, cell))]
            for index, cells in enumerate(self._cells)
        ]
        filled = [index for index, each in enumerate(ranks) if each]
        # A note may hold a stray link. An export's tracks come first, even where most of them are missing.
        likely = [index for index in filled if 2 * len(ranks[index]) > max(map(len, ranks))]
        likely += [index for index in filled[:1] if "://" not in self._cells[index][0]]
        if likely:
            best = max(likely, key=lambda index: (max(ranks[index]), len(ranks[index])))
            has_users = any(cell.startswith("spotify:user:") for cells in self._cells for cell in cells)
            if max(ranks[best]) == _TRACK_RANK or not (has_users or "trackname" in self._names):
                return best
        elif len(self._refs) == 1:
            return self._refs[0]
        elif self._refs:
            columns = " and ".join(repr(self._headings[index] or str(index + 1)) for index in self._refs)
            raise UserError(f"the columns {columns} could each hold refs; name the right one with --column")
        for index, cells in enumerate(self._cells):
            if cells and all(map(_ID.fullmatch, cells)) and not _NO_TRACK_NAME.search(self._names[index]):
                raise UserError(
                    f"nothing says what the IDs in column {index + 1} stand for; "
                    f"if they are tracks, add --column {index + 1}"
                )
        raise UserError(
            "no column holds the Spotify links, IDs or refs of its rows, and a track cannot be found by its "
            "name alone; if there is such a column, name it with --column"
        )

    def _rank(self, index: int, cell: str) -> int:
        """How likely a cell is to be its row's item. It is 0 for the user who added a track."""
        if is_spotify_link(cell):
            kind = _KIND.search(cell)
            is_user = "spotify:user:" in cell or self._names[index] in ("addedby", "owner")
            return _RANKS.get(kind[1], _TRACK_RANK) if kind else int(not is_user)
        if _ID.fullmatch(cell) and self._names[index] in _LINK_NAMES:
            return _TRACK_RANK
        named = _ID.fullmatch(cell) and _ID_NAME.fullmatch(self._names[index])
        return _RANKS.get(named[1], _TRACK_RANK) if named else int(cell.lower().startswith(TEXT_PREFIX))

    def _kind_of_id(self, row: Sequence[str]) -> str:
        named = _ID_NAME.fullmatch(self._names[self._items])
        if named and named[1]:
            return named[1].replace("song", "track")
        # In TuneMyMusic's exports, the type "Playlist" means a track of a playlist.
        stated = _cell(row, self._first_of("type")).lower()
        return stated if stated in ("album", "artist", "episode", "show") else "track"

    def _ref_columns(self, titles: int | None) -> list[int]:
        """Nine in ten refs have 11 or 12 digits. Other numbers count only under a heading such as "Ref"."""
        named, unnamed = [], []
        for index, cells in enumerate(self._cells):
            refs = list(filter(is_ref_like, cells))
            if index == titles or 2 * len(refs) <= len(cells):
                continue
            if _REF_NAME.fullmatch(self._names[index]):
                named.append(index)
            elif not _OTHER_NUMBERS_NAME.fullmatch(self._names[index]):
                unnamed += [index] * any(number >= 10**10 for ref in refs for number in whole_numbers(ref))
        has_links = any(is_spotify_link(cell) for cells in self._cells for cell in cells)
        return named if has_links or (named and not unnamed) else named + unnamed

    def _title_column(self) -> int | None:
        name = self._names[self._items]
        if kind := re.search("album|artist|playlist|show|episode", name):
            return self._first_of(f"{kind[0]}name", f"{kind[0]}title", kind[0], "title", "name")
        # Beside an artist, these are the track's name. In a shop's sheet, "Name" is the buyer's.
        vague = ("name", "track", "song") if any("artist" in each for each in self._names) else ()
        known = self._first_of(*_TRACK_TITLE_NAMES, "title", *vague)
        return self._items + 1 if known is None and self._is_title_next() else known

    def _is_title_next(self) -> bool:
        """It is in every translation of Exportify, which has further columns of URIs after it."""
        following = self._cells[self._items + 1 :]
        if not following or any(map(holds_item, following[0])):
            return False
        if re.search("artist|album", self._names[self._items + 1]):
            return False
        if any(is_spotify_link(cell) for cells in following for cell in cells):
            return True
        is_translated = self._items == 0 and self._names[0] not in _LINK_NAMES
        return is_translated and self._items not in self._refs and not all(map(whole_numbers, following[0]))

    def _first_of(self, *names: str) -> int | None:
        return next((self._names.index(name) for name in names if name in self._names), None)


def _cell(row: Sequence[str], index: int | None) -> str:
    return row[index] if index is not None and index < len(row) else ""


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading).lower()
