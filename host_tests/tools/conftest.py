"""Fixtures for trying the `spotscan` command as a user would, away from the user's own files."""

import os
from typing import NamedTuple

import pytest

from host_tests.tools.library.spotify import Spotify
from host_tests.tools.stand_ins import Port, WebServer
from spotscan.tools.cli.dispatch import main
from spotscan.tools.library import catalog, lookup, services

_ADDRESS_VARIABLES = (lookup.ADDRESS_VARIABLE, services.ADDRESS_VARIABLE)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty working folder with the library in it, no token, and web addresses that are refused."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(catalog.PATH_VARIABLE, str(tmp_path / "library.csv"))
    monkeypatch.delenv(lookup.TOKEN_VARIABLE, raising=False)
    for variable in _ADDRESS_VARIABLES:
        monkeypatch.setenv(variable, "nowhere")
    return tmp_path


@pytest.fixture
def spotscan(home, capsys):
    """Runs the command in this process."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as end:
            status = end.code
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def web_server(home, monkeypatch):
    """Stands in for both of Spotify's services, on the loopback interface."""
    with WebServer() as server:
        for variable in _ADDRESS_VARIABLES:
            monkeypatch.setenv(variable, server.address)
        yield server


@pytest.fixture
def spotify(home, monkeypatch):
    """Serves each item's code and title on the loopback interface. Requests are not spaced out."""
    with Spotify() as server:
        monkeypatch.setenv(services.ADDRESS_VARIABLE, server.address)
        monkeypatch.setattr(services, "GAP_SECONDS", 0)
        yield server


@pytest.fixture
def port(home):
    if os.name != "posix":
        pytest.skip("needs a pty")
    with Port(home / "port") as port:
        yield port
