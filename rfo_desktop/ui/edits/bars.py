"""Edits made on the chart. Each starts from a valid schedule and ends with one, or is refused with the cause."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from rfo_desktop.model import wording
from rfo_desktop.model.conflicts import conflicts
from rfo_desktop.model.plan import Activity, Key, Mode, Placement
from rfo_desktop.model.problems import NoScheduleError
from rfo_desktop.model.timed import shortage
from rfo_desktop.model.verdict import Verdict, judge
from rfo_desktop.ui.edits.change import Change, EditRefusedError
from rfo_desktop.ui.edits.landing import Room

# A drop that others' pins rule out is tried again this often, each time halfway back.
_RETREATS = 4


def usable_modes(verdict: Verdict, key: Key) -> list[Mode]:
    timed = verdict.timed
    return [mode for mode in timed.tasks[key].activity.modes if shortage(mode, timed.resources) is None]


def check_movable(verdict: Verdict, key: Key) -> None:
    if verdict.runs[key].task.progress:
        raise EditRefusedError(f"{key} has started, so it stays as it happened.")


def move(verdict: Verdict, key: Key, mode: Mode, wanted: int) -> Change:
    """Pins the activity at the valid time nearest to `wanted`, and pushes aside what has to move."""
    check_movable(verdict, key)
    run, room, clock = verdict.runs[key], Room(verdict, key, mode), verdict.timed.clock
    reason = ""
    for retreats in range(_RETREATS + 1):
        landing = room.nearest(wanted)
        if landing is None:
            raise EditRefusedError(f"{key} fits nowhere in mode {mode.name}: pins leave it no room.")
        fields = {"pinned_start": clock.moment(landing.start), "pinned_mode": mode.name}
        try:
            after = _repaired(verdict, key, Placement(mode.name, landing.start), **fields)
        except EditRefusedError:
            if retreats == _RETREATS or (landing.start == run.start and mode is not run.mode):
                raise
            wanted, reason = (landing.start + run.start) // 2, "further on, other work could not keep its pins"
            continue
        reason = reason or landing.reason
        done = (
            f"{key} is pinned at {clock.start_text(landing.start, year=False)}{f', because {reason}' * bool(reason)}."
        )
        return _told(verdict, after, key, done)
    raise AssertionError("the last retreat returns or raises")


def resize(verdict: Verdict, key: Key, duration: int) -> Change:
    check_movable(verdict, key)
    run = verdict.runs[key]
    mode = replace(run.mode, duration=duration)
    if shortage(mode, verdict.timed.resources):
        raise EditRefusedError(f"{key} needs more than the shop has, so it can take no time.")
    modes = tuple(mode if other is run.mode else other for other in run.task.activity.modes)
    after = _repaired(verdict, key, verdict.schedule[key], modes=modes)
    return _told(verdict, after, key, f"{key} now takes {verdict.timed.clock.exact_text(duration)}.")


def choose_mode(verdict: Verdict, key: Key, mode: Mode) -> Change:
    """The choice is pinned, or the next Optimise would undo it."""
    check_movable(verdict, key)
    run = verdict.runs[key]
    if run.task.pin is not None:
        return move(verdict, key, mode, run.start)
    after = _repaired(verdict, key, Placement(mode.name, run.start), pinned_mode=mode.name)
    return _told(verdict, after, key, f"{key} is pinned to mode {mode.name}.")


def is_pinned(activity: Activity) -> bool:
    return not activity.started and (activity.pinned_start is not None or bool(activity.pinned_mode))


def toggle_pin(verdict: Verdict, key: Key) -> Change:
    """Unpinning works on any schedule, because it is a way out of a conflict."""
    check_movable(verdict, key)
    run = verdict.runs[key]
    if is_pinned(run.task.activity):
        activity, done = replace(run.task.activity, pinned_start=None, pinned_mode=""), "is free to move"
    else:
        moment = verdict.timed.clock.moment(run.start)
        activity, done = replace(run.task.activity, pinned_start=moment, pinned_mode=run.mode.name), "is pinned"
    change = Change(verdict.timed.plan, verdict.schedule).with_rows("activities", {run.task.row: activity})
    return change.noting(f"{key} {done}.")


def _repaired(verdict: Verdict, key: Key, placement: Placement, **fields: Any) -> Verdict:
    from rfo_desktop.engine.construct import repaired_schedule

    task = verdict.timed.tasks[key]
    timed = verdict.timed.with_activity(task.row, replace(task.activity, **fields))
    try:
        after = judge(timed, repaired_schedule(timed, {**verdict.schedule, key: placement}))
        causes = after.violations
    except NoScheduleError as failure:
        causes = failure.problems
    if causes:
        raise EditRefusedError(f"That cannot hold. {(conflicts(timed) or causes)[0].text}")
    return after


def _told(before: Verdict, after: Verdict, key: Key, done: str) -> Change:
    others = [(before.schedule[other], now) for other, now in after.schedule.items() if other != key]
    moved, switched = sum(was != now for was, now in others), sum(was.mode != now.mode for was, now in others)
    aside = f"{wording.count(moved, 'other activity', 'other activities')} moved" if moved else "Nothing else moved"
    aside += f", {switched} to another mode to keep a budget." if switched else "."
    gain = after.accounts.net_profit - before.accounts.net_profit
    profit = f"Profit {wording.money(gain, signed=True)}." if round(gain, 2) else "The profit is the same."
    return Change(after.timed.plan, after.schedule, (done, aside, profit), after)
