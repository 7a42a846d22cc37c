"""Keeps a choice of modes within the budgets and stocks."""

from __future__ import annotations

from rfo_desktop.engine.kernels.chance import below
from rfo_desktop.engine.kernels.data import Array, Instance, copy
from rfo_desktop.engine.kernels.jit import inline, kernel, step


@inline
def use_of(instance: Instance, mode: int, limit: int) -> int:
    amount = 0
    for index in range(instance.modes[mode].first_use, instance.modes[mode].end_use):
        if instance.uses[index].limit == limit:
            amount = instance.uses[index].amount
    return amount


@inline
def _draw(instance: Instance, mode: int, left: Array, sign: int) -> None:
    for index in range(instance.modes[mode].first_use, instance.modes[mode].end_use):
        left[instance.uses[index].limit] -= sign * instance.uses[index].amount


@inline
def count_left(instance: Instance, modes: Array, left: Array) -> None:
    """Writes what the modes leave of each limit; negative where it is broken."""
    for limit in range(len(left)):
        left[limit] = instance.limits[limit].amount
    for mode in modes:
        _draw(instance, mode, left, 1)


@inline
def switch_mode(instance: Instance, modes: Array, left: Array, task: int, mode: int) -> None:
    _draw(instance, modes[task], left, -1)
    _draw(instance, mode, left, 1)
    modes[task] = mode


@inline
def broken_by(instance: Instance, mode: int, left: Array) -> int:
    """A broken limit that the mode draws on, or -1."""
    for index in range(instance.modes[mode].first_use, instance.modes[mode].end_use):
        if left[instance.uses[index].limit] < 0:
            return instance.uses[index].limit
    return -1


@inline
def _all_kept(left: Array) -> bool:
    kept = True
    for amount in left:
        kept &= amount >= 0
    return kept


@kernel
def repair_modes(instance: Instance, modes: Array, left: Array, state: Array) -> None:
    """The paper's mode repair, which can cycle between two materials, then a fallback that cannot fail."""
    count_left(instance, modes, left)
    for _ in range(3):
        for limit in range(len(left)):
            while left[limit] < 0 and _economise(instance, modes, left, limit):
                pass
    # Each pass makes at least one more mode a safe one, and the safe modes keep every limit.
    while not _all_kept(left):
        for limit in range(len(left)):
            if left[limit] < 0:
                _fall_back(instance, modes, left, limit, state)


@step
def _economise(instance: Instance, modes: Array, left: Array, limit: int) -> bool:
    """The heaviest user that has a thriftier mode takes the next thriftier one."""
    heaviest, most = -1, 0
    for task in range(instance.limits[limit].first_task, instance.limits[limit].end_task):
        now = use_of(instance, modes[task], limit)
        if now > most:
            next_less = -1
            for mode in range(instance.tasks[task].first_mode, instance.tasks[task].end_mode):
                if next_less < use_of(instance, mode, limit) < now:
                    heaviest, most, next_less = mode, now, use_of(instance, mode, limit)
    if heaviest >= 0:
        switch_mode(instance, modes, left, instance.modes[heaviest].task, heaviest)
    return heaviest >= 0


@step
def _fall_back(instance: Instance, modes: Array, left: Array, limit: int, state: Array) -> None:
    first = instance.limits[limit].first_task
    count = instance.limits[limit].end_task - first
    offset = below(state, count)
    for index in range(count):
        task = first + (offset + index) % count
        safe = instance.safe_modes[task]
        if left[limit] < 0 and use_of(instance, safe, limit) < use_of(instance, modes[task], limit):
            switch_mode(instance, modes, left, task, safe)


@kernel
def prefer_modes(instance: Instance, modes: Array, left: Array, wanted: Array) -> None:
    """From modes that keep the limits, takes all the wanted ones, or else each that still keeps them."""
    count_left(instance, wanted, left)
    if _all_kept(left):
        copy(wanted, modes)
        return
    count_left(instance, modes, left)
    for _ in range(2):  # a later switch may free what an earlier one lacked
        for task in range(len(modes)):
            was = modes[task]
            switch_mode(instance, modes, left, task, wanted[task])
            if broken_by(instance, wanted[task], left) >= 0:
                switch_mode(instance, modes, left, task, was)
