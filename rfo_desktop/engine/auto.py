"""The solver `auto`."""

from __future__ import annotations

import numpy as np

from rfo_desktop.engine.kernels.anneal import COOLING, Walk, anneal
from rfo_desktop.engine.kernels.data import Array, Instance, Solution, copy_solution, new_solution
from rfo_desktop.engine.kernels.food import new_bench


class Annealing:
    def __init__(self, instance: Instance, state: Array, origin: Solution) -> None:
        self.instance = instance
        self.bench = new_bench(instance, state)
        self.best = self.bench.best
        tasks, links = instance.tasks, instance.links
        flexible = np.flatnonzero(tasks["end_mode"] > tasks["first_mode"] + 1)
        leading = np.unique(links["before"][(links["lag"] < 0) | (links["to_finish"] > 0)])
        self.walk = Walk(new_solution(instance), _cooling(instance), flexible, leading)
        copy_solution(origin, self.best)
        copy_solution(origin, self.walk.current)

    def advance(self, evaluations: int, progress: float) -> None:
        anneal(self.instance, self.walk, self.bench, evaluations, progress)

    def meet(self, leader: Solution) -> None:
        """Each thread anneals alone."""


def _cooling(instance: Instance) -> Array:
    projects, modes = instance.projects, instance.modes
    duration = max(1.0, modes["duration"].mean())
    price = np.maximum(projects["bonus"], projects["penalty"]).mean() + instance.idle["slope"].max()
    spread = (modes["cost"] - modes["cost"][instance.safe_modes[modes["task"]]]).std()
    time_weight = 1e-3 * (price or spread / duration or 1e3)
    scale = max(price * duration, spread, time_weight * duration)
    cycle = 2000 + 20 * len(instance.tasks) ** 2
    cold = min(scale, max(price, time_weight) * duration) / 200
    return np.array([(0, cycle, 0.0, scale / 3, cold, time_weight, 10 * scale / duration, 0.0)], COOLING)
