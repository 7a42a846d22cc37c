"""Keeps the fine search's list in order of start, and lays it out forwards and backwards."""

from __future__ import annotations

from rfo_desktop.engine.kernels.data import Array, Instance, copy
from rfo_desktop.engine.kernels.decoder import ready_time
from rfo_desktop.engine.kernels.energy import ending_of, finish_energy
from rfo_desktop.engine.kernels.jit import inline, step
from rfo_desktop.engine.kernels.profile import reflect
from rfo_desktop.engine.kernels.units import MIRROR, Units, reset, take
from rfo_desktop.engine.kernels.walk import Walk


@step
def sort_by(instance: Instance, walk: Walk, times: Array, first: int, end: int, guarded: int) -> None:
    """By insertion, because the list is nearly in order. `guarded` stops a task from passing a predecessor."""
    order = walk.now.order
    for position in range(first + 1, end):
        task, at = order[position], position
        while at > first and times[order[at - 1]] > times[task]:
            if guarded and _follows(instance, task, order[at - 1]):
                break
            order[at] = order[at - 1]
            at -= 1
        order[at] = task


@inline
def _follows(instance: Instance, task: int, other: int) -> bool:
    found = False
    for index in range(instance.tasks[task].first_link, instance.tasks[task].end_link):
        found |= instance.links[index].before == other
    return found


@step
def _take_settled(walk: Walk, units: Units, task: int, ready: int) -> int:
    walk.placements += 1
    return take(units, units.settled, walk.now.mode[task], ready)


@step
def settle(instance: Instance, walk: Walk, task: int) -> None:
    now, duration = walk.now, walk.units.ways[walk.now.mode[task]].duration
    now.start[task] = _take_settled(walk, walk.units, task, ready_time(instance, now, task, duration))
    now.finish[task] = now.start[task] + duration


@step
def lay_out(instance: Instance, walk: Walk) -> None:
    """Takes the tasks in order of their present starts, each as early as it can go."""
    count = len(walk.now.order)
    sort_by(instance, walk, walk.now.start, 0, count, walk.overtaking)
    reset(walk.units)
    for task in walk.now.order:
        settle(instance, walk, task)
    sort_by(instance, walk, walk.now.start, 0, count, walk.overtaking)
    reset(walk.units)


@step
def justify(instance: Instance, walk: Walk) -> None:
    """Pushes everything as late as the projects' finishes allow, then pulls it back, which closes gaps."""
    now, trial = walk.now, walk.trial
    before = finish_energy(instance, walk)
    copy(now.order, trial.order)
    copy(now.start, trial.start)
    _push_late(instance, walk, trial.finish)
    lay_out(instance, walk)
    # Making room for a missed pin, or a link that lets work overtake, can make it worse.
    if finish_energy(instance, walk) > before + walk.temperature:
        copy(trial.order, now.order)
        copy(trial.start, now.start)
        lay_out(instance, walk)


@inline
def _push_late(instance: Instance, walk: Walk, latest: Array) -> None:
    now, ways = walk.now, walk.units.ways
    sort_by(instance, walk, now.finish, 0, len(now.order), walk.nesting)
    for project in range(len(instance.projects)):
        finish = ending_of(instance, walk, project)
        for task in range(instance.projects[project].first_task, instance.projects[project].end_task):
            latest[task] = finish
    reflect(walk.units.reserved, walk.mirror.reserved, MIRROR)
    for pin in walk.guide.pins:
        _pass_back(instance, walk, pin.task, latest)
    for position in range(len(now.order) - 1, -1, -1):
        task = now.order[position]
        now.finish[task] = MIRROR - _take_settled(walk, walk.mirror, task, MIRROR - latest[task])
        now.start[task] = now.finish[task] - ways[now.mode[task]].duration
        _pass_back(instance, walk, task, latest)


@step
def _pass_back(instance: Instance, walk: Walk, task: int, latest: Array) -> None:
    """Lowers the latest finishes of the task's predecessors to what its links allow."""
    now = walk.now
    for index in range(instance.tasks[task].first_link, instance.tasks[task].end_link):
        link = instance.links[index]
        bound = (now.finish[task] if link.to_finish else now.start[task]) - link.lag
        bound += 0 if link.from_finish else walk.units.ways[now.mode[link.before]].duration
        latest[link.before] = min(latest[link.before], bound)
