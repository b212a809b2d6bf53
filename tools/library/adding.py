"""Adds items to the library. Each download is saved at once, so a run that is cut short loses none."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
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
    """Changes that need no request are saved together, before the next request or by `save`."""

    def __init__(self, path: Path, report: Callable[[str], None], *, replace: bool) -> None:
        self._path = path
        self._report = report
        self._replace = replace
        self._library = Library(path)
        self._unsaved: ExitStack | None = None  # holds the library's lock

    def add(self, uri: str, title: str = "", ref: int | None = None) -> Entry:
        """Downloads a Spotify item's code and title, unless `ref` is given. Text gets a ref of its own."""
        if ref is None and is_spotify(uri):
            ref = self._download_ref(uri)
            title = (
                title or self._library.title_of(uri) or self._title_of_bare(ref) or self._download_title(uri)
            )
        before = dict(self._library.entries)
        entry = self._store(uri, title, ref)
        self.save()
        if (old := before.get(entry.ref)) and old.uri == uri and old.title not in ("", entry.title):
            self._report(f"the title {entry.title!r} replaces {old.title!r}")
        return entry

    def complete(self, uri: str, title: str = "", ref: int | None = None) -> Entry:
        """Like `add`, but fetches only what the library lacks, and keeps a title that it has.

        `ref` is that of a code that is listed without its item.
        """
        known = self._library.entry_for(uri) if ref is None else self._library.entries.get(ref)
        if known and known.title:
            return known
        if known:
            uri, ref = known.uri, known.ref
        title = self._library.title_of(uri) or title
        is_download = is_spotify(uri) and (ref is None or not title)
        if is_download:
            ref = self._download_ref(uri) if ref is None else ref
            title = self._title_of_bare(ref) or title or self._download_title(uri)
        entry = known if known and not title else self._store(uri, title, ref)
        if is_download:
            self.save()
        return entry

    def retitle(self, entry: Entry, title: str) -> Entry:
        return self._store(entry.uri, title, entry.ref)

    def save(self) -> None:
        unsaved, self._unsaved = self._unsaved, None
        if unsaved:
            unsaved.close()

    def _store(self, uri: str, title: str, ref: int | None) -> Entry:
        with ExitStack() as edit:
            if self._unsaved is None:
                self._library = edit.enter_context(Library.edit(self._path))
            if ref is None:
                known = self._library.entry_for(uri)
                ref = known.ref if known else self._library.pick_ref(uri)
            try:
                entry = self._library.add(Entry(ref, uri, title), replace=self._replace)
            except RefTaken as error:
                raise ItemFailed(str(error)) from error
            self._unsaved = self._unsaved or edit.pop_all()
        return entry

    def _title_of_bare(self, ref: int) -> str:
        """The title of a ref that was listed alone."""
        return self._library.title_of(str(ref))

    def _download_title(self, uri: str) -> str:
        self.save()
        return self._titles.find(uri)

    def _download_ref(self, uri: str) -> int:
        self.save()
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
