"""Camera drivers and pin tables."""

from spotscan.device.board import Board

from .chosen import MODEL
from .models import MODELS


def open_board() -> Board:
    """The driver for the model that this install was made for. The other drivers are not installed."""
    model = MODELS[MODEL]
    driver = __import__(__name__ + "." + model["driver"], None, None, ["Driver"])
    board: Board = driver.Driver(model)
    return board
