"""The model of board that this install is for. An install gets this file with the values written out."""

from .models import MODELS

NAME = "virtual"
MODEL = MODELS[NAME]
FEATURES: list[str] = []  # the optional ones that are installed
ABSENT_FEATURES: dict[str, str] = {}  # the others, each with the reason
CARD_FEATURES: list[str] = []  # those of the installed ones that are on an SD card
CARD_FILE = ""  # one of their files
