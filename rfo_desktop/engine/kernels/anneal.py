"""Annealing over one activity list for all projects."""

from __future__ import annotations

import math

from rfo_desktop.engine.kernels.bundle import Bundle
from rfo_desktop.engine.kernels.chance import below, between, uniform
from rfo_desktop.engine.kernels.data import (
    FINISH,
    LATENESS,
    LOSS,
    OVERRUN,
    Array,
    Instance,
    Solution,
    copy,
    copy_solution,
    record,
)
from rfo_desktop.engine.kernels.decoder import decode
from rfo_desktop.engine.kernels.food import Bench, repair_precedence
from rfo_desktop.engine.kernels.jit import kernel, step
from rfo_desktop.engine.kernels.materials import broken_by, count_left, switch_mode
from rfo_desktop.engine.kernels.score import is_better, project_finish

COOLING = record(age="i8", cycle="i8", began="f8", hot="f8", cold="f8", time_weight="f8", pin_weight="f8", energy="f8")


class Walk(Bundle):
    current: Solution
    cooling: Array  # one COOLING
    flexible: Array  # tasks with several modes
    leading: Array  # tasks that a successor may have to overtake


@step
def _energy(instance: Instance, solution: Solution, walk: Walk) -> float:
    cooling, score = walk.cooling[0], solution.score
    finishes = 0.0
    for project in range(len(instance.projects)):
        finishes += project_finish(instance, solution, project)
    time = 4 * score[LATENESS] + score[FINISH] + 0.1 * finishes / len(instance.projects)
    return score[LOSS] + cooling.time_weight * time + cooling.pin_weight * score[OVERRUN]


@step
def _shift_task(order: Array, state: Array) -> None:
    source, target = below(state, len(order)), below(state, len(order))
    direction = 1 if target > source else -1
    for at in range(source, target, direction):
        order[at], order[at + direction] = order[at + direction], order[at]


@step
def _shift_project(instance: Instance, order: Array, state: Array) -> None:
    project = instance.tasks[order[below(state, len(order))]].project
    forward = below(state, 2)
    for _ in range(1 + below(state, 8)):
        for index in range(1, len(order)):
            at = index if forward else len(order) - 1 - index
            beside = at - 1 if forward else at + 1
            if instance.tasks[order[at]].project == project != instance.tasks[order[beside]].project:
                order[at], order[beside] = order[beside], order[at]


@step
def _change_modes(instance: Instance, walk: Walk, bench: Bench) -> bool:
    modes, state = bench.trial.mode, bench.state
    count_left(instance, modes, bench.left)
    at = below(state, len(walk.flexible))
    for _ in range(4):
        task = walk.flexible[at]
        row = instance.tasks[task]
        switch_mode(instance, modes, bench.left, task, between(state, row.first_mode, row.end_mode))
        kept = True
        for other in walk.flexible:
            kept &= broken_by(instance, modes[other], bench.left) < 0
        if kept and uniform(state) < 0.8:
            return True
        at = (at + between(state, -8, 9)) % len(walk.flexible)
    return kept


@kernel
def anneal(instance: Instance, walk: Walk, bench: Bench, evaluations: int, progress: float) -> None:
    cooling, trial, state = walk.cooling[0], bench.trial, bench.state
    cooling.energy = _energy(instance, walk.current, walk)
    for _ in range(evaluations):
        cooling.age += 1
        if cooling.age > cooling.cycle:
            cooling.age, cooling.began = 0, progress
        phase = max(cooling.age / cooling.cycle, (progress - cooling.began) / (1 - cooling.began))
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** phase
        copy(walk.current.order, trial.order)
        copy(walk.current.mode, trial.mode)
        copy(walk.current.hold, trial.hold)
        draw = uniform(state)
        if draw < 0.35 and len(walk.flexible):
            if not _change_modes(instance, walk, bench):
                continue
        elif draw < 0.5 and len(walk.leading):
            task = walk.leading[below(state, len(walk.leading))]
            other = below(state, len(instance.tasks))
            span = walk.current.finish[other] - walk.current.start[other]
            trial.hold[task] = (walk.current.start[task] + between(state, -span, span + 1)) * min(1, below(state, 3))
        elif len(trial.order):
            if draw > 0.95:
                _shift_project(instance, trial.order, state)
            else:
                _shift_task(trial.order, state)
            repair_precedence(instance, trial.order, bench)
        decode(instance, trial, bench.profile)
        energy = _energy(instance, trial, walk)
        if is_better(trial.score, bench.best.score):
            copy_solution(trial, bench.best)
        if energy <= cooling.energy - temperature * math.log(1 - uniform(state)):
            cooling.energy = energy
            copy_solution(trial, walk.current)
