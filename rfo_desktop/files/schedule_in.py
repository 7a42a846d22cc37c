"""Reads the Schedule sheet of an export."""

from __future__ import annotations

from rfo_desktop.files.grid import Sheet
from rfo_desktop.files.values.cell import CellError, Context, as_text, is_blank
from rfo_desktop.files.values.durations import read_duration
from rfo_desktop.model.plan import Key, Placement, Plan, Schedule
from rfo_desktop.model.problems import InputError

_HEADERS = ("Project", "Activity", "Mode", "Start period")


def read_schedule(sheet: Sheet, plan: Plan, notes: list[str]) -> Schedule:
    """Raises InputError with every cell that cannot be read. What the user should know goes into `notes`."""
    headers = [as_text(cell).casefold() for cell in sheet.rows[0]] if sheet.rows else []
    if missing := [header for header in _HEADERS if header.casefold() not in headers]:
        raise InputError(*(f"{sheet.name}: the column {header} is missing from row 1." for header in missing))
    where = [headers.index(header.casefold()) for header in _HEADERS]
    context = Context(plan.settings)
    schedule: dict[Key, Placement] = {}
    faults = []
    for number, cells in enumerate(sheet.rows[1:], 1):
        if all(map(is_blank, cells)):
            continue
        project, activity, mode, start = (cells[index] for index in where)
        key = Key(as_text(project), as_text(activity))
        if key in schedule:
            faults.append(f"{sheet.address(number, where[1])}: {key} is listed twice.")
        try:
            schedule[key] = Placement(as_text(mode), read_duration(start, context))
        except CellError as fault:
            faults.append(f"{sheet.address(number, where[3])}: {fault}")
    if faults:
        raise InputError(*faults)
    return schedule
