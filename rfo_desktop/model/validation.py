"""Everything that is wrong with a plan as written, all at once."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import date

from rfo_desktop.model import wording
from rfo_desktop.model.calendar import WEEKDAYS, weekly_shifts
from rfo_desktop.model.clock import Clock
from rfo_desktop.model.graph import loops
from rfo_desktop.model.limits import (
    MAX_ACTIVITIES,
    MAX_AMOUNT,
    MAX_DAYS,
    MAX_MINUTES,
    MAX_MODES,
    MAX_RESOURCES,
    MAX_YEARS,
)
from rfo_desktop.model.plan import Activity, Mode, Moment, Plan, Row
from rfo_desktop.model.problems import Place, Problem, Severity, error, note
from rfo_desktop.model.timed import shortage

Problems = Iterator[Problem]

_YEARS = range(1900, 9900)
_TOO_LONG = f"is longer than the limit of {MAX_YEARS} years"


def validate(plan: Plan) -> list[Problem]:
    """Errors and notes. A plan with no errors can be timed, and its schedules checked."""
    if too_large := list(size_problems(len(plan.activities), len(plan.resources))):
        return too_large
    checks = _Checks(plan)
    unread = list(_unread_cells(plan))
    # An unread cell holds a stand-in value, about which nothing more needs saying.
    silenced = {problem.place for problem in unread}
    found = unread + [problem for problem in checks.all() if problem.place not in silenced]
    return [note(p.text, p.place) if checks.is_left_out(p.place) else p for p in found]


def size_problems(activities: int, resources: int) -> Problems:
    if activities > MAX_ACTIVITIES:
        yield error(f"The plan has more than {MAX_ACTIVITIES:,} activities, which is the limit.")
    if resources > MAX_RESOURCES:
        yield error(f"The plan has more than {MAX_RESOURCES:,} resources, which is the limit.")


def _unread_cells(plan: Plan) -> Problems:
    for cell in plan.settings.unread:
        yield error(cell.reason, Place("settings", 0, cell.field))
    for table in ("projects", "resources", "activities", "budgets", "downtime", "calendar"):
        for index, row in enumerate(getattr(plan, table)):
            for cell in row.unread:
                yield error(cell.reason, Place(table, index, cell.field))
    for index, activity in enumerate(plan.activities):
        for number, mode in enumerate(activity.modes):
            for cell in mode.unread:
                yield error(cell.reason, Place("activities", index, cell.field, number))


def _names(table: str, noun: str, names: Iterable[str]) -> Problems:
    seen = set()
    for index, name in enumerate(names):
        if not name:
            yield error(f"The {noun} needs a name.", Place(table, index, "name"))
        elif name in seen:
            yield error(f"There are two {noun}s called {name}.", Place(table, index, "name"))
        seen.add(name)


def _amounts(row: Row, table: str, index: int, owner: str, *fields: str) -> Problems:
    for field in fields:
        value = getattr(row, field)
        if value is not None and not 0 <= value <= MAX_AMOUNT:
            fault = "cannot be negative" if value < 0 else f"is above the limit of {MAX_AMOUNT:,}"
            yield error(f"The {field.replace('_', ' ')} of {owner} {fault}.", Place(table, index, field))


class _Checks:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.projects = {project.name: project for project in plan.projects}
        self.resources = {resource.name: resource for resource in plan.resources}
        self.rows = {(a.project, a.id): index for index, a in reversed(list(enumerate(plan.activities)))}
        self.left_out = {project.name for project in plan.projects if not project.included}
        self.start = plan.settings.start
        self.clock = Clock(plan)

    def all(self) -> Problems:
        yield from self.settings()
        yield from self.calendar()
        yield from self.project_rows()
        yield from self.resource_rows()
        for index, activity in enumerate(self.plan.activities):
            yield from self.activity(index, activity)
        yield from self.link_loops()
        yield from self.budgets()
        yield from self.downtime()

    def is_left_out(self, place: Place | None) -> bool:
        """A half-typed order that is left out must not hold up the others."""
        if not self.left_out or place is None or place.table != "activities":
            return False
        return self.plan.activities[place.row].project in self.left_out

    def moment_fault(self, moment: Moment | None) -> str:
        if moment is None:
            return ""
        too_far = f"is more than {MAX_YEARS} years from the plan's start, which is the limit"
        if isinstance(moment, int):
            return too_far if abs(moment) > MAX_MINUTES else ""
        if self.start is None:
            return "is a date, but the plan has no start date. Give one in the settings"
        return too_far if abs(moment.toordinal() - self.start.toordinal()) > MAX_DAYS else ""

    def moments(self, row: Row, table: str, index: int, owner: object, **labels: str) -> Problems:
        for field, label in labels.items():
            if fault := self.moment_fault(getattr(row, field)):
                yield error(f"The {label} of {owner} {fault}.", Place(table, index, field))

    def minutes_between(self, first: Moment | None, last: Moment | None) -> int | None:
        if first is None or last is None or self.moment_fault(first) or self.moment_fault(last):
            return None
        return self.clock.end_minute(last) - self.clock.start_minute(first)

    def settings(self) -> Problems:
        settings = self.plan.settings
        if not 0 < settings.day_minutes <= 24 * 60:
            yield error("Hours per day must be above 0 and at most 24.", Place("settings", 0, "day_minutes"))
        if self.start is not None and self.start.year not in _YEARS:
            yield error(f"The plan cannot start in the year {self.start.year}.", Place("settings", 0, "start"))
            self.start = None
        yield from self.moments(settings, "settings", 0, "the plan", status_date="status date")

    def calendar(self) -> Problems:
        seen = set()
        for index, row in enumerate(self.plan.calendar):
            if row.day is None:
                yield error("The calendar row needs a weekday or a date.", Place("calendar", index, "day"))
            elif row.day in seen:
                name = wording.day(row.day) if isinstance(row.day, date) else WEEKDAYS[row.day]
                yield error(f"{name} is listed twice in the calendar.", Place("calendar", index, "day"))
            seen.add(row.day)
        if not any(weekly_shifts(self.plan.calendar)):
            first = next(i for i, row in enumerate(self.plan.calendar) if isinstance(row.day, int))
            yield error("The calendar has no working hours on any weekday.", Place("calendar", first, "shifts"))
        if self.plan.calendar and self.plan.settings.start is None:
            yield note("The calendar is not used, because the plan has no start date.", Place("settings", 0, "start"))

    def project_rows(self) -> Problems:
        yield from _names("projects", "project", (project.name for project in self.plan.projects))
        busy = {activity.project for activity in self.plan.activities}
        for index, project in enumerate(self.plan.projects):
            name = project.name
            yield from self.moments(project, "projects", index, name, release="release", due="due date")
            yield from _amounts(project, "projects", index, name, "revenue", "bonus", "penalty")
            if project.included and name and name not in busy:
                yield note(f"{name} has no activities.", Place("projects", index, "name"))
            if project.due is None and (project.bonus or project.penalty):
                text = f"{name} has no due date, so its bonus and penalty do not count."
                yield note(text, Place("projects", index, "due"))

    def resource_rows(self) -> Problems:
        yield from _names("resources", "resource", (resource.name for resource in self.plan.resources))
        for index, resource in enumerate(self.plan.resources):
            name = resource.name
            yield from _amounts(resource, "resources", index, name, "capacity", "cost", "idle_cost")
            if not resource.renewable:
                if resource.idle_cost:
                    text = f"{name} is a material, so its idle cost does not count."
                    yield note(text, Place("resources", index, "idle_cost"))
            elif resource.capacity is None:
                yield error(f"{name} needs a capacity: how many there are.", Place("resources", index, "capacity"))
            elif len(resource.unit_names) >= resource.capacity + 1:
                text = f"{name} has more named units than its capacity, so the last are not used."
                yield note(text, Place("resources", index, "unit_names"))
            if len(set(resource.unit_names)) < len(resource.unit_names):
                yield error(f"Two units of {name} have the same name.", Place("resources", index, "unit_names"))

    def activity(self, index: int, activity: Activity) -> Problems:
        def at(field: str) -> Place:
            return Place("activities", index, field)

        if activity.project not in self.projects:
            text = f"There is no project called {activity.project}." if activity.project else "Choose a project."
            yield error(text, at("project"))
        if not activity.id:
            yield error("The activity needs an id, such as 10.", at("id"))
        elif self.rows[activity.project, activity.id] != index:
            yield error(f"{activity.project} has two activities called {activity.id}.", at("id"))
        for before, _, lag in activity.links:
            if before not in self.rows:
                yield error(f"{activity.key} follows {before}, but there is no such activity.", at("links"))
            elif before.project in self.left_out and activity.project not in self.left_out:
                yield note(f"{activity.key} does not wait for {before}, whose project is left out.", at("links"))
            if abs(lag) > MAX_MINUTES:
                yield error(f"A lag of {activity.key} {_TOO_LONG}.", at("links"))
        yield from self.modes(index, activity)
        if activity.earliest_start is not None or activity.pinned_start is not None:
            labels = {"earliest_start": "earliest start", "pinned_start": "pinned start"}
            yield from self.moments(activity, "activities", index, activity.key, **labels)
        if activity.pinned_mode and activity.mode(activity.pinned_mode) is None:
            yield error(f"{activity.key} has no mode called {activity.pinned_mode}.", at("pinned_mode"))
        if activity.started or activity.remaining is not None:
            yield from self.progress(index, activity)

    def modes(self, index: int, activity: Activity) -> Problems:
        if not 0 < len(activity.modes) <= MAX_MODES:
            fault = f"has more than {MAX_MODES} modes, which is the limit" if activity.modes else "needs a duration"
            yield error(f"{activity.key} {fault}.", Place("activities", index, "id"))
            return
        seen = set()
        unusable = []
        for number, mode in enumerate(activity.modes):
            if not mode.name or mode.name in seen:
                fault = f"has two modes called {mode.name}" if mode.name else "has a mode with no name"
                yield error(f"{activity.key} {fault}.", Place("activities", index, "name", number))
            seen.add(mode.name)
            if not 0 <= mode.duration <= MAX_MINUTES:
                fault = "cannot be negative" if mode.duration < 0 else _TOO_LONG
                yield error(f"The duration of {activity.key} {fault}.", Place("activities", index, "duration", number))
            if fault := self.needs_fault(mode):
                yield error(f"{activity.key} {fault}.", Place("activities", index, "needs", number))
            elif not activity.started and (lack := shortage(mode, self.resources)):
                unusable.append((number, mode, lack))
        for number, mode, lack in unusable:
            fatal = len(unusable) == len(activity.modes) or mode.name == activity.pinned_mode
            have = wording.number(self.resources[lack.resource].capacity or 0)
            why = f"needs {wording.number(lack.amount)} of {lack.resource}, and the capacity is {have}"
            text = f"Mode {mode.name} of {activity.key} cannot be used: it {why}."
            yield Problem(Severity.ERROR if fatal else Severity.NOTE, text, Place("activities", index, "needs", number))

    def needs_fault(self, mode: Mode) -> str:
        seen = set()
        for name, amount in mode.needs:
            if name not in self.resources:
                return f"needs {name}, but there is no such resource"
            if name in seen:
                return f"lists {name} twice. For two of them, write {name}[2]"
            if not 0 <= amount.numerator <= MAX_AMOUNT * amount.denominator:
                return f"needs an amount of {name} that is not between 0 and {MAX_AMOUNT:,}"
            seen.add(name)
        return ""

    def progress(self, index: int, activity: Activity) -> Problems:
        def at(field: str) -> Place:
            return Place("activities", index, field)

        key = activity.key
        labels = {"actual_start": "actual start", "actual_finish": "actual finish"}
        yield from self.moments(activity, "activities", index, key, **labels)
        if (self.minutes_between(activity.actual_start, activity.actual_finish) or 0) < 0:
            yield error(f"The actual finish of {key} is before its actual start.", at("actual_finish"))
        if activity.remaining is not None:
            if not 0 <= activity.remaining <= MAX_MINUTES:
                fault = "cannot be negative" if activity.remaining < 0 else _TOO_LONG
                yield error(f"The remaining time of {key} {fault}.", at("remaining"))
            elif not activity.started:
                yield error(f"{key} has a remaining time but no actual start.", at("remaining"))
            elif activity.remaining and activity.actual_finish is not None:
                yield note(f"{key} is finished, so its remaining time does not count.", at("remaining"))
        if activity.actual_start is None and activity.actual_finish is not None:
            yield note(f"{key} has no actual start, so it is taken to have run as long as planned.", at("actual_start"))
        if activity.started and len(activity.modes) > 1 and not activity.pinned_mode:
            text = f"{key} has started with no pinned mode, so it keeps its scheduled mode, or else its first."
            yield note(text, at("pinned_mode"))

    def link_loops(self) -> Problems:
        activities = self.plan.activities
        predecessors = [
            [self.rows[link.predecessor] for link in activity.links if link.predecessor in self.rows]
            if activity.project not in self.left_out
            else []
            for activity in activities
        ]
        for loop in loops(predecessors):
            names = [str(activities[index].key) for index in [*loop, loop[0]]]
            shown = names if len(names) <= 40 else [*names[:20], "...", *names[-20:]]
            yield error(f"The links form a loop: {' -> '.join(shown)}.", Place("activities", loop[0], "links"))

    def reference(self, name: str, renewable: bool, place: Place) -> Problems:
        if name not in self.resources:
            yield error(f"There is no resource called {name}." if name else "Choose a resource.", place)
        elif renewable and not self.resources[name].renewable:
            yield error(f"{name} is a material, and only machines and people have downtime.", place)
        elif not renewable and self.resources[name].renewable:
            yield error(f"{name} is not a material, and only materials have budgets.", place)

    def budgets(self) -> Problems:
        seen = set()
        for index, budget in enumerate(self.plan.budgets):
            if budget.project not in self.projects:
                text = f"There is no project called {budget.project}." if budget.project else "Choose a project."
                yield error(text, Place("budgets", index, "project"))
            yield from self.reference(budget.resource, False, Place("budgets", index, "resource"))
            if (budget.project, budget.resource) in seen and budget.resource:
                text = f"{budget.project} has two budgets for {budget.resource}."
                yield error(text, Place("budgets", index, "resource"))
            seen.add((budget.project, budget.resource))
            if budget.limit is None:
                yield error("The budget needs a limit.", Place("budgets", index, "limit"))
            yield from _amounts(budget, "budgets", index, f"the budget of {budget.project}", "limit")

    def downtime(self) -> Problems:
        for index, row in enumerate(self.plan.downtime):
            owner = f"the downtime of {row.resource}"
            yield from self.reference(row.resource, True, Place("downtime", index, "resource"))
            for field, label in (("start", "From"), ("stop", "To")):
                if getattr(row, field) is None:
                    yield error(f"The downtime needs a time under {label}.", Place("downtime", index, field))
            yield from self.moments(row, "downtime", index, owner, start="start", stop="end")
            yield from _amounts(row, "downtime", index, owner, "units")
            length = self.minutes_between(row.start, row.stop)
            if length is not None and length < 0:
                yield error(f"The end of {owner} is before its start.", Place("downtime", index, "stop"))
            elif length == 0:
                yield note(f"No working time falls within {owner}.", Place("downtime", index, "stop"))
