"""The build steps that pyproject.toml cannot express."""

import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWheelContents(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            # The board's main.py goes inside the package, since a top-level `main` would clash with others.
            self.copy_file("firmware/main.py", str(Path(self.build_lib, "spotscan", "main.py")))
            # The benchmark and the emulators are for work in a checkout.
            shutil.rmtree(Path(self.build_lib, "spotscan", "tools", "lab"), ignore_errors=True)


setup(cmdclass={"build_py": BuildWheelContents})
