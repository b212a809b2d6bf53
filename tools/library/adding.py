"""Adds items to the library. Each is saved at once, so that a run that is cut short loses nothing."""

from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path

from ..errors import UserError
from ..pictures.finding import search_pages
from ..pictures.page import Page
from .catalog import Entry, Library, RefTaken
from .services import Codes, Titles
from .uris import is_spotify


class ItemFailed(UserError):
    """One item could not be added, but the next may well be."""


class Adder:
    def __init__(self, path: Path, report: Callable[[str], None], *, replace: bool) -> None:
        self._path = path
        self._report = report
        self._replace = replace

    def add(self, uri: str, title: str = "", ref: int | None = None) -> Entry:
        """Downloads a Spotify item's code and title, unless `ref` is given. Text gets a ref of its own."""
        if ref is None and is_spotify(uri):
            known_title = Library(self._path).title_of(uri)
            ref = self._download_ref(uri)
            title = title or known_title or self._titles.find(uri)
        with Library.edit(self._path) as library:
            if ref is None:
                known = library.entry_for(uri)
                ref = known.ref if known else library.pick_ref(uri)
            try:
                library.add(Entry(ref, uri, title), replace=self._replace)
            except RefTaken as error:
                raise ItemFailed(str(error)) from error
        return Library(self._path).entries[ref]

    def complete(self, uri: str, title: str = "") -> Entry:
        """Like `add`, but fetches only what the library lacks, and keeps a title that it has."""
        library = Library(self._path)
        known = library.entry_for(uri)
        if known is None:
            return self.add(uri, library.title_of(uri) or title)
        if known.title:
            return known
        if not title and is_spotify(uri):
            title = self._titles.find(uri)
        return self.add(uri, title, known.ref) if title else known

    def _download_ref(self, uri: str) -> int:
        codes = self._codes
        try:
            return only_ref([Page(codes.download(uri))], "the downloaded picture")
        except UserError as error:
            if codes.has_given_up:
                raise
            raise ItemFailed(str(error)) from error

    # Made on first use, so that offline work does not depend on the services' address.
    @cached_property
    def _codes(self) -> Codes:
        return Codes(self._report)

    @cached_property
    def _titles(self) -> Titles:
        return Titles(self._report)


def only_ref(pages: Iterable[Page], name: str) -> int:
    refs = sorted({code.ref for _, codes in search_pages(pages) for code in codes})
    if not refs:
        raise UserError(f"no code was found in {name}")
    if len(refs) > 1:
        raise UserError(f"{name} has several codes; choose one with --ref: {', '.join(map(str, refs))}")
    return refs[0]
