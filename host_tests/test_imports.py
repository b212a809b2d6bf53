"""No module of firmware/, boards/ or tools/ depends on itself by way of others."""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from spotscan.silhouette import profile
from spotscan.vision import bar, kin, locate, sampling

ROOT = Path(__file__).parents[1]
PACKAGES = {"firmware": (), "boards": ("spotscan", "boards"), "tools": ("spotscan", "tools")}


def project_sources():
    """Each file's text by its dotted name, in which a package's own file ends in `.__init__`."""
    return {
        ".".join((*package, *file.relative_to(ROOT / folder).with_suffix("").parts)): file.read_text("utf-8")
        for folder, package in PACKAGES.items()
        for file in sorted((ROOT / folder).rglob("*.py"))
    }


def imports(name, sources):
    """The project's files that one file names, even within a function or only for the type checker."""

    def file_of(module):
        return next((file for file in (module, f"{module}.__init__") if file in sources), None)

    found = set()
    for node in ast.walk(ast.parse(sources[name])):
        if isinstance(node, ast.Import):
            found |= {file_of(alias.name) for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
            found |= {file_of(f"{module}.{alias.name}") or file_of(module) for alias in node.names}
    return sorted(found - {None})


def circle(sources):
    """The files of one circle, or none."""
    try:
        TopologicalSorter({name: imports(name, sources) for name in sources}).prepare()
    except CycleError as error:
        return error.args[1][1:]
    return []


def test_the_project_has_no_import_circle():
    sources = project_sources()
    assert "spotscan.scanner" in imports("spotscan.__init__", sources)
    assert "spotscan.__init__" in imports("spotscan.tools.simulator.shots", sources)
    assert circle(sources) == []


@pytest.mark.parametrize(
    ("source", "files"),
    [
        ("from .first import thing", {"p.first", "p.second"}),
        ("from . import first", {"p.first", "p.second"}),
        ("import p.first", {"p.first", "p.second"}),
        ("if TYPE_CHECKING:\n    from p.first import Thing", {"p.first", "p.second"}),
        ("def late():\n    from .first import thing", {"p.first", "p.second"}),
        ("from . import thing", {"p.__init__", "p.first", "p.second"}),
        ("import first, os\nfrom . import third", set()),
    ],
)
def test_a_circle_is_found_however_it_is_spelled(source, files):
    others = {"p.__init__": "from .first import thing", "p.first": "from . import second", "p.third": ""}
    assert set(circle(others | {"p.second": source})) == files


def test_only_a_scanner_loads_the_code_for_an_anchors_kin():
    script = (
        "import sys, spotscan\n"
        "for reader in spotscan.Tracker, spotscan.Scanner:\n"
        "    reader(320, 240)\n"
        "    print('spotscan.vision.kin' in sys.modules)"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert printed.split() == ["False", "True"]


@pytest.mark.parametrize(
    ("module", "original", "names"),
    [
        (kin, locate, "_REACH _LEAST_LEFT"),
        (bar, sampling, "_RELIEFS _SKEWS _SCORES _ZERO"),
        (
            profile,
            sampling,
            "_WIDTH _LAST_X _LAST_Y _ANCHOR_X _ANCHOR_Y _ACROSS_X _ACROSS_Y _SHIFT _FLIP _UNIT",
        ),
    ],
)
def test_constants_that_are_repeated_instead_of_imported_agree(module, original, names):
    originals = {name.lstrip("_"): value for name, value in vars(original).items()}
    assert [name for name in names.split() if getattr(module, name) != originals[name.lstrip("_")]] == []
