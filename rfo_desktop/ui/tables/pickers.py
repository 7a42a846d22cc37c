"""Fills a cell by choosing instead of typing. Each picker gives the text to type, or None."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, datetime
from functools import partial

from PySide6.QtCore import QDate, QPoint, QSize, QTime
from PySide6.QtWidgets import QCalendarWidget, QCheckBox, QMenu, QTimeEdit, QToolButton, QWidget

from rfo_desktop.files.columns import Column
from rfo_desktop.files.values import kinds
from rfo_desktop.model.plan import Activity, Budget, Downtime
from rfo_desktop.ui import theme
from rfo_desktop.ui.dialogs.messages import Dialog
from rfo_desktop.ui.tables.list_pickers import LinkPicker, NeedPicker
from rfo_desktop.ui.tables.model import SheetModel
from rfo_desktop.ui.widgets import STRETCH, across, having, menu_text

Picker = Callable[[QWidget, QPoint], str | None]


def picker_for(model: SheetModel, row: int, column: Column) -> Picker | None:
    plan, sheet = model.session.plan, model.sheet
    held = model.row_at(row) or sheet.new_row(plan, model.row_at(row - 1))
    value, context = sheet.value(held, column), sheet.context_of(held, model.session.context)
    if column.kind is kinds.NEEDS:
        return lambda parent, _: NeedPicker(parent, plan, value, context).pick()
    if column.kind is kinds.LINKS:
        return lambda parent, _: LinkPicker(parent, plan, held, context).pick()
    if column.kind in (kinds.MOMENT, kinds.DAY) and plan.settings.start:
        when = value if isinstance(value, date) else date.fromordinal(plan.settings.start.toordinal())
        return lambda parent, _: pick_date(parent, column, when)
    choices = list(column.kind.choices)
    if column.field == "project":
        choices = [project.name for project in plan.projects]
    elif column.field == "resource" and isinstance(held, Budget | Downtime):
        choices = [resource.name for resource in plan.resources if resource.renewable == isinstance(held, Downtime)]
    elif column.field == "pinned_mode" and isinstance(held, Activity):
        choices = [mode.name for mode in held.modes]
    return partial(_pick_choice, choices) if choices else None


def _pick_choice(choices: list[str], parent: QWidget, at: QPoint) -> str | None:
    menu = QMenu(parent)
    menu.setStyleSheet("QMenu { menu-scrollable: 1; }")
    for choice in choices:
        menu.addAction(menu_text(choice)).setData(choice)
    chosen = menu.exec(at)
    menu.deleteLater()
    return chosen.data() if chosen else None


def pick_date(parent: QWidget, column: Column, when: date) -> str | None:
    return ask_date(parent, column.header, when, with_time=column.kind is not kinds.DAY)


def ask_date(parent: QWidget, title: str, when: date, with_time: bool) -> str | None:
    dialog = Dialog(parent, title)
    month = QCalendarWidget(selectedDate=QDate(when.year, when.month, when.day))
    month.setMinimumSize(QSize(20, 15) * month.fontMetrics().height())
    for name, side in (("qt_calendar_prevmonth", "left"), ("qt_calendar_nextmonth", "right")):
        for arrow in month.findChildren(QToolButton, name):
            theme.set_icon(arrow, f"chevron-{side}")
    month.activated.connect(dialog.accept)
    timed, clock = QCheckBox("&At a time of day"), having(QTimeEdit(), displayFormat="HH:mm", enabled=False)
    timed.toggled.connect(clock.setEnabled)
    timed.setChecked(isinstance(when, datetime))
    clock.setTime(QTime(when.hour, when.minute) if isinstance(when, datetime) else QTime(8, 0))
    dialog.lay_out(month, *([across(timed, clock, STRETCH)] if with_time else []))
    if not dialog.answered():
        return None
    day = month.selectedDate().toString("yyyy-MM-dd")
    return f"{day} {clock.time().toString('HH:mm')}" if timed.isChecked() else day
