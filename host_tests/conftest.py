"""Settings and fixtures for the whole suite."""

import functools
import signal

import pytest
from hypothesis import HealthCheck, settings

from spotscan.tools.lab.emulators import PROCESSORS
from spotscan.tools.lab.runtimes import RUNTIMES, Runtime

# Every run draws the same examples, and none fails for being slow on a busy machine.
settings.register_profile(
    "quick",
    max_examples=50,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
# For a longer hunt with new examples: pytest --hypothesis-profile=thorough
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=2000, derandomize=False)
settings.load_profile("quick")


def pytest_configure(config):
    config.addinivalue_line("markers", "xtensa: needs the emulated Xtensa (make test-xtensa)")
    keep_ignored_signals_from_children()


def keep_ignored_signals_from_children():
    """A background job or nohup ignores some. A child would inherit that, but not a handler."""
    for number in signal.Signals:
        if number.name in ("SIGINT", "SIGHUP", "SIGTERM") and signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


def pytest_generate_tests(metafunc):
    """`make test` leaves out what is marked `arm`, so both emulators carry that marker."""
    marks = {"cortex-m7": [pytest.mark.arm], "xtensa": [pytest.mark.arm, pytest.mark.xtensa]}
    for fixture, names in ("each_runtime", RUNTIMES), ("each_emulator", PROCESSORS):
        if fixture in metafunc.fixturenames:
            choices = [pytest.param(name, marks=marks.get(name, [])) for name in names]
            metafunc.parametrize(fixture, choices, indirect=True)


@pytest.fixture(scope="session")
def runtime_named(tmp_path_factory):
    """Gives a runtime with the firmware installed, by its name."""
    return functools.cache(lambda name: Runtime(name, tmp_path_factory.mktemp(name)))


@pytest.fixture
def each_runtime(request, runtime_named):
    """Runs a test on CPython and desktop MicroPython, and under `make test-emulators` on both emulators."""
    return runtime_named(request.param)


@pytest.fixture
def each_emulator(request, runtime_named):
    """Runs a test on the Cortex-M7 and on the Xtensa, under `make test-emulators`."""
    return runtime_named(request.param)
