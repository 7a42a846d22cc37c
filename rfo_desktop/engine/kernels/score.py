"""How good a decoded solution is."""

from __future__ import annotations

from rfo_desktop.engine.kernels.data import (
    DISTANCE,
    FINISH,
    LATENESS,
    LOSS,
    NEVER,
    OVERRUN,
    SCORE_PARTS,
    Array,
    Instance,
    Solution,
)
from rfo_desktop.engine.kernels.jit import inline, kernel, step


@inline
def project_finish(instance: Instance, solution: Solution, project: int) -> int:
    row = instance.projects[project]
    finish = row.release if row.first_task == row.end_task else -NEVER
    for task in range(row.first_task, row.end_task):
        finish = max(finish, solution.finish[task])
    return finish


@inline
def finish_cost(instance: Instance, project: int, finish: int) -> float:
    """Penalty less bonus."""
    row = instance.projects[project]
    if finish > row.due:
        return row.penalty * (finish - row.due)
    return row.bonus * (finish - row.due) if row.bonus > 0 else 0.0


@inline
def idle_cost(instance: Instance, finish: int) -> float:
    finish = max(finish, 0)
    low, size = 0, len(instance.idle)
    while size > 1:
        half = size >> 1
        low = low + half if instance.idle[low + half].time <= finish else low
        size -= half
    piece = instance.idle[low]
    return piece.cost + piece.slope * (finish - piece.time)


@step
def write_score(instance: Instance, solution: Solution, overrun: int) -> None:
    loss, lateness, end, distance = -instance.revenue, 0.0, -NEVER, 0
    for project in range(len(instance.projects)):
        finish = project_finish(instance, solution, project)
        loss += finish_cost(instance, project, finish)
        lateness += max(0.0, finish - instance.projects[project].due)
        end = max(end, finish)
    for task in range(len(instance.tasks)):
        loss += instance.modes[solution.mode[task]].cost
        origin = instance.origin[task]
        if origin.mode >= 0:
            distance += abs(solution.start[task] * instance.tick - origin.start) + (origin.mode != solution.mode[task])
    solution.score[OVERRUN] = overrun
    solution.score[LOSS] = loss + idle_cost(instance, end)
    solution.score[LATENESS] = lateness
    solution.score[FINISH] = end
    solution.score[DISTANCE] = distance


@inline
def is_better(score: Array, other: Array) -> bool:
    """Part by part, with float noise counted as equal."""
    for part in range(SCORE_PARTS):
        noise = 1e-7 + 1e-13 * abs(score[part])
        if score[part] < other[part] - noise:
            return True
        if not score[part] <= other[part] + noise:
            return False
    return False


@kernel
def beats(solution: Solution, other: Solution) -> bool:
    return is_better(solution.score, other.score)
