"""Copies the manual into the package when it is built, so that Help works outside a checkout."""

from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithManual(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            self.copy_tree("docs", str(Path(self.build_lib, "rfo_desktop", "manual")))


setup(cmdclass={"build_py": BuildWithManual})
