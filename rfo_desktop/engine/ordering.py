"""Fits the one-machine model to a real schedule, and turns its order of projects back into one."""

from __future__ import annotations

import numpy as np

from rfo_desktop.engine.kernels.data import OVERRUN, SCORE_PARTS, Array, Instance, Solution, duplicate
from rfo_desktop.engine.kernels.decoder import decode
from rfo_desktop.engine.kernels.fluid import LOT, SLOT, Fluid
from rfo_desktop.engine.kernels.food import Bench, food_of, taste
from rfo_desktop.engine.kernels.walk import Walk


def new_fluid(instance: Instance, walk: Walk, like: Solution, paths: Array, crowding: float, overlap: float) -> Fluid:
    """`paths` are the projects' lengths in an empty shop. `crowding` and `overlap` are guesses, varied from try to try."""
    projects, project_of, guide = instance.projects, instance.tasks["project"], walk.guide
    work = np.bincount(project_of, guide.mode_works[like.mode], len(projects))
    lots = np.zeros(len(projects), LOT)
    lots["work"] = work * crowding * _longest_load(walk, like) / (work.sum() or 1)
    lots["release"] = np.maximum(projects["release"], instance.tasks["earliest"].min())
    lots["lag"], lots["soonest"] = overlap * paths, lots["release"] + 1.1 * paths
    lots["due"] = np.where(np.isinf(projects["due"]), 0, projects["due"])
    # A little weight on every finish keeps an order from being arbitrary among projects that are on time.
    lots["early_rate"] = projects["bonus"] + 0.02 * guide.scale / guide.duration
    lots["late_rate"] = np.maximum(lots["early_rate"], (projects["penalty"] + guide.late_weight) * np.isfinite(projects["due"]))
    slots = np.zeros(len(projects), SLOT)
    slots["project"], slots["done"], slots["cost"] = food_of(instance, like)[: len(projects)], -1, np.inf
    return Fluid(lots, slots, slots.copy(), walk.state)


def _longest_load(walk: Walk, solution: Solution) -> float:
    """How long the busiest resource would take with all its units at work."""
    units = walk.units
    owner = np.repeat(np.arange(len(units.ways)), units.ways["end_claim"] - units.ways["first_claim"])
    work = units.claims["units"] * (units.ways["duration"] * np.bincount(solution.mode, minlength=len(units.ways)))[owner]
    return float((np.bincount(units.claims["resource"], work, len(units.pools)) / np.maximum(1, units.pools["units"])).max(initial=0))


def in_order_of(instance: Instance, projects: Array, like: Solution, awaited: Array, bench: Bench) -> Solution:
    """One whole project after another, with the modes of `like`. If that misses a pin, what pins wait for goes first."""
    food = food_of(instance, like)
    food[: len(projects)] = projects
    bench.trial.hold[:] = 0
    taste(instance, food, np.zeros(SCORE_PARTS), bench)
    solution = duplicate(bench.trial)
    if solution.score[OVERRUN]:
        solution.order[:] = np.concatenate((like.order[awaited[like.order]], solution.order[~awaited[solution.order]]))
        decode(instance, solution, bench.profile)
    return solution
