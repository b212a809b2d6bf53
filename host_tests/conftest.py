"""Settings and fixtures for the whole suite."""

import functools

import pytest
from hypothesis import HealthCheck, settings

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


@pytest.fixture(scope="session")
def runtime_named(tmp_path_factory):
    """Gives a runtime with the firmware installed, by its name."""
    return functools.cache(lambda name: Runtime(name, tmp_path_factory.mktemp(name)))


@pytest.fixture(
    params=[pytest.param(name, marks=[pytest.mark.arm] * (name == "cortex-m7")) for name in RUNTIMES]
)
def each_runtime(request, runtime_named):
    """Runs a test on CPython and desktop MicroPython, and under `make test-arm` on the Cortex-M7."""
    return runtime_named(request.param)
