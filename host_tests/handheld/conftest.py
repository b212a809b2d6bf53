from host_tests.device.conftest import play  # noqa: F401
