"""The solver `auto`: what one thread does, stage by stage. docs/solvers.md explains why."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rfo_desktop.engine.bound import bound_of
from rfo_desktop.engine.kernels.anneal import Stroll, anneal
from rfo_desktop.engine.kernels.cooling import Cooling
from rfo_desktop.engine.kernels.data import (
    FREE,
    OVERRUN,
    SCORE_PARTS,
    Array,
    Instance,
    Solution,
    duplicate,
    new_solution,
    overwrite,
)
from rfo_desktop.engine.kernels.decoder import decode, place_fixed
from rfo_desktop.engine.kernels.fluid import order_projects
from rfo_desktop.engine.kernels.food import food_length, new_bench, random_food, taste
from rfo_desktop.engine.kernels.score import beats
from rfo_desktop.engine.kernels.sweep import sweep
from rfo_desktop.engine.ordering import in_order_of, new_fluid
from rfo_desktop.engine.walks import leading_tasks, modes_differ_in_cost, new_walk, time_has_a_price


class _Climate(NamedTuple):
    hot: float  # temperatures, in units of the cost of a typical delay
    cold: float
    trust: float = 1  # in the guide


_SCOUTING, _REFINING, _POLISHING = _Climate(0.12, 0.029), _Climate(0.1, 0.013), _Climate(0.02, 0.002, trust=0.1)
_ORDERING = _Climate(0.3, 0.02)
_SCOUTING_SHARE, _POLISHING_SHARE, _PLAIN_SHARE = 0.4, 0.12, 0.05
_TRIES = 16  # orders of the projects, for a plan of 300 activities
_FULL_SCOUTING_FROM = 5  # projects
_SHORT_CYCLES_BELOW = 200  # activities
_TRUSTS = (0.0, 0.0, 0.3, 1.0)
_REHEAT = (0.4, 2.2)
# Where only the tie-break is still open, this share of the budget without a gain ends the search.
_PATIENCE = 0.2
# The best that the fine search has met is decoded in full, and so reported, this often.
_PUBLISH_EVERY = 4096


class _Stage(NamedTuple):
    run: Callable[[int], None]  # so many evaluations
    share: float  # of the budget, at most
    length: int  # in evaluations, at most
    climate: _Climate


class Annealing:
    def __init__(self, instance: Instance, state: Array, origin: Solution) -> None:
        self._instance = instance
        self._bench = new_bench(instance, state)
        self.best = self._bench.best
        overwrite(self.best, origin)
        self._walk = new_walk(instance, state)
        self._cooling = Cooling(age=0, length=0, spent=0, hot=1, cold=1, phase=0, heat=1)
        self._dice = np.random.default_rng(state)
        self._bound = bound_of(instance, origin.order)
        self._champion = duplicate(origin)  # the best of this cycle among all threads; replaced, never changed
        self._found = new_solution(instance)  # the best of the present stage
        self._published, self._met = self._walk.kept.score.copy(), origin.score.copy()
        self._progress = self._began = self._improved = 0.0
        self._cycle = self._evaluations = 0
        self._trust = 1.0
        self._stages = self._cycles()
        self._stage: _Stage | None = None

    @property
    def placements(self) -> int:
        return self._walk.placements

    def advance(self, evaluations: int, progress: float) -> int | None:
        cooling, self._progress, done = self._cooling, progress, 0
        while done < evaluations:
            cooling.spent = (progress - self._began) / self._stage.share if self._stage else 1.0
            if self._stage is None or cooling.age >= cooling.length or cooling.spent >= 1:
                self._publish()
                self._stage, self._began = next(self._stages), progress
                cooling.age, cooling.length, cooling.spent = 0, max(1, self._stage.length), 0.0
                cooling.hot, cooling.cold, _ = self._stage.climate
                self._stage.run(1)
                return done + 1
            count = min(evaluations - done, cooling.length - cooling.age, _PUBLISH_EVERY - cooling.age % _PUBLISH_EVERY)
            self._stage.run(count)
            done, self._evaluations = done + count, self._evaluations + count
            if cooling.age % _PUBLISH_EVERY == 0:
                self._publish()
        return None

    def meet(self, searches: Sequence[Any]) -> bool:
        self._publish()
        for other in searches:
            for rival in (other._champion, other._found) if other._cycle == self._cycle else ():
                if beats(rival, self._champion):
                    self._champion = duplicate(rival)
        if not np.array_equal(self._met, self.best.score):
            self._met, self._improved = self.best.score.copy(), self._progress
        stale = time_has_a_price(self._instance) and self._progress > self._improved + _PATIENCE
        return self._bound.meets_profit(self.best.score) if stale else self._bound.is_met(self.best.score)

    def _cycles(self) -> Iterator[_Stage]:
        """One cycle takes the whole budget, unless the plan is so small that several do better. They grow longer."""
        count = len(self.best.order)
        first_length = 300 + 3 * count**3 * min(1, count / _SHORT_CYCLES_BELOW) ** 2
        while True:
            left, length = max(0.01, 1 - self._progress), first_length * (1 + self._cycle / 8)
            stroll = self._new_stroll()
            # The guide's prices can hide the cheapest modes, so later cycles take other views of them.
            varied = self._cycle and modes_differ_in_cost(self._instance)
            self._trust, reheat = (self._dice.choice(_TRUSTS), self._dice.uniform(*_REHEAT)) if varied else (1, 1)
            if count and len(self._instance.projects) > 1:
                share = _SCOUTING_SHARE * min(1, (len(self._instance.projects) - 1) / (_FULL_SCOUTING_FROM - 1))
                yield from self._scout(share * left, share * length)
            if count:
                share = max(0.01, 1 - self._progress - (_PLAIN_SHARE * left if stroll else 0))
                yield from self._perfect(share, length, reheat)
            if stroll:
                overwrite(stroll.now, self.best)
                run = partial(anneal, self._instance, stroll, self._bench, self._cooling)
                yield _Stage(
                    run, _PLAIN_SHARE * left, 200 * len(self.best.mode), _Climate(2 / len(self.best.mode), 0.005)
                )
            self._cycle += 1
            # Going on from a result seldom leaves its choice of modes, so every other cycle starts afresh.
            self._champion = duplicate(self._found if count and self._cycle % 2 == 0 else self._at_random())

    def _scout(self, share: float, length: float) -> Iterator[_Stage]:
        """Tries several orders of the projects, each with a short run of the fine search."""
        instance, count = self._instance, len(self._instance.projects)
        tries = int(np.clip(_TRIES * (300 / len(self.best.order)) ** 0.3, 2, min(2 * _TRIES, count * (count - 1))))
        # The first run learns what the resources are worth, which the ordering needs.
        yield from self._refine(self._champion, 0.5 * share / tries, length / tries, _SCOUTING)
        like = duplicate(self._found)
        if self._cycle:
            self._champion = like  # a new cycle must not be held to the last one's result
        for _ in range(tries):
            fluid = new_fluid(instance, self._walk, like, self._bound.paths, self._dice)
            scale = float((fluid.lots["late_rate"] * fluid.lots["work"]).mean()) or 1.0
            run, climate = (
                partial(order_projects, fluid, self._cooling),
                _Climate(scale * _ORDERING.hot, scale * _ORDERING.cold),
            )
            yield _Stage(run, 0.4 * share / tries, min(400, 10 * count) * count, climate)
            start = in_order_of(instance, fluid.slots["project"], like, self._bench, self._dice)
            yield from self._refine(start, share / tries, length / tries, _SCOUTING)
            like = self._champion

    def _perfect(self, share: float, length: float, reheat: float) -> Iterator[_Stage]:
        """The long run from the champion, then a cold one in which little but the true profit counts."""
        if self._progress and self._evaluations / self._progress * share < 2.5 * length:
            length *= 100  # no other cycle would fit, so this one takes what is left
        climate = _REFINING._replace(hot=reheat * _REFINING.hot)
        yield from self._refine(self._champion, share * (1 - _POLISHING_SHARE), length, climate)
        yield from self._refine(self._champion, share * _POLISHING_SHARE, 2 * length * _POLISHING_SHARE, _POLISHING)

    def _refine(self, start: Solution, share: float, length: float, climate: _Climate) -> Iterator[_Stage]:
        walk = self._walk
        overwrite(walk.now, start)
        walk.overrun = place_fixed(self._instance, walk.now, walk.units.reserved)
        walk.cursor, walk.turns, walk.guide.trust = len(walk.now.order), 0.0, self._trust * climate.trust
        walk.kept.score[OVERRUN] = self._found.score[OVERRUN] = self._published[OVERRUN] = np.inf
        yield _Stage(partial(sweep, self._instance, walk, self._cooling), share, int(length), climate)
        if beats(self._found, self._champion):
            self._champion = duplicate(self._found)

    def _at_random(self) -> Solution:
        food = np.zeros(food_length(self._instance), np.int32)
        random_food(self._instance, food, self._bench)
        self._bench.trial.hold[:] = 0
        taste(self._instance, food, np.zeros(SCORE_PARTS), self._bench)
        return self._bench.trial

    def _new_stroll(self) -> Stroll | None:
        """Only for a plan with schedules that the fine search cannot reach."""
        instance, tasks, needs = self._instance, self._instance.tasks, self._instance.needs
        flexible = np.flatnonzero(tasks["end_mode"] > tasks["first_mode"] + 1).astype(np.int32)
        leading = leading_tasks(instance)
        rounded = (needs["amount"] % self._walk.units.pools["unit"][needs["resource"]]).any()
        if len(leading) or rounded or (tasks["freedom"][flexible] != FREE).any() or not len(self.best.order):
            return Stroll(new_solution(instance), self._walk.guide, flexible, leading)
        return None

    def _publish(self) -> None:
        """The fine search's own score is only an estimate where links overtake, so its best is decoded in full."""
        kept, trial = self._walk.kept, self._bench.trial
        if not np.array_equal(kept.score, self._published):
            self._published = kept.score.copy()
            overwrite(trial, kept)
            decode(self._instance, trial, self._bench.profile)
            for record in (self._found, self.best):
                if beats(trial, record):
                    overwrite(record, trial)
