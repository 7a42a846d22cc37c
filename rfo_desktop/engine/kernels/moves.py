"""The fine search's moves. Each changes the list or the modes from the cursor on."""

from __future__ import annotations

import math

from rfo_desktop.engine.kernels.chance import below, between, uniform
from rfo_desktop.engine.kernels.data import Instance
from rfo_desktop.engine.kernels.fines import set_mode
from rfo_desktop.engine.kernels.jit import inline, step
from rfo_desktop.engine.kernels.walk import Walk

# Chances: the cursor's task changes mode; it then also moves; the rival changes mode; a neighbour changes with it.
_NEW_MODE, _AND_MOVES, _RIVALS_MODE, _NEIGHBOURS_MODE = 0.46, 0.3, 0.12, 0.1
# Below the first, the rival comes forward; below the second, the task goes back; otherwise both.
_PULL, _PUSH = 0.35, 0.8
_SPAN = 2.2  # the mean distance to the rival, in numbers of tasks that run at once


@step
def propose(instance: Instance, walk: Walk) -> int:
    """Returns the last position that the move has touched, or -1 when there is no move to try."""
    order, state, here = walk.now.order, walk.state, walk.cursor
    task, draw = order[here], uniform(state)
    walk.trial.switched, walk.trial.fines = 0, 0.0
    if draw < _NEW_MODE and _is_flexible(instance, task):
        walk.trial.order[here] = task
        _change_mode(instance, walk, task)
        if uniform(state) > _AND_MOVES:
            return here
    there = _rival(walk)
    if there < 0:
        return here if walk.trial.switched else -1
    for position in range(here, there + 1):
        walk.trial.order[position] = order[position]
    draw = uniform(state)
    if not walk.trial.switched and uniform(state) < _RIVALS_MODE and _is_flexible(instance, order[there]):
        _change_mode(instance, walk, order[there])
        draw = 0.0  # and comes forward
    if draw < _PULL:
        _pull_forward(instance, walk, here, there)
    elif draw < _PUSH:
        _push_back(instance, walk, here, there)
    else:
        pulled = _pull_forward(instance, walk, here, there)
        if here + pulled <= there and order[here + pulled] == task:
            _push_back(instance, walk, here + pulled, there)
    return there


@inline
def _is_flexible(instance: Instance, task: int) -> bool:
    return instance.tasks[task].end_mode > instance.tasks[task].first_mode + 1


@inline
def _rival(walk: Walk) -> int:
    """A later position, most likely a near one, whose task wants a resource that the cursor's does."""
    now, ways = walk.now, walk.units.ways
    wanted = ways[now.mode[now.order[walk.cursor]]].resources
    first = walk.cursor + 1 + int(-math.log(1 - uniform(walk.state)) * walk.guide.reach * _SPAN)
    for position in range(first, min(len(now.order), first + 8 + int(4 * walk.guide.reach))):
        if ways[now.mode[now.order[position]]].resources & wanted:
            return position
    return -1


@step
def _pull_forward(instance: Instance, walk: Walk, here: int, there: int) -> int:
    """The task `there` comes `here`, behind those of its ancestors that lay between. Returns how many came."""
    order, marks, spare = walk.now.order, walk.marks, walk.trial.start
    walk.stamp += 1
    marks[order[there]] = walk.stamp
    pulled, write = 0, there
    for position in range(there, here - 1, -1):
        task = order[position]
        if marks[task] == walk.stamp:
            for index in range(instance.tasks[task].first_link, instance.tasks[task].end_link):
                marks[instance.links[index].before] = walk.stamp
            spare[pulled] = task
            pulled += 1
        else:
            order[write] = task
            write -= 1
    for index in range(pulled):
        order[write - index] = spare[index]
    return pulled


@step
def _push_back(instance: Instance, walk: Walk, here: int, there: int) -> None:
    """The task `here` goes behind the one `there`, and takes its descendants along."""
    order, marks, spare = walk.now.order, walk.marks, walk.trial.start
    walk.stamp += 1
    marks[order[here]] = walk.stamp
    pushed, write = 0, here
    for position in range(here, there + 1):
        task = order[position]
        if marks[task] == walk.stamp:
            for index in range(instance.tasks[task].first_successor, instance.tasks[task].end_successor):
                marks[instance.successors[index]] = walk.stamp
            spare[pushed] = task
            pushed += 1
        else:
            order[write] = task
            write += 1
    for index in range(pushed):
        order[write + index] = spare[index]


@step
def _change_mode(instance: Instance, walk: Walk, task: int) -> None:
    order = walk.now.order
    _switch(instance, walk, task)
    if uniform(walk.state) < _NEIGHBOURS_MODE:
        other = order[min(len(order) - 1, walk.cursor + 1 + below(walk.state, 2 + int(2 * walk.guide.reach)))]
        if other != task and _is_flexible(instance, other):
            _switch(instance, walk, other)


@step
def _switch(instance: Instance, walk: Walk, task: int) -> None:
    """To any other mode."""
    switch = walk.trial.switches[walk.trial.switched]
    switch.task, switch.mode = task, walk.now.mode[task]
    walk.trial.switched += 1
    mode = between(walk.state, instance.tasks[task].first_mode, instance.tasks[task].end_mode - 1)
    set_mode(instance, walk, task, mode + (mode >= switch.mode))


@step
def take_back(instance: Instance, walk: Walk, last: int) -> None:
    for position in range(walk.cursor, last + 1):
        walk.now.order[position] = walk.trial.order[position]
    for index in range(walk.trial.switched):
        set_mode(instance, walk, walk.trial.switches[index].task, walk.trial.switches[index].mode)
