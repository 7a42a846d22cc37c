"""A virtual screen with real key presses and screenshots."""

import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Self


def wait_until(what: str, holds: Callable[[], object], seconds: float = 180) -> None:
    deadline = time.monotonic() + seconds
    while not holds():
        if time.monotonic() > deadline:
            raise SystemExit(f"Waited {seconds:g} s in vain until {what}.")
        time.sleep(0.05)


class Desktop:
    def __enter__(self) -> Self:
        self._server = subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24"], stdout=subprocess.PIPE, text=True
        )
        assert self._server.stdout
        self.display = f":{self._server.stdout.readline().strip()}"
        self._environment = os.environ | {"DISPLAY": self.display}
        subprocess.Popen(["openbox"], env=self._environment, stdout=subprocess.DEVNULL)  # it ends with the server
        return self

    def __exit__(self, *_: object) -> None:
        self._server.terminate()

    def shows(self, title: str) -> bool:
        """`title` is a regular expression."""
        return self._run("xdotool", "search", "--onlyvisible", "--name", title) == 0

    def press(self, key: str) -> None:
        self._run("xdotool", "key", key)

    def photograph(self, path: Path) -> None:
        self._run("import", "-window", "root", str(path))

    def _run(self, *command: str) -> int:
        return subprocess.run(command, env=self._environment, capture_output=True, check=False).returncode
