"""Valid schedules of the seeded random plans."""

from functools import cache

from rfo_desktop.engine.options import Options
from rfo_desktop.engine.solve import solve
from rfo_desktop.model.problems import NoScheduleError
from rfo_desktop.model.verdict import time_plan
from tests.random_plans import random_plan

QUICK = Options(evaluations=400, threads=1)


@cache
def solved(count):
    """The first so many that have a schedule."""
    verdicts, seed = [], 0
    while len(verdicts) < count:
        seed += 1
        try:
            verdicts.append(solve(time_plan(random_plan(seed, 16)), Options(evaluations=60, threads=1)).verdict)
        except NoScheduleError:
            continue
    return verdicts
