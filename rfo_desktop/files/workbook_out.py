"""Writes the clean plan workbook, with the schedule in front when there is one."""

from __future__ import annotations

import io
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from rfo_desktop.files import columns
from rfo_desktop.files.columns import cell_of
from rfo_desktop.files.values.cell import Cell, Context, as_text
from rfo_desktop.files.values.lists import write_needs
from rfo_desktop.model.plan import Plan
from rfo_desktop.model.verdict import Verdict

Rows = list[list[Cell]]


def workbook_bytes(plan: Plan, verdict: Verdict | None = None) -> bytes:
    book = Workbook(write_only=True)
    if verdict is not None:
        _add_sheet(book, "Schedule", _schedule_rows(verdict))
    for title, rows in _plan_sheets(plan):
        _add_sheet(book, title, rows)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _schedule_rows(verdict: Verdict) -> Rows:
    clock, context = verdict.timed.clock, Context.of(verdict.timed.plan)
    rows: Rows = [
        ["Project", "Activity", "Name", "Mode", "Start period", "Finish period", "Start", "Finish", "Resources"]
    ]
    for key, run in verdict.runs.items():
        periods = clock.periods(run.start), clock.periods(run.finish)
        needs = write_needs(run.mode.needs, context)
        rows.append([*key, run.task.activity.name, run.mode.name, *periods, *run.dates(clock), needs])
    return rows


def _plan_sheets(plan: Plan) -> Iterator[tuple[str, Rows]]:
    context = Context.of(plan)
    settings: Rows = [[column.header, cell_of(plan.settings, column, context)] for column in columns.SETTINGS.columns]
    yield "Settings", [["Setting", "Value"], *(row for row in settings if row[1] is not None)]
    for table in columns.TABLES[1:]:
        rows = getattr(plan, table.name)
        used = [c for c in table.columns if not c.optional or _is_used(table, c, rows)]
        if table is columns.ACTIVITIES:
            yield table.title, _activity_rows(plan, used, context)
        elif rows:
            yield table.title, [[c.header for c in used], *([cell_of(r, c, context) for c in used] for r in rows)]


def _is_used(table: columns.Table, column: columns.Column, rows: tuple[columns.Row, ...]) -> bool:
    blank = getattr(table.blank, column.field)
    return any(getattr(row, column.field) != blank or columns.unread_text(row, column) for row in rows)


def _activity_rows(plan: Plan, used: list[columns.Column], context: Context) -> Rows:
    shown = [column for column in columns.ACTIVITY_SHEET if column in used or column in columns.MODES.columns]
    rows: Rows = [[column.header for column in shown]]
    for activity in plan.activities:
        context = replace(context, project=activity.project)
        cells = {column: cell_of(activity, column, context) for column in used}
        for mode in activity.modes:
            cells |= {column: cell_of(mode, column, context) for column in columns.MODES.columns}
            rows.append([cells.get(column) for column in shown])
            cells = {column: cells[column] for column in used[:2]}
    return rows


def _add_sheet(book: Workbook, title: str, rows: Rows) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for index, cells in enumerate(zip(*rows[:500], strict=True), 1):
        sheet.column_dimensions[get_column_letter(index)].width = min(60, max(len(as_text(c)) for c in cells) + 3)
    bold = Font(bold=True)
    for number, values in enumerate(rows):
        row = [WriteOnlyCell(sheet, value) for value in values]  # type: ignore[arg-type]
        for cell, value in zip(row, values, strict=True):
            if isinstance(value, str):
                cell.data_type = "s"  # or text that starts with = would become a formula
            elif isinstance(value, date):
                cell.number_format = "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
            if not number:
                cell.font = bold
        sheet.append(row)
