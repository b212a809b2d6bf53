"""Calls into each runtime, and the Cortex-M7 rig that is one of them."""

import pytest

from spotscan.tools.errors import UserError
from spotscan.tools.lab import cortex_m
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


@pytest.mark.arm
def test_the_rig_has_32_bits(runtime_named, script):
    assert runtime_named("cortex-m7").call(script, "largest_int", [()]) == [2**31 - 1]


@pytest.mark.arm
def test_the_rig_counts_instructions_exactly(runtime_named, script):
    _, one, two, three = runtime_named("cortex-m7").call(
        script, "instructions", [(1,), (100,), (200,), (300,)]
    )
    assert three - two == two - one > 100


def test_without_qemu_the_rig_names_the_package(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(UserError, match="apt-get install qemu-system-arm"):
        cortex_m.command("script.py")
