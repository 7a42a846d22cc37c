"""Plays a schedule through with varied durations."""

from __future__ import annotations

import math

from rfo_desktop.engine.kernels.bundle import Bundle
from rfo_desktop.engine.kernels.chance import uniform
from rfo_desktop.engine.kernels.data import Array, record
from rfo_desktop.engine.kernels.jit import inline, kernel
from rfo_desktop.engine.kernels.profile import Profile, book, first_gap

# `varied` is the part of the duration that is still to come, and `rate` what a further tick of it costs.
JOB = record(
    planned="i8",
    earliest="i8",
    duration="i8",
    varied="i8",
    rate="f8",
    project="i8",
    started="i8",
    first_tie="i8",
    end_tie="i8",
    first_claim="i8",
    end_claim="i8",
)
TIE = record(lag="i8", before="i8", from_finish="i8", to_finish="i8")
CLAIM = record(amount="i8", resource="i8")


class Shop(Bundle):
    jobs: Array  # in the order in which they are played
    ties: Array
    claims: Array
    empty: Profile  # with only the downtime in it
    profile: Profile
    start: Array
    finish: Array
    state: Array
    project_finishes: Array  # by run and project
    extra_costs: Array  # by run


@inline
def _triangular(state: Array) -> float:
    """Between -1 and 1, most likely 0."""
    chance = uniform(state)
    return math.sqrt(2 * chance) - 1 if chance < 0.5 else 1 - math.sqrt(2 - 2 * chance)


@inline
def _empty_the_shop(shop: Shop) -> None:
    empty, profile = shop.empty, shop.profile
    for resource in range(len(empty.first)):
        profile.end[resource] = empty.end[resource]
        for at in range(empty.first[resource], empty.end[resource]):
            profile.time[at] = empty.time[at]
            profile.free[at] = empty.free[at]


@inline
def _first_chance(shop: Shop, index: int, duration: int) -> int:
    job = shop.jobs[index]
    start = job.earliest
    for at in range(job.first_tie, job.end_tie):
        tie = shop.ties[at]
        anchor = shop.finish[tie.before] if tie.from_finish else shop.start[tie.before]
        start = max(start, anchor + tie.lag - tie.to_finish * duration)
    tried = start - 1
    while tried != start:
        tried = start
        for at in range(job.first_claim, job.end_claim):
            start = first_gap(shop.profile, shop.claims[at].resource, start, duration, shop.claims[at].amount)
    return start


@kernel
def play(shop: Shop, first_run: int, end_run: int, spread: float, rehearsal: bool) -> None:
    """A rehearsal, with no spread, finds the work that the schedule holds back for no cause, and keeps it held."""
    for run in range(first_run, end_run):
        _empty_the_shop(shop)
        for index in range(len(shop.jobs)):
            job = shop.jobs[index]
            extra = max(math.floor(job.varied * spread * _triangular(shop.state) + 0.5), min(0, 1 - job.varied))
            duration = job.duration + extra
            start = job.planned if job.started else _first_chance(shop, index, duration)
            if rehearsal and start < job.planned:
                start = job.earliest = job.planned
            for at in range(job.first_claim, job.end_claim):
                book(shop.profile, shop.claims[at].resource, start, start + duration, shop.claims[at].amount)
            shop.start[index] = start
            shop.finish[index] = start + duration
            finishes = shop.project_finishes[run]
            finishes[job.project] = max(finishes[job.project], start + duration)
            shop.extra_costs[run] += job.rate * extra
