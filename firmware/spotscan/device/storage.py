"""Puts the settings and the stored scans where the board keeps them, and finds them after a power cut.

Flash memory is erased a block at a time, and on FAT each write to a file also erases the block that lists
the file. So a board may name folders that keep these writes away from `main.py`, and two for each file.
"""

import os

from ..viper import TYPE_CHECKING, const
from .files import size_of, write_at
from .settings_file import SettingsFile
from .store import Store

if TYPE_CHECKING:
    from .board import Board

_PADDING = "spotscan.pad"
_ERASE_BLOCK = const(4096)  # bytes
_LEADING_BLOCKS = const(32)  # they also fill the gaps that removed files have left


class Storage:
    def __init__(self, board: "Board") -> None:
        self._board = board
        self.settings_file = SettingsFile(board.folder)
        self.store = Store(board.folder)
        self.store_risk = board.root_store_risk
        # The list of titles, and a new one while it arrives.
        self.list_paths = [board.store_folders[0] + name for name in ("spotscan.lst", "spotscan.new")]

    def open(self) -> None:
        """Makes what is missing, and takes in the files that it finds in the root of the flash.

        If the folders cannot be made, the files stay in the root.
        """
        board, root_settings, root_store = self._board, self.settings_file, self.store
        root_settings.finish_journal()
        if board.store_folders != [board.folder]:
            self._make_folders()
            self.settings_file = SettingsFile(*board.settings_folders)
            self.store, self.store_risk = Store(*board.store_folders), ""
            self.settings_file.recover()
            self.store.recover()
            try:
                if self.settings_file.paths != root_settings.paths:
                    self.settings_file.move_in(root_settings)
            finally:
                self.store.move_in(root_store)
        # A PC that has the disk mounted would not know of a file made later, and could write over it.
        if board.is_usb_drive:
            self.settings_file.prepare()

    def _make_folders(self) -> None:
        """Each folder is made with its files and then padding, so that it shares no block with another."""
        board = self._board
        blocks = _LEADING_BLOCKS
        has_copies = len(board.store_folders) > 1
        for folder in board.store_folders:
            if size_of(folder[:-1]) < 0:
                if has_copies:
                    self._pad(blocks)
                os.mkdir(folder[:-1])
                if has_copies:
                    SettingsFile(folder).prepare()
                Store(folder).prepare()
            blocks += 1
        if has_copies:
            self._pad(blocks)

    def _pad(self, blocks: int) -> None:
        path = self._board.folder + _PADDING
        present = max(0, size_of(path)) // _ERASE_BLOCK
        if present < blocks:
            write_at(path, present * _ERASE_BLOCK, *([bytes(_ERASE_BLOCK)] * (blocks - present)))
