"""The lamp that lights the code."""

from ..viper import TYPE_CHECKING

if TYPE_CHECKING:
    from .board import Board


class Lamp:
    def __init__(self, board: "Board") -> None:
        self._board = board
        self.is_lit = False

    def switch(self, on: bool) -> bool:
        """Returns whether that was a change."""
        if on == self.is_lit:
            return False
        self.is_lit = on
        self._board.switch("lamp", on)
        return True
