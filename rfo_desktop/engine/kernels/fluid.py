"""Orders the projects as if the shop were one machine that works off each project's share of the bottlenecks.

The order in which projects finish decides most of the profit, and the fine search cannot easily change it. This model
is rough, but a trial costs a few additions and has none of the noise of a real schedule.
"""

from __future__ import annotations

import math

from rfo_desktop.engine.kernels.bundle import Bundle
from rfo_desktop.engine.kernels.chance import below, uniform
from rfo_desktop.engine.kernels.cooling import Cooling, allowance, tick
from rfo_desktop.engine.kernels.data import Array, record
from rfo_desktop.engine.kernels.jit import inline, kernel

# A project finishes `lag` after the machine is done with it, and never before `soonest`.
LOT = record(release="f8", work="f8", lag="f8", soonest="f8", due="f8", early_rate="f8", late_rate="f8")
SLOT = record(project="i8", done="f8", cost="f8")


class Fluid(Bundle):
    lots: Array  # LOT, for each project
    slots: Array  # SLOT, in order; the costs are infinite until the first trial
    trial: Array
    state: Array  # random


@kernel
def order_projects(fluid: Fluid, cooling: Cooling, evaluations: int) -> None:
    count = len(fluid.slots)
    for _ in range(evaluations):
        first, last = (0, count - 1) if cooling.age == 0 else _shuffle(fluid)
        tick(cooling)
        end, change = _work_off(fluid, first, last)
        source, target = fluid.slots, fluid.trial
        if change < allowance(cooling.heat, fluid.state):
            source, target = target, source
        for at in range(first, end):
            target[at].project, target[at].done, target[at].cost = source[at].project, source[at].done, source[at].cost


@inline
def _shuffle(fluid: Fluid) -> tuple[int, int]:
    """Swaps two projects or moves one, by a distance that is as likely to be 1 to 10 as 10 to 100."""
    trial, count = fluid.trial, len(fluid.trial)
    distance = min(count - 1, int(math.exp(uniform(fluid.state) * math.log(count))))
    first = below(fluid.state, count - distance)
    last, kind = first + distance, below(fluid.state, 3)
    trial[first].project, trial[last].project = trial[last].project, trial[first].project
    for at in range(first, last if kind else first):
        if kind == 1:
            trial[at].project = fluid.slots[at + 1].project
        else:
            trial[at + 1].project = fluid.slots[at].project
    return first, last


@inline
def _work_off(fluid: Fluid, first: int, last: int) -> tuple[int, float]:
    """Returns the position from which nothing differs, and the change in cost."""
    done = fluid.slots[first - 1].done if first else 0.0
    change = 0.0
    for at in range(first, len(fluid.slots)):
        lot = fluid.lots[fluid.trial[at].project]
        done = max(done, lot.release) + lot.work
        late = max(done + lot.lag, lot.soonest) - lot.due
        fluid.trial[at].done, fluid.trial[at].cost = done, late * (lot.late_rate if late > 0 else lot.early_rate)
        change += fluid.trial[at].cost - fluid.slots[at].cost
        if at >= last and abs(done - fluid.slots[at].done) < 1e-6:
            return at + 1, change
    return len(fluid.slots), change
