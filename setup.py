"""The one build step that pyproject.toml cannot express."""

from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithBoardMain(build_py):
    """Ships the board's main.py inside the package, since a top-level `main` would clash with others."""

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            self.copy_file("firmware/main.py", str(Path(self.build_lib, "spotscan", "main.py")))


setup(cmdclass={"build_py": BuildWithBoardMain})
