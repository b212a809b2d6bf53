import functools

import pytest

from host_tests.device import rig


@pytest.fixture
def play(tmp_path):
    return functools.partial(rig.play, tmp_path)
