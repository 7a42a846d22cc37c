"""An artificial bee colony, one evaluation at a time: employed bees, onlookers, then at most one scout a cycle."""

from __future__ import annotations

from rfo_desktop.engine.kernels.bundle import Bundle
from rfo_desktop.engine.kernels.chance import below, between, uniform
from rfo_desktop.engine.kernels.data import Array, Instance, copy
from rfo_desktop.engine.kernels.food import Bench, random_food, taste
from rfo_desktop.engine.kernels.jit import inline, kernel
from rfo_desktop.engine.kernels.materials import repair_modes
from rfo_desktop.engine.kernels.operators import build_wheel, spin
from rfo_desktop.engine.kernels.score import is_better
from rfo_desktop.engine.kernels.variation import LEVELS, mutate, recombine


class Colony(Bundle):
    sources: Array  # source, food
    scores: Array
    found: Array  # one food: what the bee whose turn it is has found
    found_scores: Array
    wheel: Array  # by which the onlookers choose
    failures: Array  # for each source, the visits since it last improved
    cycle: int
    bee: int  # whose turn it is: the employed bees come first
    abandoned: int  # the source that a scout is about to replace, or -1
    given: int  # whether the first food is already there
    limit: int


@kernel
def fly(instance: Instance, colony: Colony, bench: Bench, evaluations: int) -> None:
    """In the first cycle every bee finds a random food, so that each source starts as the better of two."""
    food = colony.found[0]
    for _ in range(evaluations):
        source = _choose_source(colony, bench.state)
        if colony.given:
            colony.given -= 1
        elif colony.cycle == 0 or colony.abandoned >= 0:
            random_food(instance, food, bench)
        else:
            _search_near(instance, colony, source, bench)
            repair_modes(instance, food[len(food) - len(instance.tasks) :], bench.left, bench.state)
        taste(instance, food, colony.found_scores[0], bench)
        _return_to_hive(colony, source)


@inline
def _choose_source(colony: Colony, state: Array) -> int:
    count = len(colony.sources)
    if colony.abandoned >= 0:
        return colony.abandoned
    if colony.bee < count or colony.cycle == 0:
        return colony.bee % count
    if colony.bee == count:
        build_wheel(colony.scores, colony.wheel)
    return spin(colony.wheel, state)


@inline
def _search_near(instance: Instance, colony: Colony, source: int, bench: Bench) -> None:
    """A bee of the continuous algorithm steps towards another source or away from it, with even chances."""
    count, food = len(colony.sources), colony.found[0]
    if uniform(bench.state) < 0.5:
        partner = (source + between(bench.state, 1, count)) % count
        recombine(instance, colony.sources[source], colony.sources[partner], food, bench)
    else:
        copy(colony.sources[source], food)
        mutate(instance, food, below(bench.state, LEVELS), bench)


@inline
def _return_to_hive(colony: Colony, source: int) -> None:
    """A food that is as good replaces the source too, so that a bee can cross a plateau, but counts as a failure."""
    score, held, scouted = colony.found_scores[0], colony.scores[source], colony.abandoned >= 0
    fresh = scouted or colony.cycle == 0 or is_better(score, held)
    colony.failures[source] = 0 if fresh else colony.failures[source] + 1
    if scouted or not is_better(held, score):
        copy(colony.found[0], colony.sources[source])
        copy(score, held)
    colony.abandoned = -1
    colony.bee += not scouted
    if colony.bee == 2 * len(colony.sources):
        colony.bee = 0
        colony.cycle += 1
        most = colony.limit - 1
        for other in range(len(colony.sources)):
            if colony.failures[other] > most:
                colony.abandoned, most = other, colony.failures[other]
