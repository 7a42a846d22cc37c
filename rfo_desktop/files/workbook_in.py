"""Reads the clean plan workbook."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from rfo_desktop.files import columns
from rfo_desktop.files.columns import Column, Table, with_cells
from rfo_desktop.files.grid import Sheet
from rfo_desktop.files.loaded import Loaded
from rfo_desktop.files.schedule_in import read_schedule
from rfo_desktop.files.values.cell import Cell, Context, as_text, is_blank
from rfo_desktop.model.plan import Activity, Key, Mode, Plan, Project, Resource, Settings
from rfo_desktop.model.problems import InputError, Place

Record = dict[Column, tuple[Cell, str]]  # a row's cells, each with its address


def read_workbook(sheets: list[Sheet], name: str) -> Loaded:
    reader = _Reader({sheet.name.strip().casefold(): sheet for sheet in sheets})
    if "activities" not in reader.sheets:
        raise InputError(f"{name} has no sheet called Activities.")
    plan = reader.plan()
    schedule = read_schedule(reader.sheets["schedule"], plan, reader.notes) if "schedule" in reader.sheets else None
    return Loaded(plan, schedule, tuple(reader.notes), reader.origins)


class _Reader:
    def __init__(self, sheets: dict[str, Sheet]) -> None:
        self.sheets = sheets
        self.notes: list[str] = []
        self.origins: dict[Place, str] = {}
        self.context = Context()

    def plan(self) -> Plan:
        settings = self.settings()
        self.context = Context(settings)
        projects, resources = self.rows(columns.PROJECTS), self.rows(columns.RESOURCES)
        self.context = replace(self.context, resources={resource.name for resource in resources})
        activities = self.activities()
        named = {project.name for project in projects}
        unlisted = dict.fromkeys(a.project for a in activities if a.project and a.project not in named)
        needed = dict.fromkeys(need.resource for a in activities for mode in a.modes for need in mode.needs)
        unknown = [name for name in needed if name not in self.context.resources]
        self.notes += [f"{name} is not under Projects, so it has no dates or prices." for name in unlisted]
        self.notes += [f"{name} is not under Resources, so it has a capacity of 1 and no cost." for name in unknown]
        return Plan(
            settings,
            (*projects, *map(Project, unlisted)),
            (*resources, *(Resource(name, capacity=1) for name in unknown)),
            activities,
            *(self.rows(table) for table in (columns.BUDGETS, columns.DOWNTIME, columns.CALENDAR)),
        )

    def records(self, title: str, known: tuple[Column, ...]) -> Iterator[Record]:
        sheet = self.sheets.get(title.casefold())
        if sheet is None or not sheet.rows:
            return
        by_header = {column.header.casefold(): column for column in known}
        found = {}
        for index, header in enumerate(map(as_text, sheet.rows[0])):
            if header.casefold() in by_header:
                found[by_header.pop(header.casefold())] = index
            elif header:
                self.notes.append(f"{sheet.address(0, index)}: the column {header} is not used.")
        for number, cells in enumerate(sheet.rows[1:], 1):
            if not all(map(is_blank, cells)):
                yield {c: (cells[i] if i < len(cells) else None, sheet.address(number, i)) for c, i in found.items()}

    def build(self, table: Table, record: Record, context: Context, row: int, mode: int | None = None) -> Any:
        present = [column for column in table.columns if column in record]
        self.origins.update({Place(table.name, row, c.field, mode): record[c][1] for c in present})
        return with_cells(table, table.blank, ((c, record.get(c, (None,))[0], context) for c in table.columns))

    def settings(self) -> Settings:
        sheet = self.sheets.get("settings", Sheet("Settings", []))
        by_header = {column.header.casefold(): column for column in columns.SETTINGS.columns}
        record: Record = {}
        for number, (label, value, *_) in enumerate(([*cells, None, None] for cells in sheet.rows[1:]), 1):
            if as_text(label).casefold() in by_header:
                record[by_header[as_text(label).casefold()]] = value, sheet.address(number, 1)
            elif not is_blank(label):
                self.notes.append(f"{sheet.address(number, 0)}: the setting {as_text(label)} is not used.")
        # The status date may be an offset in the time unit, so the unit is read first.
        first = self.build(columns.SETTINGS, record, Context(), 0)
        return self.build(columns.SETTINGS, record, Context(first), 0)

    def rows(self, table: Table) -> tuple[Any, ...]:
        records = self.records(table.title, table.columns)
        return tuple(self.build(table, record, self.context, row) for row, record in enumerate(records))

    def activities(self) -> tuple[Activity, ...]:
        groups: dict[Key, list[Record]] = {}
        for record in self.records("Activities", columns.ACTIVITY_SHEET):
            project, activity = (as_text(record.get(column, (None,))[0]) for column in columns.ACTIVITIES.columns[:2])
            groups.setdefault(Key(project, activity), []).append(record)
        activities = []
        for row, (key, records) in enumerate(groups.items()):
            context = replace(self.context, project=key.project, activities=groups)
            filled = {c: cell for record in reversed(records) for c, cell in record.items() if not is_blank(cell[0])}
            modes: list[Mode] = []
            for number, record in enumerate(records):
                mode = self.build(columns.MODES, record, context, row, number)
                unnamed = is_blank(record.get(columns.MODES.column("name"), (None,))[0])
                modes.append(replace(mode, name=str(number + 1)) if unnamed else mode)
            activity = self.build(columns.ACTIVITIES, records[0] | filled, context, row)
            activities.append(replace(activity, modes=tuple(modes)))
        return tuple(activities)
