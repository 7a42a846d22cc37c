"""A plan and a schedule as arrays.

Times are ticks: minutes divided by their common factor. Amounts are whole, scaled for each resource.
A pair of fields `first_x`, `end_x` is a range of rows in the array of that name.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rfo_desktop.engine.kernels.bundle import Bundle
from rfo_desktop.engine.kernels.jit import inline, step

Array = NDArray[Any]

NEVER = 2**60

# How free an activity's start is.
FREE, PINNED, STARTED = range(3)

# A score's parts, from the most important to the least. Lower is better in each.
OVERRUN, LOSS, LATENESS, FINISH, DISTANCE = range(5)
SCORE_PARTS = 5


def record(**fields: str) -> np.dtype[Any]:
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


def _ranges(*names: str) -> dict[str, str]:
    return {f"{side}_{name}": "i4" for name in names for side in ("first", "end")}


TASK = record(earliest="i8", project="i4", freedom="i4", **_ranges("mode", "link", "successor"))
MODE = record(duration="i8", fixed_start="i8", cost="f8", task="i4", **_ranges("need", "use"))
LINK = record(lag="i8", before="i4", from_finish="u1", to_finish="u1")
NEED = record(amount="i8", resource="i4")
USE = record(amount="i8", limit="i4")
LIMIT = record(amount="i8", **_ranges("task"))
PROJECT = record(release="i8", due="f8", bonus="f8", penalty="f8", **_ranges("task"))
RESOURCE = record(capacity="i8", room="i4", **_ranges("step"))
STEP = record(time="i8", free="i8")
IDLE = record(time="i8", cost="f8", slope="f8")
ORIGIN = record(start="i8", mode="i8")


class Instance(Bundle):
    tasks: Array  # TASK, grouped by project
    modes: Array  # MODE; the cost is net of the idle cost that the mode saves
    links: Array  # LINK, into each task
    successors: Array  # tasks; only links between FREE tasks, which are those that order an activity list
    needs: Array  # NEED, of renewable resources
    uses: Array  # USE, of budgets and stocks
    limits: Array  # LIMIT: a budget or stock, and the tasks that draw on it
    projects: Array  # PROJECT; a project with no due date is due at infinity and has no bonus
    resources: Array  # RESOURCE; `room` is the most steps that its profile can come to hold
    steps: Array  # STEP: what downtime and started work leave free, ending with a step at NEVER
    idle: Array  # IDLE: the cost of a shop that stands idle until a finish, piecewise linear
    fixed: Array  # the tasks that are not FREE, started ones first
    safe_modes: Array  # a mode for each task that keeps every limit
    origin: Array  # ORIGIN for each task, in minutes; mode -1 where the search starts from nothing
    revenue: float
    tick: int


class Solution(Bundle):
    order: Array  # the FREE tasks, each after its predecessors
    mode: Array  # for each task, a row of Instance.modes
    hold: Array  # for each task, a time before which it is not started
    start: Array
    finish: Array
    score: Array


def new_solution(instance: Instance) -> Solution:
    count = len(instance.tasks)
    order = np.zeros(count - len(instance.fixed), np.int32)
    hold, start, finish = (np.zeros(count, np.int64) for _ in range(3))
    return Solution(order, instance.safe_modes.copy(), hold, start, finish, np.full(SCORE_PARTS, np.inf))


def _arrays(solution: Solution) -> tuple[Array, ...]:
    return solution.order, solution.mode, solution.hold, solution.start, solution.finish, solution.score


def duplicate(solution: Solution) -> Solution:
    return Solution(*(array.copy() for array in _arrays(solution)))


def overwrite(target: Solution, source: Solution) -> None:
    for into, values in zip(_arrays(target), _arrays(source), strict=True):
        into[:] = values


@inline
def copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@step
def copy_solution(source: Solution, target: Solution) -> None:
    copy(source.order, target.order)
    copy(source.mode, target.mode)
    copy(source.hold, target.hold)
    copy(source.start, target.start)
    copy(source.finish, target.finish)
    copy(source.score, target.score)
