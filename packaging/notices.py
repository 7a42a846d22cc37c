"""The licences of everything in the installer that others wrote."""

import re
import sys
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

from layout import HERE

_LICENCE_FILE = re.compile(r"\.dist-info/.*(LICEN[CS]E|COPYING|NOTICE)(?!Ref)", re.IGNORECASE)
# These wheels do not carry their own. The texts come from the SPDX licence list.
_QT = ("PySide6-Essentials", "shiboken6")
_STANDARD_TEXTS = ("LGPL-3.0", "GPL-3.0", "OFL-1.1", "Apache-2.0", "CC-BY-4.0", "MIT")
_PREFACE = """RFO Desktop includes the software below.

Qt and Qt for Python {qt}, copyright The Qt Company Ltd. and others, are used unchanged under LGPL-3.0, which builds on
GPL-3.0. They are separate files in _internal\\PySide6 and _internal\\shiboken6, which you may replace with your own.
Their source is at https://download.qt.io/official_releases/, and the licences of what Qt itself includes are at
https://doc.qt.io/qt-6/licenses-used-in-qt.html.

QtAwesome includes these fonts: Font Awesome and Elusive Icons (OFL-1.1), Material Design Icons and Remix Icon
(Apache-2.0), Microsoft's Codicons (CC-BY-4.0) and Phosphor (MIT)."""


def third_party_notices() -> str:
    preface = _PREFACE.format(qt=distribution(_QT[0]).version)
    return "\n\n".join([preface, *(f"{'=' * 80}\n{title}\n\n{text.strip()}" for title, text in _licences())])


def _licences() -> Iterator[tuple[str, str]]:
    yield f"Python {sys.version.split()[0]}", _read(Path(sys.base_prefix, "LICENSE.txt"))
    shipped = re.findall(r"^(\S+)==", _read(HERE / "requirements.txt"), re.MULTILINE)
    # PyInstaller's own code starts the executables.
    for package in (distribution(name) for name in (*shipped, "pyinstaller") if name not in _QT):
        files = [file for file in package.files or () if _LICENCE_FILE.search(file.as_posix())]
        if not files:
            sys.exit(f"{package.name} has no licence file. Add its licence to notices.py.")
        yield f"{package.name} {package.version}", "\n\n".join(_read(Path(file.locate())) for file in files)
    for name in _STANDARD_TEXTS:
        yield name, _read(Path(str(distribution("spdx").locate_file(f"spdx/data/{name}.txt"))))


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")
