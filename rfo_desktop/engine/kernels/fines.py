"""Lets the fine search miss a pin or overspend a limit for a fine, because better schedules often lie beyond that.

Each has its own fine, which rises while it is broken and sinks while it is kept. Towards the end of a stage fines no
longer sink, so the search comes back to schedules that keep everything. Only those are results.
"""

from __future__ import annotations

from rfo_desktop.engine.kernels.data import Instance, Solution
from rfo_desktop.engine.kernels.jit import inline, step
from rfo_desktop.engine.kernels.walk import Walk

_RISE, _SINK = 0.06, 0.024  # in a sweep
_STRICT_FROM = 0.88  # this phase of the stage
_LEAST_FOR_PINS = 0.1  # of the cost of a typical delay, for a miss of that length
_LEAST_FOR_LIMITS = 0.4  # of the temperature, for overspending by one step


@inline
def slack_of(instance: Instance, solution: Solution, task: int, index: int) -> int:
    """Of the link with that index, which leads into the task."""
    link = instance.links[index]
    anchor = solution.finish[link.before] if link.from_finish else solution.start[link.before]
    return (solution.finish[task] if link.to_finish else solution.start[task]) - anchor - link.lag


@inline
def miss_of(instance: Instance, solution: Solution, task: int) -> int:
    miss = 0
    for index in range(instance.tasks[task].first_link, instance.tasks[task].end_link):
        miss = max(miss, -slack_of(instance, solution, task, index))
    return miss


@step
def set_mode(instance: Instance, walk: Walk, task: int, mode: int) -> None:
    """Adds the change in fines to the trial's."""
    _draw(instance, walk, walk.now.mode[task], -1)
    _draw(instance, walk, mode, 1)
    walk.now.mode[task] = mode


@inline
def _draw(instance: Instance, walk: Walk, mode: int, sign: int) -> None:
    for index in range(instance.modes[mode].first_use, instance.modes[mode].end_use):
        use = instance.uses[index]
        before = walk.left[use.limit]
        after = walk.left[use.limit] = before - sign * use.amount
        walk.overspent += (after < 0) - (before < 0)
        walk.trial.fines += (min(0, before) - min(0, after)) * walk.guide.limits[use.limit].fine


@inline
def overspends_too_late(walk: Walk) -> bool:
    return walk.phase >= _STRICT_FROM and walk.trial.fines > 0


@step
def revise_fines(instance: Instance, walk: Walk) -> None:
    guide = walk.guide
    kept = 1 - _SINK * max(0.0, 1 - walk.phase / _STRICT_FROM)
    for pin in guide.pins:
        fine = pin.fine * (1 + _RISE if miss_of(instance, walk.now, pin.task) else kept)
        pin.fine = min(guide.pin_weight, max(fine, _LEAST_FOR_PINS * guide.scale / guide.duration))
    # No pin may be worth a broken limit: a plan with a pin that cannot hold must still get its nearest schedule.
    most = 100 * guide.pin_weight * guide.duration
    walk.overspent = 0
    for index in range(len(walk.left)):
        limit, broken = guide.limits[index], walk.left[index] < 0
        fine = limit.fine * (1 + _RISE if broken else kept)
        limit.fine = min(most, max(fine, _LEAST_FOR_LIMITS * walk.temperature / limit.step))
        walk.overspent += broken
