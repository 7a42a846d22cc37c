"""The tabs that hold tables."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from rfo_desktop.files import columns
from rfo_desktop.model.plan import Key
from rfo_desktop.model.problems import Place
from rfo_desktop.ui.dialogs.holidays import ask_holidays
from rfo_desktop.ui.dialogs.merge import MergeDialog
from rfo_desktop.ui.edits import plan_sheets
from rfo_desktop.ui.edits.activity_sheets import ActivitySheet, ModeSheet
from rfo_desktop.ui.edits.settings import add_days_off
from rfo_desktop.ui.panels.banner import Banner
from rfo_desktop.ui.session import Session
from rfo_desktop.ui.tables.panel import TablePanel
from rfo_desktop.ui.widgets import action, down, split


class TablePage(QWidget):
    def __init__(self, session: Session, *panels: TablePanel) -> None:
        super().__init__()
        self.session, self.panels = session, panels
        self.setFocusProxy(panels[0])

    def active_panel(self) -> TablePanel:
        focus = self.focusWidget()
        return next((panel for panel in self.panels if focus and panel.isAncestorOf(focus)), self.panels[0])

    def has(self, place: Place) -> bool:
        return any(panel.sheet.table.name == place.table for panel in self.panels)

    def go_to(self, place: Place) -> None:
        next(panel for panel in self.panels if panel.sheet.table.name == place.table).go_to_place(place, place.row)


class ProjectsPage(TablePage):
    def __init__(self, session: Session) -> None:
        super().__init__(session, TablePanel(session, plan_sheets.ProjectSheet(), "Projects"))
        self.panels[0].commands.rows[1].setToolTip("Copy the project and its activities as a new one (Ctrl+Shift+D)")
        self.setLayout(down(*self.panels, margin=8))


class ActivitiesPage(TablePage):
    def __init__(self, session: Session) -> None:
        self._sheet, self._modes = ActivitySheet(), ModeSheet()
        self.activities = TablePanel(session, self._sheet, "Activities")
        self.modes = TablePanel(session, self._modes, "Modes", main=False)
        super().__init__(session, self.activities, self.modes)
        link = action(self, "Link in se&quence", self._link, "Ctrl+L", "link-variant")
        link.setToolTip("Make each selected activity follow the one above it (Ctrl+L)")
        self.activities.add_command(link)
        self.activities.view.current_changed.connect(self._show_modes)
        session.plan_changed.connect(self._show_modes)
        self.modes.finder.hide()
        self.setLayout(
            down(split("activities", Qt.Orientation.Vertical, (self.activities, 5), (self.modes, 2)), margin=8)
        )

    def go_to(self, place: Place) -> None:
        self.activities.go_to_place(place, place.row)
        if place.mode is not None and (place.mode or place.field == "name"):
            self.modes.go_to_place(place, place.mode)

    def showEvent(self, event: QShowEvent) -> None:
        """Opens on the activity that is selected in the chart."""
        selected, current = self.session.selected, self.activities.view.currentIndex()
        here = self.activities.model.row_at(current.row())
        if isinstance(selected, Key) and (here is None or here.key != selected):
            rows = (row for row, activity in enumerate(self.session.plan.activities) if activity.key == selected)
            self.activities.go_to(next(rows, 0), max(0, current.column()))

    def _show_modes(self) -> None:
        model, row = self.activities.model, self.activities.view.currentIndex().row()
        activity = model.row_at(row)
        self._modes.activity = model.plan_row(row) if activity else None
        self.modes.model.refresh()
        self.modes.setEnabled(activity is not None)
        self.modes.title.setText(f"Modes of {activity.key}  {activity.description}" if activity else "Modes")
        if activity and self.isVisible():
            self.session.select(activity.key)
            self.modes.view.fit_columns(grow_only=True)

    def _link(self) -> None:
        rows = self.activities.commands.selected_rows()
        if len(rows) < 2:
            self.session.told.emit("Select two or more activities to link them.", True)
        else:
            self.activities.model.edit("Link in sequence", lambda change: self._sheet.link_in_sequence(change, rows))


class ResourcesPage(TablePage):
    def __init__(self, session: Session) -> None:
        self._sheet = plan_sheets.ResourceSheet()
        resources = TablePanel(session, self._sheet, "Machines, people and materials")
        downtime = TablePanel(session, plan_sheets.ReferringSheet(columns.DOWNTIME, "downtime"), "Downtime", main=False)
        budgets = TablePanel(
            session, plan_sheets.ReferringSheet(columns.BUDGETS, "budget"), "Material budgets", main=False
        )
        super().__init__(session, resources, downtime, budgets)
        self.merge = action(self, "&Merge...", self._merge, icon="call-merge")
        self.merge.setToolTip("Make the selected resource one with another, as after a misspelling")
        resources.add_command(self.merge)
        below = split("limits", Qt.Orientation.Horizontal, (downtime, 6), (budgets, 5))
        below.setHandleWidth(12)
        self.setLayout(down(split("resources", Qt.Orientation.Vertical, (resources, 5), (below, 3)), margin=8))

    def _merge(self) -> None:
        session = self.session
        names = [session.plan.resources[row].name for row in self.panels[0].commands.selected_rows()]
        if not names:
            session.told.emit("Select the resource that is to be merged into another.", True)
        elif (dialog := MergeDialog(self, session, names)).answered():
            session.edit("Merge resources", lambda change: self._sheet.merge(change, names, dialog.into))


class CalendarPage(TablePage):
    def __init__(self, session: Session) -> None:
        super().__init__(session, TablePanel(session, plan_sheets.CalendarSheet(), "Working hours"))
        self.holidays = action(self, "Add public &holidays...", self._add_holidays, icon="calendar-star")
        self.panels[0].add_command(self.holidays)
        self.banner = Banner()
        session.plan_changed.connect(self._advise)
        self.setLayout(down(self.banner, down(*self.panels, margin=8), spacing=0))

    def _advise(self) -> None:
        session = self.session
        if session.plan.settings.start is None:
            text = "This plan has no start date, so it counts time from 0 and uses no calendar."
            self.banner.say(
                "warn", text, ("Set a start date", lambda: session.go_to.emit(Place("settings", 0, "start")))
            )
        elif not plan_sheets.lists_weekdays(session.plan):
            text = "No weekday is listed, so the shop works Monday to Friday, 08:00-12:00 and 13:00-17:00."
            self.banner.say(
                "info",
                text,
                ("Change these hours", lambda: session.edit("List the weekdays", plan_sheets.with_usual_week)),
            )
        else:
            self.banner.hide()

    def _add_holidays(self) -> None:
        if days := ask_holidays(self, self.session.plan.settings.start):
            self.session.edit("Add public holidays", lambda change: add_days_off(change, days))
            self.panels[0].view.fit_columns(grow_only=True)
