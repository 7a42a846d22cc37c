"""Marks single activities as started or done."""

from __future__ import annotations

from collections.abc import Mapping

from rfo_desktop.model import progress
from rfo_desktop.model.plan import Key
from rfo_desktop.model.previous import Bar, Previous
from rfo_desktop.model.verdict import Verdict
from rfo_desktop.ui.edits.change import Change, EditRefusedError


def planned_bars(verdict: Verdict, previous: Previous | None, now: int) -> Mapping[Key, Bar]:
    """Setting the status date pushes unstarted work past it, and then "as planned" means as it was before."""
    bars = Previous.of(verdict).bars
    if previous is None or previous.replanned or now > verdict.timed.status:
        return bars
    before, tasks = previous.bars_in(verdict.timed), verdict.timed.tasks
    return {key: bar if tasks[key].progress else before.get(key, bar) for key, bar in bars.items()}


def likely_times(verdict: Verdict, previous: Previous | None, key: Key, finished: bool) -> Bar:
    """As planned, except that nothing has happened after the status date."""
    run, timed = verdict.runs[key], verdict.timed
    bar = planned_bars(verdict, previous, timed.status)[key]
    if bar.start >= timed.status or run.task.activity.mode(bar.mode) is None:
        bar = Bar(run.mode.name, run.start, run.finish)
    if timed.plan.settings.status_date is None:
        return bar
    if run.task.progress or bar.start < timed.status:
        return bar._replace(finish=max(bar.start, min(bar.finish, timed.status)))
    start = max(0, timed.status - (bar.finish - bar.start)) if finished else timed.status
    return Bar(bar.mode, start, timed.status)


def mark(change: Change, verdict: Verdict, key: Key, finished: bool) -> Change:
    task, clock = verdict.timed.tasks[key], verdict.timed.clock
    if task.activity.actual_finish is not None or (task.progress and not finished):
        raise EditRefusedError(f"{key} is marked already. Use Progress to change its times.")
    bar = likely_times(verdict, change.previous, key, finished)
    if finished:
        activity = progress.done(task.activity, clock, bar)
        told = f"{key} is done, at {clock.finish_text(bar.finish, year=False)}."
    else:
        activity = progress.started(task.activity, clock, bar.mode, bar.start)
        told = f"{key} started at {clock.start_text(bar.start, year=False)}."
    return change.with_rows("activities", {task.row: activity}).noting(told)
