"""What can be wrong with an activity: its links, its modes and its progress."""

from __future__ import annotations

from rfo_desktop.model import wording
from rfo_desktop.model.graph import loops
from rfo_desktop.model.limits import (
    MAX_AMOUNT,
    MAX_MINUTES,
    MAX_MODES,
    MAX_YEARS,
)
from rfo_desktop.model.plan import Activity, Mode
from rfo_desktop.model.problems import Place, Problem, Severity, error, note
from rfo_desktop.model.timed import shortage
from rfo_desktop.model.validation.facts import Facts, Problems

_TOO_LONG = f"is longer than the limit of {MAX_YEARS} years"


def activity_problems(facts: Facts, index: int, activity: Activity) -> Problems:
    def at(field: str) -> Place:
        return Place("activities", index, field)

    if activity.project not in facts.projects:
        text = f"There is no project called {activity.project}." if activity.project else "Choose a project."
        yield error(text, at("project"))
    if not activity.id:
        yield error("The activity needs an id, such as 10.", at("id"))
    elif facts.rows[activity.project, activity.id] != index:
        yield error(f"{activity.project} has two activities called {activity.id}.", at("id"))
    for before, _, lag in activity.links:
        if before not in facts.rows:
            yield error(f"{activity.key} follows {before}, but there is no such activity.", at("links"))
        elif before.project in facts.left_out and activity.project not in facts.left_out:
            yield note(f"{activity.key} does not wait for {before}, whose project is left out.", at("links"))
        if abs(lag) > MAX_MINUTES:
            yield error(f"A lag of {activity.key} {_TOO_LONG}.", at("links"))
    yield from _mode_problems(facts, index, activity)
    if activity.earliest_start is not None or activity.pinned_start is not None:
        labels = {"earliest_start": "earliest start", "pinned_start": "pinned start"}
        yield from facts.moments(activity, "activities", index, activity.key, **labels)
    if activity.pinned_mode and activity.mode(activity.pinned_mode) is None:
        yield error(f"{activity.key} has no mode called {activity.pinned_mode}.", at("pinned_mode"))
    if activity.started or activity.remaining is not None:
        yield from _progress_problems(facts, index, activity)


def _mode_problems(facts: Facts, index: int, activity: Activity) -> Problems:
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
        if fault := _needs_fault(facts, mode):
            yield error(f"{activity.key} {fault}.", Place("activities", index, "needs", number))
        elif not activity.started and (lack := shortage(mode, facts.resources)):
            unusable.append((number, mode, lack))
    for number, mode, lack in unusable:
        fatal = len(unusable) == len(activity.modes) or mode.name == activity.pinned_mode
        have = wording.number(facts.resources[lack.resource].capacity or 0)
        why = f"needs {wording.number(lack.amount)} of {lack.resource}, and the capacity is {have}"
        text = f"Mode {mode.name} of {activity.key} cannot be used: it {why}."
        yield Problem(Severity.ERROR if fatal else Severity.NOTE, text, Place("activities", index, "needs", number))


def _needs_fault(facts: Facts, mode: Mode) -> str:
    seen = set()
    for name, amount in mode.needs:
        if name not in facts.resources:
            return f"needs {name}, but there is no such resource"
        if name in seen:
            return f"lists {name} twice. For two of them, write {name}[2]"
        if not 0 <= amount.numerator <= MAX_AMOUNT * amount.denominator:
            return f"needs an amount of {name} that is not between 0 and {MAX_AMOUNT:,}"
        seen.add(name)
    return ""


def _progress_problems(facts: Facts, index: int, activity: Activity) -> Problems:
    def at(field: str) -> Place:
        return Place("activities", index, field)

    key = activity.key
    labels = {"actual_start": "actual start", "actual_finish": "actual finish"}
    yield from facts.moments(activity, "activities", index, key, **labels)
    if (facts.minutes_between(activity.actual_start, activity.actual_finish) or 0) < 0:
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


def link_loops(facts: Facts) -> Problems:
    activities = facts.plan.activities
    predecessors = [
        [facts.rows[link.predecessor] for link in activity.links if link.predecessor in facts.rows]
        if activity.project not in facts.left_out
        else []
        for activity in activities
    ]
    for loop in loops(predecessors):
        names = [str(activities[index].key) for index in [*loop, loop[0]]]
        shown = names if len(names) <= 40 else [*names[:20], "...", *names[-20:]]
        yield error(f"The links form a loop: {' -> '.join(shown)}.", Place("activities", loop[0], "links"))
