"""The temperature of one stage of annealing."""

from __future__ import annotations

import math

from rfo_desktop.engine.kernels.bundle import Bundle
from rfo_desktop.engine.kernels.chance import uniform
from rfo_desktop.engine.kernels.data import Array
from rfo_desktop.engine.kernels.jit import inline


class Cooling(Bundle):
    """A stage ends after `length` evaluations, or sooner when its share of the budget is spent."""

    age: int
    length: int
    spent: float  # of its share, from 0 to 1
    hot: float
    cold: float
    phase: float
    heat: float


@inline
def tick(cooling: Cooling) -> None:
    if cooling.age & 63 == 0:
        cooling.phase = max(cooling.age / cooling.length, cooling.spent)
        cooling.heat = cooling.hot * math.exp(cooling.phase * math.log(cooling.cold / cooling.hot))
    cooling.age += 1


@inline
def allowance(temperature: float, state: Array) -> float:
    """How much worse a trial may be. It is drawn first, so that a trial can be given up once it is past it."""
    return -temperature * math.log(1 - uniform(state))
