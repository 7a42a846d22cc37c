"""The state of the fine search."""

from __future__ import annotations

from rfo_desktop.engine.kernels.bundle import Bundle
from rfo_desktop.engine.kernels.data import Array, Solution, record
from rfo_desktop.engine.kernels.units import Units

ROLE = record(
    pull="f4",  # the guide's price of a tick's delay to this task
    stake="f4",  # the weight of all finishes from its place in the list on
    closes="f4",  # the weight of the finish that it is
    flow="f4",  # the weight of all finishes that it decides
    linked="f4",  # the part of that which comes through its links, not its resources
    critical="f4",  # the running mean of flow / stake
    urgency="f4",  # the running mean of linked
    watched="?",  # whether it can be a project's last task or make a pin late
)
ACCOUNT = record(weight="f8", first_ending="i4", end_ending="i4")  # weight: what a tick's delay costs the project
PIN_FINE = record(task="i8", fine="f8")  # for each tick by which it is missed
LIMIT_FINE = record(step="f8", fine="f8")  # for each unit overspent; a change of mode typically spends one step
SWITCH = record(task="i4", mode="i4")
MOST_SWITCHES = 2


class Guide(Bundle):
    roles: Array  # ROLE, for each task
    accounts: Array  # ACCOUNT, for each project
    endings: Array  # the tasks that can be the last of their project
    mode_prices: Array  # what a mode takes of scarce time and resources
    mode_works: Array  # the resources alone, in ticks of the bottleneck
    flows: Array  # for each resource, the running mean of the weight that waits for it
    tally: Array  # for each resource; between sweeps, its price per unit and tick
    pins: Array  # PIN_FINE
    limits: Array  # LIMIT_FINE
    trust: float  # how much the shadow prices, pull and soft finishes count, from 0 to 1
    reach: float  # how many tasks run at once
    finishes: float  # how many are at stake, counting each by its weight
    scale: float  # the cost of a typical delay, which temperatures are measured in
    duration: float  # of a typical task
    cost_spread: float  # between the modes of a task, where limits make that a puzzle
    late_weight: float  # lateness and the plan's finish count even where they have no price
    end_weight: float
    pin_weight: float  # the highest fine for a pin


class Trial(Bundle):
    """What is needed to take a move back."""

    order: Array  # by position
    start: Array
    finish: Array
    switches: Array  # SWITCH: the modes that have been replaced
    switched: int
    fines: float  # what the switches add, for overspending
    score: Array


class Walk(Bundle):
    now: Solution  # changed in place by a trial
    kept: Solution  # the order, modes and score of the best that the walk has passed through
    units: Units
    mirror: Units  # the same with time running backwards
    guide: Guide
    trial: Trial
    left: Array  # of each limit
    state: Array  # random
    marks: Array  # for each task; it is marked when this equals the stamp
    stamp: int
    cursor: int  # every move changes the list from here on
    sweeps: int
    turns: float  # trials left at this position
    longest_lag: int
    overtaking: int  # whether some link lets a successor start first
    nesting: int  # or finish first
    phase: float  # of the stage, from 0 to 1
    temperature: float
    mode_cost: float
    energy: float  # of the finishes alone
    finish_loss: float
    overrun: int  # of pins that collide, which no move of this search changes
    overspent: int  # how many limits are
    placements: int
