"""Puts activities back where the search found them, wherever that costs nothing."""

from __future__ import annotations

from rfo_desktop.engine.kernels.data import Array, Instance, Solution
from rfo_desktop.engine.kernels.decoder import earliest_fit, place_fixed, ready_time
from rfo_desktop.engine.kernels.jit import inline, kernel, step
from rfo_desktop.engine.kernels.materials import broken_by, count_left, switch_mode
from rfo_desktop.engine.kernels.profile import Profile, book
from rfo_desktop.engine.kernels.score import project_finish, write_score


@kernel
def restore_origin(instance: Instance, solution: Solution, profile: Profile, left: Array, latest: Array) -> None:
    """`latest` is room for two times a task: the latest start and finish that its successors leave it."""
    place_fixed(instance, solution, profile)
    count_left(instance, solution.mode, left)
    for task in solution.order:
        _book(instance, solution, profile, task, 1)
    for _ in range(3):  # one that goes back may make room for another
        for project in range(len(instance.projects)):
            finish = project_finish(instance, solution, project)
            for task in range(instance.projects[project].first_task, instance.projects[project].end_task):
                latest[2 * task] = latest[2 * task + 1] = finish
        for task in instance.fixed:
            _bind_predecessors(instance, solution, task, latest)
        for position in range(len(solution.order) - 1, -1, -1):
            task = solution.order[position]
            _put_back(instance, solution, profile, task, left, latest)
            _bind_predecessors(instance, solution, task, latest)
    write_score(instance, solution, 0)


@step
def _book(instance: Instance, solution: Solution, profile: Profile, task: int, sign: int) -> None:
    mode = instance.modes[solution.mode[task]]
    for index in range(mode.first_need, mode.end_need):
        need = instance.needs[index]
        book(profile, need.resource, solution.start[task], solution.finish[task], sign * need.amount)


@step
def _bind_predecessors(instance: Instance, solution: Solution, task: int, latest: Array) -> None:
    for index in range(instance.tasks[task].first_link, instance.tasks[task].end_link):
        link = instance.links[index]
        bound = (solution.finish[task] if link.to_finish else solution.start[task]) - link.lag
        at = 2 * link.before + link.from_finish
        latest[at] = min(latest[at], bound)


@inline
def _put_back(instance: Instance, solution: Solution, profile: Profile, task: int, left: Array, latest: Array) -> None:
    was, mode = instance.origin[task], solution.mode[task]
    if was.mode < 0 or instance.modes[was.mode].cost > instance.modes[mode].cost + 1e-9:
        return
    start, duration = was.start // instance.tick, instance.modes[was.mode].duration
    in_time = start <= latest[2 * task] and start + duration <= latest[2 * task + 1]
    if not in_time or start < ready_time(instance, solution, task, duration):
        return
    _book(instance, solution, profile, task, -1)
    switch_mode(instance, solution.mode, left, task, was.mode)
    if broken_by(instance, was.mode, left) < 0 and earliest_fit(instance, profile, was.mode, start) == start:
        solution.start[task], solution.finish[task] = start, start + duration
    else:
        switch_mode(instance, solution.mode, left, task, mode)
    _book(instance, solution, profile, task, 1)
