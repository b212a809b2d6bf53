"""Calls into each runtime, and the emulators that are two of them."""

import zlib
from pathlib import Path

import pytest

from spotscan.tools.cli.dispatch import main
from spotscan.tools.errors import UserError
from spotscan.tools.lab import emulators
from spotscan.tools.lab.runtimes import RemoteError

SCRIPT = """
import sys, time

def echo(buffer, extra):
    print("chatter")
    return list(buffer), extra

def invert(number):
    return 1 // number

def leave():
    sys.exit(0)

def largest_int():
    return sys.maxsize

def files_loaded():
    import spotscan
    return {name: open(name, "rb").read() for name in [module.__file__ for module in sys.modules.values()]}

def survivors(count):
    import gc
    kept = [[n] for n in range(count)]
    for _ in range(50):
        bytearray(100_000)
    gc.collect()
    return sum(cell[0] for cell in kept)

def load_unaligned():
    exec("@micropython.viper\\ndef load(b) -> int:\\n return ptr32(int(ptr8(b)) + 1)[0]\\nload(bytearray(8))")

def instructions(loops):
    start = time.ticks_cpu()
    for _ in range(loops):
        pass
    return time.ticks_diff(time.ticks_cpu(), start)
"""


@pytest.fixture
def script(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    return tmp_path / "script.py"


def test_buffers_and_literals_make_the_round_trip(each_runtime, script):
    calls = [(b"\n\xff\0", 2**40), (b"", None), ([1], {"a": (1, "b")})]
    assert each_runtime.call(script, "echo", calls) == [(list(first), extra) for first, extra in calls]


def test_an_exception_comes_back_with_the_call_that_raised_it(each_runtime, script):
    with pytest.raises(RemoteError, match=r"(?s)call 1 with status 1.*ZeroDivisionError"):
        each_runtime.call(script, "invert", [(1,), (0,)])


def test_a_quiet_exit_is_not_a_success(each_runtime, script):
    with pytest.raises(RemoteError, match="call 0 with status 0"):
        each_runtime.call(script, "leave", [()])


def shipped(file):
    """Where a module is deflated, its .mpy file is only a stub."""
    deflated = file.with_suffix(".mpz")
    return zlib.decompress(deflated.read_bytes()) if deflated.exists() else file.read_bytes()


def test_an_emulator_loads_the_very_files_that_a_board_gets(each_emulator, script, tmp_path):
    model = {"cortex-m7": "openmv-h7", "xtensa": "esp32-cam"}[each_emulator.name]
    assert main(["dist", model, "--output", str(tmp_path)]) == 0
    [loaded] = each_emulator.call(script, "files_loaded", [()])
    del loaded[script.name]
    assert "spotscan/vision/__init__.mpy" in loaded
    assert [name for name in loaded if loaded[name] != shipped(tmp_path / model / "lib" / name)] == []


def test_an_emulator_has_32_bits(each_emulator, script):
    assert each_emulator.call(script, "largest_int", [()]) == [2**31 - 1]


def test_an_emulator_counts_instructions_exactly(each_emulator, script):
    _, one, two, three = each_emulator.call(script, "instructions", [(1,), (100,), (200,), (300,)])
    assert three - two == two - one > 100


def test_an_emulator_collects_garbage_and_keeps_what_is_in_use(each_emulator, script):
    assert each_emulator.call(script, "survivors", [(1000,)]) == [sum(range(1000))]


@pytest.mark.arm
@pytest.mark.xtensa
def test_the_xtensa_faults_on_an_unaligned_load_as_an_esp32_does(runtime_named, script):
    with pytest.raises(RemoteError, match=r"(?s)status 4.*unaligned access"):
        runtime_named("xtensa").call(script, "load_unaligned", [()])


@pytest.mark.parametrize(
    ("name", "package"), [("cortex-m7", "qemu-system-arm"), ("xtensa", "qemu-system-misc")]
)
def test_without_qemu_the_error_names_the_package(monkeypatch, tmp_path, name, package):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(UserError, match=f"apt-get install {package}"):
        emulators.command(emulators.PROCESSORS[name], "script.py")


@pytest.mark.parametrize("processor", emulators.PROCESSORS.values(), ids=emulators.PROCESSORS)
def test_ci_installs_every_package_that_an_emulator_needs(processor):
    words = (Path(__file__).parents[3] / ".ci" / "run").read_text().split()
    assert {processor.qemu_package, *processor.compiler_packages.split()} <= set(words)
