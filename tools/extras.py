"""The optional parts of an install, which pyproject.toml declares as extras."""

import importlib.util
import os
import shlex
import subprocess
import sys

from .errors import UserError

# Each extra's packages, as pip knows them, with the module that each one brings.
EXTRAS = {
    "models": {"ezdxf": "ezdxf", "lxml": "lxml", "networkx": "networkx", "trimesh": "trimesh"},
    "video": {"av": "av"},
}


def is_installed(extra: str) -> bool:
    return all(map(importlib.util.find_spec, EXTRAS[extra].values()))


def require(extra: str, purpose: str) -> None:
    """Raises UserError unless the extra is installed. `purpose` starts the message, as in "reading STL"."""
    if not is_installed(extra):
        raise UserError(
            f"{purpose} needs spotscan's extra '{extra}', which is not installed; "
            f"this command adds all the extras:\n{_install_command()}"
        )


def _install_command() -> str:
    """It names the packages, because spotscan is on no index and its source may be gone."""
    packages = sorted(package for packages in EXTRAS.values() for package in packages)
    return module_command("pip", "install", *packages)


def module_command(module: str, *words: str) -> str:
    """A line for the user to type. It names this Python, since pipx puts no dependency on the PATH."""
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join([sys.executable, "-m", module, *words])
