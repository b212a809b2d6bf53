"""Paper sizes, in millimetres."""

from typing import NamedTuple


class Paper(NamedTuple):
    width: float
    height: float


PAPERS = {"a4": Paper(210, 297), "letter": Paper(215.9, 279.4)}
