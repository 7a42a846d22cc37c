"""Builds the installer on Windows: py -3.12 packaging\\build.py"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

from layout import APP, HERE, ICON, INSTALLER, PINNED, VERSION, WORK


def find_nsis() -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    return (
        shutil.which("makensis")
        or shutil.which("makensis", path=usual)
        or sys.exit("NSIS 3 is needed. Install it with: winget install NSIS.NSIS")
    )


def make_installer(nsis: str) -> None:
    kilobytes = sum(path.stat().st_size for path in APP.rglob("*")) // 1024
    values = {"VERSION": VERSION, "FILES": APP / "*", "ICON": ICON, "OUTPUT": INSTALLER, "KILOBYTES": kilobytes}
    defines = [f"-D{name}={value}" for name, value in values.items()]
    subprocess.run([nsis, "-V2", "-WX", *defines, HERE / "installer.nsi"], check=True)
    print(f"{INSTALLER}: {INSTALLER.stat().st_size / 1e6:.0f} MB")


def main() -> None:
    if sys.platform != "win32" or sys.version_info[:2] != (3, 12):
        sys.exit("This needs Windows and Python 3.12. On Debian, run packaging/check_under_wine.py.")
    nsis, python = find_nsis(), WORK / "venv" / "Scripts" / "python.exe"
    venv.create(WORK / "venv", clear=True, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", *PINNED], check=True)
    subprocess.run([python, HERE / "freeze.py"], check=True)
    make_installer(nsis)


if __name__ == "__main__":
    main()
