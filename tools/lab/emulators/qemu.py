"""The command line that starts QEMU."""

from .building import built_micropython
from .processors import Processor

MAX_HEAP_BYTES = 16 << 20


def command(processor: Processor, script: str, heap_bytes: int = 256 << 10) -> list[str]:
    """The command line that runs a script, which imports from the working folder.

    Its status is 1 after an exception, and 4 after a CPU fault. The first call builds MicroPython.
    """
    if not 0 < heap_bytes <= MAX_HEAP_BYTES:
        raise ValueError(f"the heap must be from 1 to {MAX_HEAP_BYTES} bytes, not {heap_bytes}")
    processor.require(processor.qemu)
    arguments = f"{heap_bytes} {script}".replace(",", ",,")
    return [
        processor.qemu,
        *processor.machine_options,
        *("-kernel", str(built_micropython(processor))),
        *("-display", "none", "-monitor", "none", "-serial", "none", "-nic", "none"),
        *("-icount", f"shift={processor.icount_shift},align=off,sleep=off"),
        *("-semihosting-config", f"enable=on,target=native,arg={arguments}"),
    ]
