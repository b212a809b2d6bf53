"""The table about memory and code size."""

from .context import Bench
from .machine_code import firmware_machine_code
from .markdown import table


def memory(bench: Bench) -> str:
    (heap,) = bench.probe("resident", bench.shots("aimed", 1))
    rows = [["Resident heap on the Cortex-M7, code included", heap]]
    for name, label in ("empty", "an empty frame"), ("lookalike", "a look-alike"), ("aimed", "a code"):
        scans = bench.scan(bench.shots(name, bench.share(2)))
        rows.append([f"Most garbage from {label}", max(scan.garbage for scan in scans)])
    for arch, label in ("xtensawin", "Xtensa"), ("armv7m", "Thumb"):
        rows.append([f"{label} machine code", firmware_machine_code(bench.folder / arch, arch)])
    return table("Memory", ("Item", "Bytes"), [[label, f"{size:,}"] for label, size in rows])
