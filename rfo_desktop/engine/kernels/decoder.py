"""The serial decoder: each activity in turn takes its earliest valid time, gaps included."""

from __future__ import annotations

from rfo_desktop.engine.kernels.data import PINNED, Array, Instance, Solution
from rfo_desktop.engine.kernels.jit import inline, kernel, step
from rfo_desktop.engine.kernels.profile import Profile, book, clear, first_gap
from rfo_desktop.engine.kernels.score import write_score


@inline
def ready_time(instance: Instance, solution: Solution, task: int, duration: int) -> int:
    """The earliest start that the task's links and release allow."""
    row = instance.tasks[task]
    ready = row.earliest
    for index in range(row.first_link, row.end_link):
        link = instance.links[index]
        anchor = solution.finish[link.before] if link.from_finish else solution.start[link.before]
        ready = max(ready, anchor + link.lag - (duration if link.to_finish else 0))
    return ready


@inline
def earliest_fit(instance: Instance, profile: Profile, mode: int, start: int) -> int:
    """Goes round the mode's resources until all of them agree on a time."""
    row = instance.modes[mode]
    count = row.end_need - row.first_need
    index = agreed = 0
    while agreed < count:
        need = instance.needs[row.first_need + index]
        gap = first_gap(profile, need.resource, start, row.duration, need.amount)
        agreed = agreed + 1 if gap == start else 1
        start = gap
        index = index + 1 if index + 1 < count else 0
    return start


@inline
def place(instance: Instance, solution: Solution, profile: Profile, task: int, start: int) -> None:
    mode = instance.modes[solution.mode[task]]
    solution.start[task] = start
    solution.finish[task] = start + mode.duration
    for index in range(mode.first_need, mode.end_need):
        book(profile, instance.needs[index].resource, start, start + mode.duration, instance.needs[index].amount)


@inline
def earliest_start(instance: Instance, solution: Solution, profile: Profile, task: int) -> int:
    mode = solution.mode[task]
    ready = ready_time(instance, solution, task, instance.modes[mode].duration)
    return earliest_fit(instance, profile, mode, max(ready, solution.hold[task]))


@kernel
def place_fixed(instance: Instance, solution: Solution, profile: Profile) -> int:
    """Starts afresh with the started and pinned work. Returns by how much the pins miss a free slot."""
    clear(instance, profile)
    overrun = 0
    for task in instance.fixed:
        start = instance.modes[solution.mode[task]].fixed_start
        overrun += earliest_fit(instance, profile, solution.mode[task], start) - start
        place(instance, solution, profile, task, start)
    return overrun


@inline
def pins_missed(instance: Instance, solution: Solution) -> int:
    """By how much the predecessors of pinned activities are too late."""
    overrun = 0
    for task in instance.fixed:
        if instance.tasks[task].freedom == PINNED:
            ready = ready_time(instance, solution, task, solution.finish[task] - solution.start[task])
            overrun += max(0, ready - solution.start[task])
    return overrun


@step
def place_in_order(instance: Instance, solution: Solution, profile: Profile, order: Array) -> None:
    for task in order:
        place(instance, solution, profile, task, earliest_start(instance, solution, profile, task))


@kernel
def decode(instance: Instance, solution: Solution, profile: Profile) -> None:
    """Fills in the starts, finishes and score from the order, modes and holds."""
    overrun = place_fixed(instance, solution, profile)
    place_in_order(instance, solution, profile, solution.order)
    write_score(instance, solution, overrun + pins_missed(instance, solution))


@kernel
def decode_displaced_last(instance: Instance, solution: Solution, profile: Profile, displaced: Array) -> None:
    """Like decode, but whatever can start at its hold does, and the rest fits round it."""
    overrun = place_fixed(instance, solution, profile)
    for task in solution.order:
        hold = solution.hold[task]
        displaced[task] = (
            _follows_any(instance, task, displaced) or earliest_start(instance, solution, profile, task) > hold
        )
        if not displaced[task]:
            place(instance, solution, profile, task, hold)
    for task in solution.order:
        if displaced[task]:
            place(instance, solution, profile, task, earliest_start(instance, solution, profile, task))
    write_score(instance, solution, overrun + pins_missed(instance, solution))


@inline
def _follows_any(instance: Instance, task: int, marked: Array) -> bool:
    row = instance.tasks[task]
    found = False
    for index in range(row.first_link, row.end_link):
        found |= marked[instance.links[index].before]
    return found
