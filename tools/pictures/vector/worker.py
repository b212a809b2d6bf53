"""The process that draws a file: `python -m ...worker MODULE SECONDS`, with the file on stdin.

For each page it writes a line of JSON and then the pixels. A refusal is a line with the key "error".
"""

import importlib
import json
import sys
from contextlib import suppress

from ...errors import UserError
from . import deadline

MAX_MEMORY = 1_500_000_000  # bytes


def main(module: str, seconds: float) -> None:
    content = sys.stdin.buffer.read()
    _limit_memory()
    try:
        sheets = importlib.import_module(f"{__package__}.{module}").draw(content)
        while True:
            deadline.start(seconds)
            sheet = next(sheets, None)
            deadline.stop()
            if sheet is None:
                return
            _send(sheet._asdict() | {"rgba": len(sheet.rgba)}, sheet.rgba)
    except UserError as error:
        _send({"error": str(error)})
    except ImportError as error:
        _send({"error": f"the library that draws it cannot be loaded ({error})"})


def _send(header: dict[str, object], pixels: bytes = b"") -> None:
    sys.stdout.buffer.write(json.dumps(header).encode() + b"\n")
    sys.stdout.buffer.write(pixels)
    sys.stdout.buffer.flush()


def _limit_memory() -> None:
    if sys.platform == "win32":
        return
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    limit, ceiling = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY or limit > MAX_MEMORY:
        with suppress(ValueError, OSError):  # macOS may refuse
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, ceiling))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
