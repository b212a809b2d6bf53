import os
import shutil

import pytest

from host_tests.home_assistant.home import PYTHON_VARIABLE, Home
from host_tests.home_assistant.mosquitto import PROGRAM, Mosquitto


@pytest.fixture
def broker(tmp_path):
    if not (PROGRAM and shutil.which("mosquitto_sub")):
        pytest.skip("needs Debian's mosquitto and mosquitto-clients")
    with Mosquitto(tmp_path) as broker:
        yield broker


@pytest.fixture
def home(tmp_path, broker):
    if not os.environ.get(PYTHON_VARIABLE):
        pytest.fail(f"run `make test-home-assistant`, or set {PYTHON_VARIABLE}")
    with Home(tmp_path, broker) as home:
        yield home
