"""The panel beneath the chart, for the questions whose answers are drawn on it."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from rfo_desktop.ui.engine_loader import EngineLoader
from rfo_desktop.ui.gantt.canvas import Canvas
from rfo_desktop.ui.questions.moved import MovedPanel
from rfo_desktop.ui.questions.sure import SurePanel
from rfo_desktop.ui.questions.why import WhyPanel
from rfo_desktop.ui.session import Session
from rfo_desktop.ui.widgets import action, having, tool


class Answers(QTabWidget):
    toggled = Signal()

    def __init__(self, session: Session, canvas: Canvas, engine: EngineLoader) -> None:
        super().__init__()
        having(self, objectName="pages", visible=False)
        self.moved, self.why = MovedPanel(session, canvas), WhyPanel(session, canvas)
        self.sure = SurePanel(session, canvas, engine)
        for panel, title in ((self.moved, "What moved"), (self.why, "Why late?"), (self.sure, "How sure?")):
            self.addTab(panel, title)
        self.setCornerWidget(tool(action(self, "Hide", self.put_away, icon="close"), text=False))
        session.opened.connect(self.put_away)

    def bring_out(self, panel: QWidget) -> None:
        self.setCurrentWidget(panel)
        self.show()
        self.toggled.emit()

    def put_away(self) -> None:
        self.hide()
        self.toggled.emit()
