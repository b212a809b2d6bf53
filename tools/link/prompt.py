"""A board that is at MicroPython's prompt: how to recognise it, ask it why, and start its scanner."""

import re

LEAVE_RAW_REPL = b"\x02"  # Ctrl-B. The raw REPL, where mpremote works, shows no prompt and no echo.
RESET = b"import machine; machine.reset()\r\n"  # OpenMV runs main.py after no other kind of reset

_CANCEL = b"\x03"  # Ctrl-C
_PROMPTS = (">>> ", "... ", "=== ")  # the usual one, inside a statement, and in paste mode
_IS_INSTALLED = '"main.py" in os.listdir() and b"spotscan" in open("main.py", "rb").read()'


def is_prompt(line: str) -> bool:
    return line.startswith(_PROMPTS)


def installation_question(prompt_line: str, word: str) -> bytes:
    """Python that changes nothing on the board. `word` tells its answer from an older one."""
    cancel = b"" if prompt_line.startswith(_PROMPTS[0]) else _CANCEL
    return cancel + f'\r\nimport os; print("# installed {word}", {_IS_INSTALLED})\r\n'.encode()


def installation_answer(line: str, word: str) -> bool | None:
    """Whether the board would start spotscan at a reset, or None if the line is not the answer."""
    answer = re.fullmatch(f"# installed {word} (True|False)", line)
    return answer[1] == "True" if answer else None
