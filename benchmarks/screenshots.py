"""Makes the pictures in docs/images from the example: python -m benchmarks.screenshots"""

from __future__ import annotations

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QApplication, QWidget

from benchmarks.window import wait_until
from rfo_desktop.model.plan import Key
from rfo_desktop.ui.app import launch
from rfo_desktop.ui.gantt.rows import Grouping

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def capture(widget: QWidget, name: str) -> None:
    for _ in range(5):
        QApplication.processEvents()
    widget.grab().save(str(IMAGES / f"{name}.png"))


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["RFO_HOME"] = home
        QLocale.setDefault(QLocale("en_GB"))
        window = launch(QApplication([]), "example")
        session = window.session
        window.choose_theme("light")
        window.resize(1280, 760)
        wait_until(lambda: window.engine.ready and session.verdict is not None)
        window.optimise()
        wait_until(lambda: not window.optimiser.running)
        window.schedule.gantt.group_by(Grouping.RESOURCE)
        session.select(Key("M-104 Housing mould", "30"))
        capture(window, "schedule")
        for page, name in ((window.activities, "activities"), (window.profit, "profit")):
            window.pages.setCurrentWidget(page)
            capture(window, name)
        session.history.setClean()
        window.close()


if __name__ == "__main__":
    main()
