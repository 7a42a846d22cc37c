"""The solver `auto`: what one thread does, stage by stage. docs/solvers.md explains why."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rfo_desktop.engine.bound import bound_of
from rfo_desktop.engine.construct import awaited_by_pins
from rfo_desktop.engine.kernels.anneal import Stroll, anneal
from rfo_desktop.engine.kernels.cooling import Cooling
from rfo_desktop.engine.kernels.data import FREE, OVERRUN, Array, Instance, Solution, duplicate, new_solution, overwrite
from rfo_desktop.engine.kernels.decoder import decode, place_fixed
from rfo_desktop.engine.kernels.fluid import order_projects
from rfo_desktop.engine.kernels.food import new_bench
from rfo_desktop.engine.kernels.score import beats
from rfo_desktop.engine.kernels.sweep import sweep
from rfo_desktop.engine.ordering import in_order_of, new_fluid
from rfo_desktop.engine.walks import leading_tasks, new_walk

K = dict(pull=.08,guide=.7,mem=.03,pm=.5,pmo=.3,pom=.2,pp=.4,ppp=.8,span=2,pair=.15,early=2,sw=4,turns=2,crit=.5,pre=.2,dm=1.5,pat=1,ab=.12,pw=.2,pc=.1,fbi=.8,tau=.3,gam=.35,urg=.4,slack=.5,toll=.05,fw=1)
D = dict(hot=.08,cold=.016,h0=.1,c0=.022,tries=10,scout=.3,cyc=3,al=.7,cr=1.05,noise=.25,ft=.01,**K)
P = dict(D)

# The best that the fine search has met is decoded in full, and reported, this often.
_PUBLISH_EVERY = 4096


class _Stage(NamedTuple):
    run: Callable[[int], None]  # so many evaluations
    share: float  # of the budget, at most
    length: int  # in evaluations, at most
    hot: float
    cold: float


class Annealing:
    def __init__(self, instance: Instance, state: Array, origin: Solution) -> None:
        self.instance = instance
        self._bench = new_bench(instance, state)
        self.best = self._bench.best
        overwrite(self.best, origin)
        self._walk = new_walk(instance, state, np.array([P[k] for k in K], float))
        self._cooling = Cooling(0, 0, 0.0, 1.0, 1.0, 0.0, 1.0)
        self._dice = np.random.default_rng(state)
        self._bound = bound_of(instance, origin.order)
        self._awaited = awaited_by_pins(instance, origin)
        self._champion = duplicate(origin)  # of this cycle, among all threads
        self._found = new_solution(instance)  # the best of the present stage
        self._progress = self._began = self._improved = 0.0
        self._cycle = 0
        self._published = self._walk.kept.score.copy()
        self._met = origin.score.copy()
        self._stages = self._plan()
        self._stage = _Stage(print, 1.0, 0, 1.0, 1.0)

    @property
    def placements(self) -> int:
        return self._walk.placements

    def advance(self, evaluations: int, progress: float) -> None:
        cooling, self._progress = self._cooling, progress
        while evaluations:
            cooling.spent = (progress - self._began) / self._stage.share
            if cooling.age >= cooling.length or cooling.spent >= 1:
                self._publish()
                self._stage, self._began = next(self._stages), progress
                cooling.age, cooling.spent = 0, 0.0
                cooling.length, cooling.hot, cooling.cold = self._stage[2:]
            count = min(evaluations, cooling.length - cooling.age, _PUBLISH_EVERY - cooling.age % _PUBLISH_EVERY)
            self._stage.run(count)
            evaluations -= count
            if cooling.age % _PUBLISH_EVERY == 0:
                self._publish()

    def meet(self, searches: Sequence[Any]) -> bool:
        self._publish()
        for other in searches:
            if other._cycle == self._cycle and beats(other._champion, self._champion):
                self._champion = other._champion
        if not np.array_equal(self._met, self.best.score):
            self._met, self._improved = self.best.score.copy(), self._progress
        # Where only the tie-break is open, and time has a price of its own, a fifth of the budget without gain will do.
        priced = self._walk.guide.late_weight < self._walk.guide.end_weight or not self._walk.guide.end_weight
        settled = priced and self._bound.meets_profit(self.best.score) and self._progress > self._improved + 0.2
        return settled or self._bound.is_met(self.best.score)

    def _plan(self) -> Iterator[_Stage]:
        count = len(self.best.order)
        while True:
            left, length = max(1e-3, 1 - self._progress), int(300 + P["cyc"] * count**3)
            plain = self._plain_stage(0.05 * left)
            if count and len(self.instance.projects) > 1:
                yield from self._scout(P["scout"] * left, int(P["scout"] * length))
            if count:
                yield from self._refine(self._champion, max(1e-3, 1 - self._progress - (plain.share if plain else 0)), length, P["hot"], P["cold"])
            if plain:
                overwrite(self._stroll.now, self._champion if self._cycle % 2 else self.best)
                yield plain
            self._cycle += 1
            self._champion = duplicate(self.best)
            if len(self.instance.projects) == 1 and count:
                self._champion = duplicate(self._found)

    def _scout(self, share: float, length: int) -> Iterator[_Stage]:
        """Tries several orders of the projects, each with a short run of the fine search."""
        instance, tries = self.instance, int(np.clip(P["tries"] * (300 / len(self.best.order)) ** 0.3, 2, 2 * P["tries"]))
        like = self._champion
        yield from self._refine(like, 0.5 * share / tries, length // tries, P["h0"], P["c0"])
        like = duplicate(self._found)
        if self._cycle:
            self._champion = like
        for _ in range(tries):
            crowding, overlap = np.array([P["cr"], P["al"]]) * np.exp(self._dice.normal(0, [0.4 * P["noise"], 1.5 * P["noise"]]))
            fluid = new_fluid(instance, self._walk, like, self._bound.paths, crowding, overlap)
            fluid.lots["work"] *= np.exp(self._dice.normal(0, 0.3 * P["noise"] * self._dice.random(), len(fluid.lots)))
            scale = float((fluid.lots["late_rate"] * fluid.lots["work"]).mean()) or 1.0
            yield _Stage(partial(order_projects, fluid, self._cooling), 0.4 * share / tries, 400 * len(fluid.lots), 0.3 * scale, P["ft"] * scale)
            start = in_order_of(instance, fluid.slots["project"], like, self._awaited, self._bench)
            yield from self._refine(start, share / tries, length // tries, P["h0"], P["c0"])
            like = self._champion

    def _refine(self, start: Solution, share: float, length: int, hot: float, cold: float) -> Iterator[_Stage]:
        walk = self._walk
        overwrite(walk.now, start)
        walk.overrun = place_fixed(self.instance, walk.now, walk.units.reserved)
        walk.cursor, walk.turns = len(walk.now.order), 0.0
        walk.kept.score[OVERRUN] = self._found.score[OVERRUN] = np.inf
        yield _Stage(partial(sweep, self.instance, walk, self._cooling), share, max(1, length), hot, cold)
        if beats(self._found, self._champion):
            self._champion = duplicate(self._found)

    def _plain_stage(self, share: float) -> _Stage | None:
        instance, tasks = self.instance, self.instance.tasks
        flexible = np.flatnonzero(tasks["end_mode"] > tasks["first_mode"] + 1).astype(np.int32)
        leading, pools = leading_tasks(instance), self._walk.units.pools
        rounded = (instance.needs["amount"] % pools["unit"][instance.needs["resource"]]).any()
        if not (len(leading) or rounded or (tasks["freedom"][flexible] != FREE).any() or not len(self.best.order)):
            return None
        self._stroll = Stroll(new_solution(instance), self._walk.guide, flexible, leading)
        hot = max(P["cold"], 2 / len(tasks))
        return _Stage(partial(anneal, instance, self._stroll, self._bench, self._cooling), share, 200 * len(tasks), hot, P["cold"] / 2)

    def _publish(self) -> None:
        """The fine search's own score is only an estimate where links overtake, so its best is decoded in full."""
        kept, trial = self._walk.kept, self._bench.trial
        if np.array_equal(kept.score, self._published):
            return
        self._published = kept.score.copy()
        overwrite(trial, kept)
        decode(self.instance, trial, self._bench.profile)
        for record in (self._found, self.best):
            if beats(trial, record):
                overwrite(record, trial)
