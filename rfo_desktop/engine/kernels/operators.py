"""The paper's operators on food: roulette, MPPX, swap mutation and the greedy mode operator."""

from __future__ import annotations

from rfo_desktop.engine.kernels.chance import below, between, uniform
from rfo_desktop.engine.kernels.data import LOSS, OVERRUN, Array, Instance, copy
from rfo_desktop.engine.kernels.food import Bench
from rfo_desktop.engine.kernels.jit import inline, kernel, step
from rfo_desktop.engine.kernels.materials import repair_modes, use_of

# The worst food's slice of the wheel, as a share of the best's lead over it.
_WORST_SHARE = 0.01


@kernel
def build_wheel(scores: Array, wheel: Array) -> None:
    """Cumulative slices. Profits can be negative, so each counts by its lead over the worst."""
    part = LOSS
    for score in scores:
        if score[OVERRUN] != scores[0, OVERRUN]:
            part = OVERRUN  # keeping the pins comes before profit
    least = most = scores[0, part]
    for score in scores:
        least, most = min(least, score[part]), max(most, score[part])
    total = 0.0
    for index in range(len(scores)):
        total += (most - scores[index, part]) / (most - least) + _WORST_SHARE if most > least else 1.0
        wheel[index] = total


@kernel
def spin(wheel: Array, state: Array) -> int:
    ball = uniform(state) * wheel[len(wheel) - 1]
    low, high = 0, len(wheel) - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if wheel[middle] <= ball else (low, middle)
    return low


@kernel
def mppx(instance: Instance, first: Array, second: Array, choices: Array, child: Array, bench: Bench) -> None:
    """Each choice (0 or 1) takes the next unused activity from that parent. Projects and modes are the first's."""
    copy(first, child)
    offset, taken = len(instance.projects), bench.marked
    in_first = in_second = offset
    for position in range(len(instance.tasks)):
        while taken[first[in_first]]:
            in_first += 1
        while taken[second[in_second]]:
            in_second += 1
        task = second[in_second] if choices[position] else first[in_first]
        child[offset + position] = task
        taken[task] = 1
    for task in range(len(taken)):
        taken[task] = 0


@step
def cross(instance: Instance, first: Array, second: Array, child: Array, bench: Bench) -> None:
    """MPPX with a random binary vector."""
    for position in range(len(bench.queue)):
        bench.queue[position] = below(bench.state, 2)
    mppx(instance, first, second, bench.queue, child, bench)


@kernel
def swap_projects(instance: Instance, food: Array, state: Array) -> None:
    count = len(instance.projects)
    if count > 1:
        one = below(state, count)
        other = (one + between(state, 1, count)) % count
        food[one], food[other] = food[other], food[one]


@inline
def _consumption(instance: Instance, mode: int, resource: int) -> float:
    """Resources are numbered with the renewable ones first, then the budgets and stocks."""
    if resource >= len(instance.resources):
        return float(use_of(instance, mode, resource - len(instance.resources)))
    row = instance.modes[mode]
    for need in instance.needs[row.first_need : row.end_need]:
        if need.resource == resource:
            return float(need.amount) * row.duration
    return 0.0


@step
def _cheapest_thriftier(instance: Instance, mode: int, resource: int) -> int:
    """The cheapest, then shortest, mode of the same task that consumes less of the resource, or -1."""
    now, task = _consumption(instance, mode, resource), instance.tasks[instance.modes[mode].task]
    best = -1
    for other in range(task.first_mode, task.end_mode):
        if _consumption(instance, other, resource) < now:
            row, held = instance.modes[other], instance.modes[max(best, 0)]
            if best < 0 or (row.cost, row.duration) < (held.cost, held.duration):
                best = other
    return best


@kernel
def relieve(instance: Instance, modes: Array, project: int, resource: int, state: Array) -> None:
    """The project's bottleneck activity, drawn by how much of the resource it consumes, takes a thriftier mode."""
    total, chosen = 0.0, -1
    for task in range(instance.projects[project].first_task, instance.projects[project].end_task):
        other = _cheapest_thriftier(instance, modes[task], resource)
        if other >= 0:
            weight = _consumption(instance, modes[task], resource)
            total += weight
            if uniform(state) * total < weight:
                chosen = other
    if chosen >= 0:
        modes[instance.modes[chosen].task] = chosen


@step
def greedy(instance: Instance, food: Array, bench: Bench) -> None:
    """Relieves one resource that a random activity with several modes needs."""
    count = len(instance.tasks)
    modes = food[len(instance.projects) + count :]
    offset = below(bench.state, count)
    for index in range(count):
        task = (offset + index) % count
        row, mode = instance.tasks[task], instance.modes[modes[task]]
        needs, uses = mode.end_need - mode.first_need, mode.end_use - mode.first_use
        if row.end_mode > row.first_mode + 1 and needs + uses:
            pick = below(bench.state, needs + uses)
            if pick < needs:
                resource = instance.needs[mode.first_need + pick].resource
            else:
                resource = len(instance.resources) + instance.uses[mode.first_use + pick - needs].limit
            relieve(instance, modes, row.project, resource, bench.state)
            repair_modes(instance, modes, bench.left, bench.state)
            return
