"""The fine search: annealing, with a cursor that sweeps a list kept in order of start.

Every move changes the list at the cursor, so a trial starts from a saved state and never places what lies before.
It ends as soon as the schedule has fallen back into step with the old one, or is plainly too late to be accepted.
"""

from __future__ import annotations

from rfo_desktop.engine.kernels.cooling import Cooling, allowance, tick
from rfo_desktop.engine.kernels.data import LOSS, Instance, copy
from rfo_desktop.engine.kernels.decoder import ready_time
from rfo_desktop.engine.kernels.energy import finish_energy
from rfo_desktop.engine.kernels.fines import overspends_too_late
from rfo_desktop.engine.kernels.guide import refresh_guide
from rfo_desktop.engine.kernels.jit import inline, kernel, step
from rfo_desktop.engine.kernels.lists import justify, lay_out, settle, sort_by
from rfo_desktop.engine.kernels.materials import count_left
from rfo_desktop.engine.kernels.moves import propose, take_back
from rfo_desktop.engine.kernels.score import is_better
from rfo_desktop.engine.kernels.units import begin_trial, take
from rfo_desktop.engine.kernels.walk import Walk

_TURNS, _CRITICAL_TURNS = 1.0, 1.2  # trials at each position, and more at one that decides the finishes
_HOPELESS_PRICE = 0.4  # modes that are dearer by a delay of this many typical durations are not even tried
_DRIFT_REACHES = 1.5  # how far back the drift looks
_DRIFT_TRUST = 0.07  # how much of the drift is expected to reach the finishes


@kernel
def sweep(instance: Instance, walk: Walk, cooling: Cooling, evaluations: int) -> None:
    """With the cursor past the end, it first takes up whatever is in `walk.now`."""
    for _ in range(evaluations):
        tick(cooling)
        walk.phase, walk.temperature = cooling.phase, cooling.heat * walk.guide.scale
        while walk.turns <= 0:
            _advance(instance, walk)
        walk.turns -= 1
        last = propose(instance, walk)
        if last < 0 or overspends_too_late(walk) or not _try(instance, walk, last):
            take_back(instance, walk, last)


@inline
def _advance(instance: Instance, walk: Walk) -> None:
    now = walk.now
    if walk.cursor >= len(now.order) - 1:
        _begin_sweep(instance, walk)
    else:
        settle(instance, walk, now.order[walk.cursor])
        walk.cursor += 1
    task = now.order[walk.cursor]
    role = walk.guide.roles[task]
    if now.finish[task] > now.start[task] or instance.tasks[task].end_mode > instance.tasks[task].first_mode + 1:
        walk.turns += _TURNS + _CRITICAL_TURNS * role.flow / role.stake


@step
def _begin_sweep(instance: Instance, walk: Walk) -> None:
    lay_out(instance, walk)
    justify(instance, walk)
    count_left(instance, walk.now.mode, walk.left)
    walk.mode_cost = 0.0
    for mode in walk.now.mode:
        walk.mode_cost += instance.modes[mode].cost
    walk.sweeps += 1
    walk.cursor, walk.turns = 0, 1.0
    refresh_guide(instance, walk)
    walk.energy = finish_energy(instance, walk)
    _take_score(walk, True)


@inline
def _try(instance: Instance, walk: Walk, last: int) -> bool:
    """Accepts the move, or puts the times back."""
    now, guide, trial = walk.now, walk.guide, walk.trial
    cost, allowed, unsettled = 0.0, allowance(walk.temperature, walk.state), -1
    for index in range(trial.switched):
        task, was = trial.switches[index].task, trial.switches[index].mode
        cost += instance.modes[now.mode[task]].cost - instance.modes[was].cost
        allowed -= guide.mode_prices[now.mode[task]] - guide.mode_prices[was]
        unsettled = max(unsettled, now.finish[task])
    allowed -= cost + trial.fines
    if allowed < -_HOPELESS_PRICE * guide.duration * guide.roles[now.order[walk.cursor]].stake:
        return False
    end, allowed, watched = _place_until_decided(instance, walk, last, unsettled, allowed)
    energy = finish_energy(instance, walk) if watched else walk.energy
    if energy - walk.energy <= allowed:
        walk.energy = energy
        walk.mode_cost += cost
        sort_by(instance, walk, now.start, walk.cursor, end, walk.overtaking)
        _take_score(walk, watched)
        return True
    for position in range(walk.cursor, end):
        task = now.order[position]
        now.start[task], now.finish[task] = trial.start[position], trial.finish[position]
    return False


@inline
def _place_until_decided(
    instance: Instance, walk: Walk, last: int, unsettled: int, allowed: float
) -> tuple[int, float, bool]:
    """Returns where it stopped, what is left of the allowance, and whether a finish may have changed.

    Nothing that starts after `unsettled` has been disturbed. `drift` is the recent delay, which tends to persist.
    """
    now, units, trial = walk.now, walk.units, walk.trial
    begin_trial(units)
    closed = drift = 0.0
    memory = 1 / (_DRIFT_REACHES * walk.guide.reach + 4)
    patience = last + int(1 / memory)
    watched, end = False, int(walk.cursor)
    while end < len(now.order) and (end <= last or now.start[now.order[end]] <= unsettled):
        task = now.order[end]
        role, mode = walk.guide.roles[task], now.mode[task]
        if end > patience and _DRIFT_TRUST * (closed + drift * role.stake) > allowed:
            watched, unsettled = False, -1
            break
        duration = units.ways[mode].duration
        start = take(units, units.trial, mode, ready_time(instance, now, task, duration))
        delay = start + duration - now.finish[task]
        moved = (delay != 0) | (start != now.start[task])
        unsettled = max(unsettled, max(start + duration, now.finish[task]) + walk.longest_lag if moved else -1)
        trial.start[end], trial.finish[end] = now.start[task], now.finish[task]
        now.start[task], now.finish[task] = start, start + duration
        allowed -= role.pull * delay
        closed += role.closes * delay
        drift += memory * (delay - drift)
        watched |= role.watched & moved
        end += 1
    walk.placements += end - walk.cursor
    return end, allowed if unsettled >= 0 else -1.0, watched


@step
def _take_score(walk: Walk, finishes_changed: bool) -> None:
    now = walk.now
    if finishes_changed:
        copy(walk.trial.score, now.score)
        walk.finish_loss = now.score[LOSS]
    now.score[LOSS] = walk.finish_loss + walk.mode_cost
    if not walk.overspent and is_better(now.score, walk.kept.score):
        copy(now.order, walk.kept.order)
        copy(now.mode, walk.kept.mode)
        copy(now.score, walk.kept.score)
