"""Starts QEMU."""

from .image import image, require

MAX_HEAP_BYTES = 16 << 20


def command(script: str, heap_bytes: int = 256 << 10) -> list[str]:
    """The command line that runs a script, which imports from the working folder.

    Its status is 1 after an exception, and 4 after a CPU fault. The first call builds MicroPython.
    """
    if not 0 < heap_bytes <= MAX_HEAP_BYTES:
        raise ValueError(f"the heap must be from 1 to {MAX_HEAP_BYTES} bytes, not {heap_bytes}")
    require("qemu-system-arm")
    arguments = f"{heap_bytes} {script}".replace(",", ",,")
    return [
        "qemu-system-arm",
        *("-machine", "mps2-an500", "-kernel", str(image())),
        *("-display", "none", "-monitor", "none", "-serial", "none", "-nic", "none"),
        # Virtual time then advances by the instruction, and port/main.c reads it back as a count.
        *("-icount", "shift=7,align=off,sleep=off"),
        *("-semihosting-config", f"enable=on,target=native,arg={arguments}"),
    ]
