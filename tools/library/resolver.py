"""Finds what a scanned ref stands for, without ever stopping the scanning."""

import os
from collections.abc import Callable
from pathlib import Path

from ..errors import UserError
from .catalog import Entry, Library, default_path
from .lookup import Lookup


class Resolver:
    """Asks the library, then the look-up if there is one. Problems are passed to `report`."""

    def __init__(self, path: Path, lookup: Lookup | None, report: Callable[[str], None]) -> None:
        self._path = path
        self._lookup = lookup
        self._report = report
        self.entries: dict[int, Entry] = {}
        self._unsaved: dict[int, Entry] = {}
        self._reload()

    def resolve(self, ref: int) -> Entry | None:
        self._reload()  # the file may have been edited since the last scan
        return self.entries.get(ref) or self._unsaved.get(ref) or self._look_up(ref)

    def _reload(self) -> None:
        # A library is optional, but one that the user has named was meant to be there.
        if self._path != default_path() and not os.path.exists(self._path):
            self._report(f"the library {self._path} does not exist; check its name")
        try:
            library = Library(self._path)
        except UserError as error:  # what was read before still holds
            self._report(str(error))
            return
        self.entries = library.entries
        for problem in library.problems:
            self._report(problem)

    def _look_up(self, ref: int) -> Entry | None:
        try:
            uri = self._lookup.find(ref) if self._lookup else None
        except UserError as error:
            self._report(str(error))
            return None
        if uri is None:
            return None
        entry = Entry(ref, uri)
        try:
            with Library.edit(self._path) as library:
                library.add(entry)
        except (UserError, OSError) as error:
            self._unsaved[ref] = entry
            self._report(f"a look-up's result was not saved: {error}")
        return entry
