"""Which of `models.MODELS` this install is for. An install for a real board has its own copy."""

MODEL = "virtual"
