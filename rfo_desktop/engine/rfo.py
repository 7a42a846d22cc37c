"""The solver `rfo`: a raccoon family on each thread."""

from __future__ import annotations

import numpy as np

from rfo_desktop.engine.kernels.data import SCORE_PARTS, Array, Instance, Solution
from rfo_desktop.engine.kernels.family import KID, Family, forage
from rfo_desktop.engine.kernels.food import food_length, food_of, new_bench
from rfo_desktop.engine.options import RfoSettings


def new_family(instance: Instance, settings: RfoSettings) -> Family:
    def foods(*shape: int) -> tuple[Array, Array]:
        return np.zeros((*shape, food_length(instance)), np.int32), np.full((*shape, SCORE_PARTS), np.inf)

    slots = settings.reachable + settings.visible
    kids = np.zeros(settings.kids, KID)
    kids["lost"] = True
    return Family(
        *foods(settings.kids, slots),
        *foods(slots),
        np.zeros(slots),
        *foods(settings.kids),
        *foods(settings.kids),
        kids,
        0,
        0,
        0,
        settings.reachable,
        settings.migration,
        float(settings.crossover),
        float(settings.mutation),
        float(settings.greedy),
    )


class RaccoonFamily:
    def __init__(self, instance: Instance, settings: RfoSettings, state: Array, origin: Solution | None) -> None:
        self.instance = instance
        self.bench = new_bench(instance, state)
        self.family = new_family(instance, settings)
        self.best = self.bench.best
        if origin is not None:
            self.family.brood[0] = food_of(instance, origin)
            self.family.given = 1

    def advance(self, evaluations: int, progress: float) -> None:
        forage(self.instance, self.family, self.bench, evaluations)

    def meet(self, leader: Solution) -> None:
        """Families forage apart, so that each is the algorithm as published."""
