"""Raccoon Family Optimization (Rauf et al. 2020, section III), one evaluation at a time.

The numbers in brackets are the paper's equations. The mother (28-30) is the best of the bench.
"""

from __future__ import annotations

import math

from rfo_desktop.engine.kernels.bundle import Bundle
from rfo_desktop.engine.kernels.chance import uniform
from rfo_desktop.engine.kernels.data import OVERRUN, Array, Instance, copy, record
from rfo_desktop.engine.kernels.food import Bench, random_food, taste
from rfo_desktop.engine.kernels.jit import kernel, step
from rfo_desktop.engine.kernels.materials import repair_modes
from rfo_desktop.engine.kernels.operators import build_wheel, cross, greedy, spin, swap_projects
from rfo_desktop.engine.kernels.score import is_better
from rfo_desktop.engine.kernels.variation import ACTIVITIES, LEVELS, mutate

KID = record(idle="i8", lost="?", migrations="i8")  # iterations without a move; whether it needs fresh zones


class Family(Bundle):
    zones: Array  # kid, slot, food: the reachable zone, then the visible one
    zone_scores: Array
    brood: Array  # slot, food: the next zones of the kid whose turn it is
    brood_scores: Array
    wheel: Array  # over both zones; each zone spins only its own part
    place: Array  # kid, food
    place_scores: Array
    memory: Array  # kid, food
    memory_scores: Array
    kids: Array  # KID
    kid: int  # whose turn it is
    slot: int  # which food of its brood comes next
    given: int  # how many foods of the first brood are already there
    reachable: int
    migration: int
    crossover: float
    mutation: float
    greedy: float
    wander: float  # the chance of a blind change to the activities, and of one to the modes; only ROA has any


@kernel
def forage(instance: Instance, family: Family, bench: Bench, evaluations: int) -> None:
    slots = len(family.brood)
    for _ in range(evaluations):
        child = family.brood[family.slot]
        if family.given:
            family.given -= 1
        elif family.kids[family.kid].lost:
            random_food(instance, child, bench)
        else:
            _breed(instance, family, bench, family.kid, family.slot)
            for level in range(ACTIVITIES, LEVELS):
                if family.wander and uniform(bench.state) < family.wander:
                    mutate(instance, child, level, bench)
                    repair_modes(instance, child[len(child) - len(instance.tasks) :], bench.left, bench.state)
        taste(instance, child, family.brood_scores[family.slot], bench)
        family.slot += 1
        if family.slot == slots:
            relocate(family, family.kid)
            family.slot, family.kid = 0, (family.kid + 1) % len(family.kids)


@step
def _breed(instance: Instance, family: Family, bench: Bench, kid: int, slot: int) -> None:
    first, end = (0, family.reachable) if slot < family.reachable else (family.reachable, len(family.brood))
    zone, wheel, child = family.zones[kid][first:end], family.wheel[first:end], family.brood[slot]
    if slot == first:
        build_wheel(family.zone_scores[kid][first:end], wheel)
    parent = zone[spin(wheel, bench.state)]
    if uniform(bench.state) < family.crossover:
        cross(instance, parent, zone[spin(wheel, bench.state)], child, bench)
    else:
        copy(parent, child)
    if uniform(bench.state) < family.mutation:
        swap_projects(instance, child, bench.state)
    if uniform(bench.state) < family.greedy:
        greedy(instance, child, bench)


@kernel
def relocate(family: Family, kid: int) -> None:
    """The brood becomes the kid's zones. It moves to their best (26), remembers (27), and may migrate (31)."""
    row, place_score = family.kids[kid], family.place_scores[kid]
    row.idle += 1
    row.lost = False
    for slot in range(len(family.brood)):
        copy(family.brood[slot], family.zones[kid][slot])
        copy(family.brood_scores[slot], family.zone_scores[kid][slot])
        if is_better(family.brood_scores[slot], place_score):
            copy(family.brood[slot], family.place[kid])
            copy(family.brood_scores[slot], place_score)
            row.idle = 0
    if is_better(place_score, family.memory_scores[kid]):
        copy(family.place[kid], family.memory[kid])
        copy(place_score, family.memory_scores[kid])
    if row.idle >= family.migration:
        row.idle, row.lost = 0, True
        row.migrations += 1
        place_score[OVERRUN] = math.inf  # its next place is the best of its fresh zones
