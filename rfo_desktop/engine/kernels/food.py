"""The paper's encoding. A food is one row: a project order, an activity order within each project, and the modes.

| P projects | n tasks, each project's in its own range | n modes, by task |
"""

from __future__ import annotations

import numpy as np

from rfo_desktop.engine.kernels.bundle import Bundle
from rfo_desktop.engine.kernels.chance import between, shuffle
from rfo_desktop.engine.kernels.data import FREE, Array, Instance, Solution, copy, copy_solution, new_solution
from rfo_desktop.engine.kernels.decoder import decode
from rfo_desktop.engine.kernels.jit import kernel
from rfo_desktop.engine.kernels.materials import repair_modes
from rfo_desktop.engine.kernels.profile import Profile, new_profile
from rfo_desktop.engine.kernels.score import is_better


class Bench(Bundle):
    """What one thread needs to make and taste food."""

    state: Array  # random
    waiting: Array  # for each task; all zero between uses
    marked: Array  # for each task; all zero between uses
    queue: Array
    left: Array  # of each limit
    profile: Profile
    trial: Solution
    best: Solution  # of everything tasted


def new_bench(instance: Instance, state: Array) -> Bench:
    waiting, marked, queue = (np.zeros(len(instance.tasks), np.int32) for _ in range(3))
    left = np.zeros(len(instance.limits), np.int64)
    return Bench(
        state, waiting, marked, queue, left, new_profile(instance), new_solution(instance), new_solution(instance)
    )


def food_length(instance: Instance) -> int:
    return len(instance.projects) + 2 * len(instance.tasks)


def food_of(instance: Instance, solution: Solution) -> Array:
    """The nearest thing to a solution that the encoding can say: projects and activities by start."""
    project, position = instance.tasks["project"], np.zeros(len(instance.tasks), np.int64)
    position[solution.order] = np.arange(len(solution.order))
    starts = np.bincount(project, solution.start, len(instance.projects))
    mean_start = starts / np.maximum(1, np.bincount(project, minlength=len(instance.projects)))
    parts = np.argsort(mean_start, kind="stable"), np.lexsort((position, project)), solution.mode
    return np.concatenate(parts).astype(np.int32)


@kernel
def repair_precedence(instance: Instance, sequence: Array, bench: Bench) -> None:
    """An activity ahead of a predecessor in the sequence moves right, to just behind its last one."""
    waiting, passed, queue = bench.waiting, bench.marked, bench.queue
    for task in sequence:
        for index in range(instance.tasks[task].first_successor, instance.tasks[task].end_successor):
            waiting[instance.successors[index]] += 1
    written = done = 0
    for task in sequence:
        if waiting[task]:
            passed[task] = 1
            continue
        queue[written] = task
        written += 1
        while done < written:
            row = instance.tasks[queue[done]]
            done += 1
            for successor in instance.successors[row.first_successor : row.end_successor]:
                waiting[successor] -= 1
                if passed[successor] and not waiting[successor]:
                    passed[successor] = 0
                    queue[written] = successor
                    written += 1
    copy(queue[:written], sequence)


@kernel
def random_food(instance: Instance, food: Array, bench: Bench) -> None:
    projects, count = len(instance.projects), len(instance.tasks)
    order, modes = food[projects : projects + count], food[projects + count :]
    for task in range(count):
        order[task] = task
        modes[task] = between(bench.state, instance.tasks[task].first_mode, instance.tasks[task].end_mode)
    for project in range(projects):
        food[project] = project
        activities = order[instance.projects[project].first_task : instance.projects[project].end_task]
        shuffle(bench.state, activities)
        repair_precedence(instance, activities, bench)
    shuffle(bench.state, food[:projects])
    repair_modes(instance, modes, bench.left, bench.state)


@kernel
def taste(instance: Instance, food: Array, score: Array, bench: Bench) -> None:
    """Decodes one project after another and writes the score."""
    projects, trial = len(instance.projects), bench.trial
    position = 0
    for project in food[:projects]:
        for index in range(instance.projects[project].first_task, instance.projects[project].end_task):
            task = food[projects + index]
            if instance.tasks[task].freedom == FREE:
                trial.order[position] = task
                position += 1
    repair_precedence(instance, trial.order, bench)  # for links from a project that is not placed yet
    copy(food[projects + len(instance.tasks) :], trial.mode)
    decode(instance, trial, bench.profile)
    copy(trial.score, score)
    if is_better(score, bench.best.score):
        copy_solution(trial, bench.best)
