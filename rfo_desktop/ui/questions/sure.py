"""How sure are the dates and the profit?"""

from __future__ import annotations

import threading

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSpinBox, QWidget

from rfo_desktop.analysis.effort import Watch
from rfo_desktop.model import wording
from rfo_desktop.model.money import ProjectAccount
from rfo_desktop.model.outlook import DEFAULT_RUNS, DEFAULT_SPREAD, MAX_RUNS, Outlook
from rfo_desktop.model.verdict import Verdict
from rfo_desktop.ui.engine_loader import EngineLoader
from rfo_desktop.ui.gantt.canvas import Canvas
from rfo_desktop.ui.gantt.marks import chance_ink
from rfo_desktop.ui.panels.figures import Field, FigureTable
from rfo_desktop.ui.questions.asking import Asker, RunBar
from rfo_desktop.ui.session import Session
from rfo_desktop.ui.widgets import Label, across, down


class SurePanel(QWidget):
    """While it is in view it simulates again after every change."""

    def __init__(self, session: Session, canvas: Canvas, engine: EngineLoader) -> None:
        super().__init__()
        self._session, self._canvas, self._engine = session, canvas, engine
        self._shown: tuple[Verdict, Outlook] | None = None
        self._percent = DEFAULT_SPREAD  # a copy that the export's thread may read
        self.asker = Asker(session, "risk", engine)
        self.spread = QSpinBox(maximum=100, value=round(DEFAULT_SPREAD), singleStep=5, prefix="±", suffix="%")
        self.runs = QSpinBox(minimum=100, maximum=MAX_RUNS, value=DEFAULT_RUNS, singleStep=500, suffix=" runs")
        for box, name in ((self.spread, "Durations vary by"), (self.runs, "Runs")):
            box.setAccessibleName(name)
            box.setKeyboardTracking(False)
            box.valueChanged.connect(self._ask)
        self.run_bar, self.table = RunBar(self.asker), FigureTable("Each project's chances")
        top = across(Label("Durations vary by"), self.spread, self.runs, self.run_bar, spacing=8)
        top.setStretch(3, 1)
        self.setLayout(down(top, self.table, margin=6))
        self.table.clicked.connect(self._select)
        self.asker.changed.connect(self._show)
        session.shown_changed.connect(self._follow_schedule)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_schedule()

    def outlook_for(self, verdict: Verdict) -> Outlook | None:
        """For the export, on its thread: what is on show, or else a fresh one, unless that needs compiling first."""
        if self._shown and self._shown[0] is verdict:
            return self._shown[1]
        if not self._engine.ready:
            return None
        from rfo_desktop.analysis.risk import outlook_for_export

        return outlook_for_export(verdict, self._percent)

    def _follow_schedule(self) -> None:
        if self.isVisible() and self._session.verdict and not self.asker.current:
            self._ask()
        self._show()

    def _ask(self) -> None:
        verdict, runs = self._session.verdict, self.runs.value()
        self._percent = spread = float(self.spread.value())
        if verdict is None:
            return

        def job(stop: threading.Event, watch: Watch) -> Outlook:
            from rfo_desktop.analysis.risk import simulate

            return simulate(verdict, spread, runs, 1, stop, lambda done: watch(done, "Simulating"))

        self.asker.ask(job)

    def _show(self) -> None:
        verdict = self._session.verdict
        outlook: Outlook | None = self.asker.answer if verdict and not self._session.previewing else None
        self._shown = (verdict, outlook) if verdict and outlook else None
        self._canvas.mark(chances=outlook.projects if outlook else {})
        if verdict is None or outlook is None:
            self.run_bar.say("This needs a valid schedule that is not being optimised.")
            if not self.asker.running:
                self.table.show_rows([], [])
            return
        stopped = f"Stopped after {wording.count(outlook.runs, 'run')}. " * (outlook.runs < self.runs.value())
        self.run_bar.say(stopped + outlook.profit_text(verdict.timed.clock.settings.currency), "")
        self.table.show_rows(_fields(verdict, outlook), verdict.accounts.projects)

    def _select(self, index: QModelIndex) -> None:
        name = self.table.figures.rows[index.row()].name
        self._session.select(name)
        self._canvas.reveal_project(name)


def _fields(verdict: Verdict, outlook: Outlook) -> list[Field]:
    clock, chances = verdict.timed.clock, outlook.projects

    def on_time(project: ProjectAccount) -> float | None:
        return None if project.due is None else chances[project.name].on_time

    return [
        Field("Project", lambda project: project.name),
        Field("Chance on time", on_time, wording.chance, lambda project: chance_ink(chances[project.name].on_time)),
        Field("Due", lambda project: project.due, clock.finish_text),
        Field("Planned finish", lambda project: project.finish, clock.finish_text),
        Field("50% sure by", lambda project: chances[project.name].finish_p50, clock.finish_text),
        Field("80% sure by", lambda project: chances[project.name].finish_p80, clock.finish_text),
        Field("Buffer", lambda p: max(0, chances[p.name].finish_p80 - p.finish) or None, clock.duration_text),
    ]
