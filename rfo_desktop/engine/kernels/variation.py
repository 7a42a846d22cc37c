"""The operators that the rivals add to the paper's, which without the greedy one could never give them a new mode.

They leave the repair of the modes to the calling kernel, because each step that calls it compiles it once more.
"""

from __future__ import annotations

from rfo_desktop.engine.kernels.chance import below, between
from rfo_desktop.engine.kernels.data import Array, Instance
from rfo_desktop.engine.kernels.food import Bench, repair_precedence
from rfo_desktop.engine.kernels.jit import step
from rfo_desktop.engine.kernels.operators import cross, swap_projects

PROJECTS, ACTIVITIES, MODES = range(3)
LEVELS = 3


@step
def recombine(instance: Instance, first: Array, second: Array, child: Array, bench: Bench) -> None:
    """MPPX on the activities, and each mode from either parent."""
    cross(instance, first, second, child, bench)
    for gene in range(len(child) - len(instance.tasks), len(child)):
        if below(bench.state, 2):
            child[gene] = second[gene]


@step
def mutate(instance: Instance, food: Array, level: int, bench: Bench) -> None:
    """Swaps two projects, swaps two activities of a project, or gives an activity another mode."""
    projects, count = len(instance.projects), len(instance.tasks)
    task = below(bench.state, count)
    row = instance.tasks[task]
    if level == PROJECTS:
        swap_projects(instance, food, bench.state)
    elif level == ACTIVITIES:
        project = instance.projects[row.project]
        order = food[projects + project.first_task : projects + project.end_task]
        one, other = task - project.first_task, below(bench.state, len(order))
        order[one], order[other] = order[other], order[one]
        repair_precedence(instance, order, bench)
    elif row.end_mode > row.first_mode + 1:
        mode = between(bench.state, row.first_mode, row.end_mode - 1)
        gene = projects + count + task
        food[gene] = mode + (mode >= food[gene])
