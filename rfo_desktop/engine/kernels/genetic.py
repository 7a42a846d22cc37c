"""A generational genetic algorithm with tournaments and an elite of one, one evaluation at a time."""

from __future__ import annotations

from rfo_desktop.engine.kernels.bundle import Bundle
from rfo_desktop.engine.kernels.chance import below, uniform
from rfo_desktop.engine.kernels.data import Array, Instance, copy
from rfo_desktop.engine.kernels.food import Bench, random_food, taste
from rfo_desktop.engine.kernels.jit import inline, kernel
from rfo_desktop.engine.kernels.materials import repair_modes
from rfo_desktop.engine.kernels.score import is_better
from rfo_desktop.engine.kernels.variation import LEVELS, mutate, recombine


class Population(Bundle):
    foods: Array  # side, slot, food: children on the side of their generation's parity, parents on the other
    scores: Array
    generation: int
    slot: int  # which child comes next
    given: int  # how many foods of the first generation are already there
    tournament: int
    crossover: float
    mutation: float


@kernel
def evolve(instance: Instance, population: Population, bench: Bench, evaluations: int) -> None:
    for _ in range(evaluations):
        side = population.generation & 1
        child = population.foods[side][population.slot]
        if population.given:
            population.given -= 1
        elif population.generation == 0:
            random_food(instance, child, bench)
        else:
            _breed(instance, population, child, bench)
            repair_modes(instance, child[len(child) - len(instance.tasks) :], bench.left, bench.state)
        taste(instance, child, population.scores[side][population.slot], bench)
        population.slot += 1
        if population.slot == len(population.foods[side]):
            _keep_elite(population, side)
            population.slot = 0
            population.generation += 1


@inline
def _tournament_winner(scores: Array, size: int, state: Array) -> int:
    winner = below(state, len(scores))
    for _ in range(size - 1):
        rival = below(state, len(scores))
        if is_better(scores[rival], scores[winner]):
            winner = rival
    return winner


@inline
def _breed(instance: Instance, population: Population, child: Array, bench: Bench) -> None:
    side = 1 - (population.generation & 1)
    parents, scores, size = population.foods[side], population.scores[side], population.tournament
    parent = parents[_tournament_winner(scores, size, bench.state)]
    if uniform(bench.state) < population.crossover:
        recombine(instance, parent, parents[_tournament_winner(scores, size, bench.state)], child, bench)
    else:
        copy(parent, child)
    for level in range(LEVELS):
        if uniform(bench.state) < population.mutation:
            mutate(instance, child, level, bench)


@inline
def _keep_elite(population: Population, side: int) -> None:
    """The best parent takes the place of the worst child, if it is better."""
    children, parents = population.scores[side], population.scores[1 - side]
    best = worst = 0
    for slot in range(len(children)):
        if is_better(parents[slot], parents[best]):
            best = slot
        if is_better(children[worst], children[slot]):
            worst = slot
    if is_better(parents[best], children[worst]):
        copy(population.foods[1 - side][best], population.foods[side][worst])
        copy(parents[best], children[worst])
