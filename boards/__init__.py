"""Camera drivers, and the tables of boards and sensors."""

import os

from .chosen import ABSENT_FEATURES, CARD_FEATURES, CARD_FILE, FEATURES, MODEL

TYPE_CHECKING = False

if TYPE_CHECKING:
    from spotscan.device.board import Board


def open_board() -> "Board":
    """The driver for the model that this install was made for. The other drivers are not installed."""
    driver = __import__(__name__ + "." + MODEL["driver"], None, None, ["Driver"])
    board: Board = driver.Driver(MODEL)
    board.absent_features = dict(board.absent_features, **ABSENT_FEATURES)
    board.card_features = CARD_FEATURES
    if CARD_FILE and not _exists(CARD_FILE):
        for name in CARD_FEATURES:
            board.absent_features[name] = "it is on the SD card that was in at the install; put that back"
    board.features = [name for name in FEATURES if name not in board.absent_features]
    return board


def _exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True
