"""What the fine search minimises: the cost of the finishes, made smoother."""

from __future__ import annotations

import math

import numpy as np

from rfo_desktop.engine.kernels.data import FINISH, LATENESS, LOSS, OVERRUN, Instance
from rfo_desktop.engine.kernels.fines import miss_of
from rfo_desktop.engine.kernels.jit import inline, step
from rfo_desktop.engine.kernels.score import finish_cost, idle_cost
from rfo_desktop.engine.kernels.walk import Walk

_SOFTNESS = 0.14  # of a typical duration
_STEPS = 16
_DECAY = np.exp(-np.arange(10 * _STEPS) / _STEPS)


@inline
def ending_of(instance: Instance, walk: Walk, project: int) -> int:
    account = walk.guide.accounts[project]
    finish = instance.projects[project].release
    for index in range(account.first_ending, account.end_ending):
        finish = max(finish, walk.now.finish[walk.guide.endings[index]])
    return finish


@inline
def nearness(gap: float) -> float:
    """exp(-gap), for a gap of 0 or more."""
    return _DECAY[int(min(len(_DECAY) - 1, gap * _STEPS))]


@step
def finish_energy(instance: Instance, walk: Walk) -> float:
    """Also writes the true score, less the modes' cost, into the trial.

    A finish counts as a soft maximum. Fewer tasks that end at or near it are then a step towards an earlier one.
    """
    guide, now, score = walk.guide, walk.now, walk.trial.score
    softness = _SOFTNESS * guide.duration
    cost, crowding, lateness, end, last = 0.0, 0.0, 0.0, 0, 0.0
    for project in range(len(instance.projects)):
        account, finish, crowd = guide.accounts[project], ending_of(instance, walk, project), 0.0
        for index in range(account.first_ending, account.end_ending):
            task = guide.endings[index]
            crowd += nearness((finish - now.finish[task]) / softness) * (now.finish[task] > now.start[task])
        crowding += account.weight * math.log(max(1.0, crowd))
        last = last * nearness(max(0, finish - end) / softness) + crowd * nearness(max(0, end - finish) / softness)
        cost += finish_cost(instance, project, finish)
        lateness += max(0.0, finish - instance.projects[project].due)
        end = max(end, finish)
    crowding += shop_weight(instance, walk) * math.log(max(1.0, last))
    overrun, fines = walk.overrun, 0.0
    for pin in guide.pins:
        miss = miss_of(instance, now, pin.task)
        overrun, fines = overrun + miss, fines + pin.fine * miss
    score[OVERRUN] = overrun
    score[LOSS], score[LATENESS], score[FINISH] = cost + idle_cost(instance, end) - instance.revenue, lateness, end
    unpriced = guide.late_weight * lateness + guide.end_weight * end
    return score[LOSS] + unpriced + fines + guide.trust * softness * crowding


@inline
def shop_weight(instance: Instance, walk: Walk) -> float:
    """What a tick's delay to the plan's finish costs."""
    return instance.idle[len(instance.idle) - 1].slope + walk.guide.end_weight
