"""Makes the pictures in docs/images from the example: python -m benchmarks.screenshots"""

from __future__ import annotations

import os
import tempfile
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QApplication, QWidget

from benchmarks.window import wait_until
from rfo_desktop.model.plan import Downtime, Key
from rfo_desktop.model.previous import Previous
from rfo_desktop.model.progress import as_planned
from rfo_desktop.ui.app import launch
from rfo_desktop.ui.gantt.rows import Grouping
from rfo_desktop.ui.window import MainWindow

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def capture(widget: QWidget, name: str) -> None:
    for _ in range(5):
        QApplication.processEvents()
    widget.grab().save(str(IMAGES / f"{name}.png"))


def capture_a_morning(window: MainWindow) -> None:
    session, now = window.session, datetime(2027, 3, 2, 9)
    assert session.verdict is not None
    timed = session.verdict.timed
    plan = as_planned(timed, Previous.of(session.verdict).bars, timed.clock.start_minute(now))
    plan = replace(plan, downtime=(*plan.downtime, Downtime("Mill", now, date(2027, 3, 3), 1)))
    session.edit("A morning's news", lambda change: replace(change, plan=plan))
    session.select(None)
    window.show_page(0)
    window.optimise(replanning=True)
    wait_until(lambda: not window.optimiser.running)
    capture(window, "replan")
    window.schedule.gantt.group_by(Grouping.PROJECT)
    window.daily.why.trigger()
    wait_until(lambda: not window.daily.running)
    capture(window, "why")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["RFO_HOME"] = home
        QLocale.setDefault(QLocale("en_GB"))
        window = launch(QApplication([]), "example")
        session = window.session
        window.choose_theme("light")
        window.resize(1280, 760)
        window.toolbar.seconds.setCurrentText("5 s")
        wait_until(lambda: window.engine.ready and session.verdict is not None)
        window.optimise()
        wait_until(lambda: not window.optimiser.running)
        window.schedule.gantt.group_by(Grouping.RESOURCE)
        session.select(Key("M-104 Housing mould", "30"))
        capture(window, "schedule")
        for page, name in ((window.activities, "activities"), (window.profit, "profit")):
            window.pages.setCurrentWidget(page)
            capture(window, name)
        capture_a_morning(window)
        session.history.setClean()
        window.close()


if __name__ == "__main__":
    main()
