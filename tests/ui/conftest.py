import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QLocale
from PySide6.QtWidgets import QApplication

from tests.ui.planner import Planner


@pytest.fixture(scope="session")
def compiled_engine():
    from rfo_desktop.engine.warmup import warm_up

    warm_up()


@pytest.fixture
def planner(qtbot, qapp, monkeypatch, tmp_path, compiled_engine):
    """Someone at an empty window. The test fails if it leaves a question unanswered, a thread or a widget."""
    QLocale.setDefault(QLocale("en_GB"))
    widgets = len(QApplication.allWidgets())
    person = Planner(qtbot, qapp, monkeypatch, tmp_path)
    yield person
    person.leave()
    assert not person.surprises
    assert not person.answers
    assert not [thread.name for thread in threading.enumerate() if thread.name.startswith("rfo-")]
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    leaked = len(QApplication.allWidgets()) - widgets
    assert leaked <= 1  # Qt keeps its tooltip
