"""What differs between the emulated processors. Their C code is in the folders of port/."""

import functools
import shutil
from dataclasses import dataclass

from ...errors import UserError
from ...flashing.payload import compiled_package

_compiled_once = functools.cache(compiled_package)


@dataclass(frozen=True)
class Processor:
    name: str  # also its folder in port/
    title: str
    arch: str  # as mpy-cross names it
    model: str  # the board whose install it runs
    qemu: str
    qemu_package: str  # Debian's
    machine_options: tuple[str, ...]
    icount_shift: int  # an instruction takes 2**shift ns of virtual time, which cpu.c turns back into a count
    compiler: str
    compiler_packages: str

    def firmware(self) -> dict[str, bytes]:
        """The merged and compiled files that its board gets."""
        return _compiled_once(self.model, self.arch)

    def require(self, *programs: str) -> None:
        """Raises an error that names the packages to install, if a program is missing."""
        packages = {self.qemu: self.qemu_package, self.compiler: self.compiler_packages}
        if missing := [program for program in programs if not shutil.which(program)]:
            raise UserError(
                f"the emulated {self.title} needs {' and '.join(missing)}. On Debian or Ubuntu, run: "
                f"sudo apt-get install {' '.join(packages.get(program, program) for program in missing)}"
            )


_CORTEX_M7 = Processor(
    name="cortex-m7",
    title="Cortex-M7",
    arch="armv7m",
    model="openmv-h7",
    qemu="qemu-system-arm",
    qemu_package="qemu-system-arm",
    machine_options=("-machine", "mps2-an500"),
    icount_shift=7,
    compiler="arm-none-eabi-gcc",
    compiler_packages="gcc-arm-none-eabi libnewlib-arm-none-eabi",
)
_XTENSA = Processor(
    name="xtensa",
    title="Xtensa",
    arch="xtensawin",
    model="xiao-esp32s3",
    qemu="qemu-system-xtensa",
    qemu_package="qemu-system-misc",
    machine_options=("-machine", "sim", "-cpu", "de233_fpu", "-m", "32"),
    icount_shift=5,
    compiler="xtensa-lx106-elf-gcc",
    compiler_packages="gcc-xtensa-lx106 picolibc-xtensa-lx106-elf",
)

PROCESSORS = {processor.name: processor for processor in (_CORTEX_M7, _XTENSA)}
