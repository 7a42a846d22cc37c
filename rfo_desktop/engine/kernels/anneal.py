"""Plain annealing on the full decoder, for what the fine search cannot reach.

That is a successor that overtakes its predecessor on one machine, and the mode of a pin that names none.
"""

from __future__ import annotations

from rfo_desktop.engine.kernels.bundle import Bundle
from rfo_desktop.engine.kernels.chance import below, between, uniform
from rfo_desktop.engine.kernels.cooling import Cooling, allowance, tick
from rfo_desktop.engine.kernels.data import FINISH, LATENESS, LOSS, OVERRUN, Array, Instance, Solution, copy_solution
from rfo_desktop.engine.kernels.decoder import decode
from rfo_desktop.engine.kernels.food import Bench, repair_precedence
from rfo_desktop.engine.kernels.jit import inline, kernel
from rfo_desktop.engine.kernels.materials import repair_modes
from rfo_desktop.engine.kernels.score import is_better
from rfo_desktop.engine.kernels.walk import Guide


class Stroll(Bundle):
    now: Solution
    guide: Guide
    flexible: Array  # tasks with several modes
    leading: Array  # tasks that a successor may have to overtake


@kernel
def anneal(instance: Instance, stroll: Stroll, bench: Bench, cooling: Cooling, evaluations: int) -> None:
    trial = bench.trial
    for _ in range(evaluations):
        tick(cooling)
        copy_solution(stroll.now, trial)
        _change(instance, stroll, bench)
        decode(instance, trial, bench.profile)
        if is_better(trial.score, bench.best.score):
            copy_solution(trial, bench.best)
        temperature = max(cooling.heat * stroll.guide.scale, stroll.guide.cost_spread * (0.5 - cooling.phase))
        if _energy(stroll.guide, trial) <= _energy(stroll.guide, stroll.now) + allowance(temperature, bench.state):
            copy_solution(trial, stroll.now)


@inline
def _energy(guide: Guide, solution: Solution) -> float:
    score = solution.score
    return (
        score[LOSS]
        + guide.late_weight * score[LATENESS]
        + guide.end_weight * score[FINISH]
        + guide.pin_weight * score[OVERRUN]
    )


@inline
def _change(instance: Instance, stroll: Stroll, bench: Bench) -> None:
    """One change, or now and then several at once."""
    trial, state, again = bench.trial, bench.state, True
    while again:
        draw, again = uniform(state), uniform(state) < 0.3
        if draw < 0.3 and len(stroll.flexible):
            task = stroll.flexible[below(state, len(stroll.flexible))]
            trial.mode[task] = between(state, instance.tasks[task].first_mode, instance.tasks[task].end_mode)
        elif draw < 0.6 and len(stroll.leading):
            # Held back, a task leaves a gap in front of it that a successor can take.
            task, other = stroll.leading[below(state, len(stroll.leading))], below(state, len(instance.tasks))
            span = trial.finish[other] - trial.start[other]
            trial.hold[task] = (trial.start[task] + between(state, -span, span + 1)) * min(1, below(state, 3))
        elif len(trial.order):
            at = below(state, len(trial.order))
            other_at = min(len(trial.order) - 1, at + 1 + below(state, 4 + int(2 * stroll.guide.reach)))
            trial.order[at], trial.order[other_at] = trial.order[other_at], trial.order[at]
    repair_modes(instance, trial.mode, bench.left, state)
    repair_precedence(instance, trial.order, bench)
