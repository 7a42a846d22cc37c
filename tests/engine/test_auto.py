"""The parts of the default solver that its results alone would not show to be wrong."""

import random
from contextlib import suppress

import numpy as np
import pytest

from rfo_desktop.engine import auto
from rfo_desktop.engine import solve as solving
from rfo_desktop.engine.bound import bound_of
from rfo_desktop.engine.construct import first_solution
from rfo_desktop.engine.encoding import Encoding
from rfo_desktop.engine.kernels.chance import new_state
from rfo_desktop.engine.kernels.cooling import Cooling
from rfo_desktop.engine.kernels.data import LOSS, OVERRUN, overwrite
from rfo_desktop.engine.kernels.decoder import place_fixed
from rfo_desktop.engine.kernels.fluid import LOT, SLOT, Fluid, order_projects
from rfo_desktop.engine.kernels.sweep import sweep
from rfo_desktop.engine.options import Options
from rfo_desktop.engine.solve import solve
from rfo_desktop.engine.walks import new_walk
from rfo_desktop.model.plan import Downtime, Project
from rfo_desktop.model.problems import NoScheduleError
from rfo_desktop.model.verdict import judge, time_plan
from tests.engine.brute_force import best_verdict
from tests.engine.solving import quick
from tests.random_plans import random_plan, without_overtaking
from tests.support import activity, machine, mode, plan, schedule, starts_of


def cooling(length, hot, cold):
    return Cooling(age=0, length=length, spent=0, hot=hot, cold=cold, phase=0, heat=hot)


def test_the_fine_search_only_ever_stands_on_valid_schedules():
    """Unless links overtake: its times are then estimates that the full decoder corrects."""
    checked = 0
    for seed in range(150):
        with suppress(NoScheduleError):
            encoding = Encoding(time_plan(without_overtaking(random_plan(seed))))
            instance = encoding.instance
            if len(instance.tasks) == len(instance.fixed):
                continue
            walk, heat = new_walk(instance, new_state(seed)), cooling(1000, 1, 0.1)
            overwrite(walk.now, first_solution(encoding))
            walk.overrun, walk.cursor = place_fixed(instance, walk.now, walk.units.reserved), len(walk.now.order)
            for _ in range(10):
                sweep(instance, walk, heat, 37)
                verdict = judge(encoding.timed, encoding.schedule(walk.now))
                assert all("pinned" in problem.text for problem in verdict.violations), seed
                checked += verdict.valid
            if not walk.kept.score[OVERRUN]:
                assert -walk.kept.score[LOSS] <= -bound_of(instance, walk.now.order).loss + 1e-6
    assert checked > 50


@pytest.mark.parametrize("seed", range(100, 140))
def test_no_schedule_beats_the_bound(seed):
    timed = time_plan(random_plan(seed, activities=3, longest=3, tick=1))
    if (best := best_verdict(timed)) and timed.tasks:
        encoding = Encoding(timed)
        bound = bound_of(encoding.instance, first_solution(encoding).order)
        assert best.accounts.net_profit <= -bound.loss + 1e-6
        assert best.accounts.lateness >= bound.lateness * encoding.tick - 1e-6
        assert best.accounts.finish >= bound.finish * encoding.tick


def test_a_long_search_ends_once_the_bound_is_met():
    jobs = [activity(str(n), mode(n, Mill=1), mode(n, Saw=1)) for n in (3, 4, 5, 6)]
    result = solve(time_plan(plan(*jobs)), Options(evaluations=10**6, threads=2))
    assert (result.verdict.accounts.finish, "ended early" in result.notes[0]) == (9, True)
    assert result.evaluations < 10**5


def test_the_one_machine_model_finds_smiths_order():
    chance = random.Random(1)
    lots, slots = np.zeros(12, LOT), np.zeros(12, SLOT)
    lots["work"], lots["late_rate"] = ([chance.uniform(1, 9) for _ in lots] for _ in range(2))
    slots["project"], slots["done"], slots["cost"] = range(12), -1, np.inf
    order_projects(Fluid(lots, slots, slots.copy(), new_state(1)), cooling(20_000, 5, 1e-4), 20_000)
    assert slots["project"].tolist() == np.argsort(lots["work"] / lots["late_rate"]).tolist()


def test_a_whole_order_jumps_a_long_queue_when_that_pays():
    names = [f"P{number}" for number in range(30)]
    steps = [activity(f"{p}!{n}", mode(5, Mill=1), after=[f"{p}!{n - 1}"] * bool(n)) for p in names for n in range(6)]
    projects = [Project(name, due=number, penalty=100 if number == 29 else 1) for number, name in enumerate(names)]
    assert quick(plan(*steps, projects=projects), evaluations=50_000).verdict.accounts.projects[29].finish == 30


def test_work_that_need_not_move_goes_back_to_where_it_was():
    work = activity("10", mode(5, Mill=1)), activity("20", mode(5, Mill=1)), activity("30", mode(2, Saw=1))
    shop = plan(*work, downtime=[Downtime("Mill", 0, 3)])
    starts = starts_of(quick(shop, origin=schedule({"10": 0, "20": 50, "30": 7})).verdict.schedule)
    assert (sorted([starts["10"], starts["20"]]), starts["30"]) == ([3, 8], 7)


def test_a_capacity_of_thousands_is_never_overbooked():
    jobs = [activity(str(n), mode(10, Power=2_501 + n)) for n in range(8)]
    assert quick(plan(*jobs, resources=[machine("Power", 10_018)])).verdict.accounts.finish == 20


def test_the_toy_run_before_the_clock_starts_reaches_every_kind_of_stage(monkeypatch):
    ran = set()
    for name in ("sweep", "order_projects", "anneal"):
        usual = getattr(auto, name)
        monkeypatch.setattr(auto, name, lambda *arguments, name=name, usual=usual: ran.add(name) or usual(*arguments))
    solving._load_kernels.__wrapped__("auto")
    assert ran == {"sweep", "order_projects", "anneal"}
