"""Prices that steer the fine search across the plateaus on which profit does not change.

The weight of each finish flows back along the chain of work that decides it. Averaged over many sweeps, the flows are
shadow prices: of a task's duration where they pass along a link, and of a resource where they pass through it.
"""

from __future__ import annotations

import math

from rfo_desktop.engine.kernels.data import Instance
from rfo_desktop.engine.kernels.energy import ending_of, nearness, shop_weight
from rfo_desktop.engine.kernels.fines import revise_fines, slack_of
from rfo_desktop.engine.kernels.jit import inline, step
from rfo_desktop.engine.kernels.walk import Walk

_TINY = 1e-30
_MEMORY = 0.015  # what one sweep counts for in a running mean
_AT_RISK = 2.0  # typical durations before its due date from which a project feels its penalty
_CROWD_HEAT = 0.35  # the temperature's scale is this power of the finishes at stake over the tasks that run at once
# How much of each shadow price counts, beside the true cost that it stands in for.
_WORK_SHARE, _URGENCY_SHARE = 0.88, 0.35
_LONE_URGENCY_SHARE = 0.7
_EVEN_PULL, _WORK_PULL, _CRITICAL_PULL = 0.06, 0.1, 0.14


@step
def refresh_guide(instance: Instance, walk: Walk) -> None:
    memory = max(_MEMORY, 1 / walk.sweeps)
    _weigh_finishes(instance, walk)
    revise_fines(instance, walk)
    _weigh_pins(instance, walk)
    _flow_back(instance, walk)
    _price_modes(instance, walk, memory)
    _spread_pull(instance, walk, memory)


@inline
def _weigh_finishes(instance: Instance, walk: Walk) -> None:
    guide, now, end, busy = walk.guide, walk.now, 0, 0
    for task in range(len(instance.tasks)):
        guide.roles[task].closes = 0.0
        end = max(end, now.finish[task])
    for task in now.order:
        busy += now.finish[task] - now.start[task]
    guide.reach = max(1.0, busy / max(1, end - now.start[now.order[0]]))
    total = whole_shop = shop_weight(instance, walk)
    squares = total * total
    for project in range(len(instance.projects)):
        row, account, finish = instance.projects[project], guide.accounts[project], ending_of(instance, walk, project)
        # A project that is only just on time has something to lose.
        at_risk = nearness(max(0.0, row.due - finish) / (_AT_RISK * guide.duration)) if row.due < math.inf else 0.0
        account.weight = row.bonus + at_risk * (row.penalty + guide.late_weight - row.bonus)
        total, squares = total + account.weight, squares + account.weight**2
        closers = 0
        for task in guide.endings[account.first_ending : account.end_ending]:
            closers += now.finish[task] == finish
        for task in guide.endings[account.first_ending : account.end_ending]:
            if now.finish[task] == finish:
                guide.roles[task].closes = (account.weight + whole_shop * (finish == end)) / closers
    # A move makes larger steps in cost the more finishes are at stake, and smaller ones the more work runs at once.
    guide.finishes = total * total / squares
    guide.scale = guide.duration * squares / total * math.exp(_CROWD_HEAT * math.log(guide.finishes / guide.reach))


@inline
def _weigh_pins(instance: Instance, walk: Walk) -> None:
    """A predecessor with no time to spare counts as a finish."""
    for pin in walk.guide.pins:
        for index in range(instance.tasks[pin.task].first_link, instance.tasks[pin.task].end_link):
            if slack_of(instance, walk.now, pin.task, index) <= 0:
                walk.guide.roles[instance.links[index].before].closes += pin.fine


@inline
def _flow_back(instance: Instance, walk: Walk) -> None:
    guide, stake = walk.guide, _TINY
    for resource in range(len(guide.tally)):
        guide.tally[resource] = 0.0
    for role in guide.roles:
        role.flow = role.linked = role.closes
    for position in range(len(walk.now.order) - 1, -1, -1):
        role = guide.roles[walk.now.order[position]]
        stake += role.closes
        role.stake = stake
        if role.flow > 0:
            _share_among_causes(
                instance, walk, position, role.flow / max(1, _share_among_causes(instance, walk, position, 0.0))
            )


@step
def _share_among_causes(instance: Instance, walk: Walk, position: int, share: float) -> int:
    """Gives the share to each task that held this one up, and returns how many did."""
    guide, now, ways, task, causes = walk.guide, walk.now, walk.units.ways, walk.now.order[position], 0
    walk.stamp += 1
    for index in range(instance.tasks[task].first_link, instance.tasks[task].end_link):
        if slack_of(instance, now, task, index) == 0:
            before = instance.links[index].before
            guide.roles[before].flow += share
            guide.roles[before].linked += share
            walk.marks[before] = walk.stamp
            causes += 1
    for at in range(max(0, position - int(4 * guide.reach) - 6), position):
        earlier = now.order[at]
        if now.finish[earlier] == now.start[task] and walk.marks[earlier] != walk.stamp:
            shared = ways[now.mode[earlier]].resources & ways[now.mode[task]].resources
            if shared:
                guide.roles[earlier].flow += share
                _credit(walk, now.mode[earlier], shared, share)
                causes += 1
    return causes


@inline
def _credit(walk: Walk, mode: int, shared: int, flow: float) -> None:
    """To the shared resource of which the mode takes the largest part."""
    way, tightest, most = walk.units.ways[mode], 0, 0.0
    for index in range(way.first_claim, way.end_claim):
        claim = walk.units.claims[index]
        part = claim.units / walk.units.pools[claim.resource].units
        if shared >> (claim.resource & 31) & 1 and part > most:
            tightest, most = int(claim.resource), part
    walk.guide.tally[tightest] += flow * way.duration


@inline
def _price_modes(instance: Instance, walk: Walk, memory: float) -> None:
    """A resource's price is such that its work, at each task's stake, is worth what has flowed through it."""
    guide, units, prices = walk.guide, walk.units, walk.guide.tally
    # With a single finish at stake the true cost is at its flattest, so the guide must do more.
    urgency_share = _URGENCY_SHARE + _LONE_URGENCY_SHARE / guide.finishes
    for resource in range(len(prices)):
        guide.flows[resource] += memory * (guide.tally[resource] - guide.flows[resource])
        guide.tally[resource] = _TINY
    for task in walk.now.order:
        way, role = units.ways[walk.now.mode[task]], guide.roles[task]
        role.urgency += memory * (role.linked - role.urgency)
        for index in range(way.first_claim, way.end_claim):
            guide.tally[units.claims[index].resource] += role.stake * units.claims[index].units * way.duration
    for resource in range(len(prices)):
        prices[resource] = min(guide.flows[resource] / guide.tally[resource], 1.5 / max(1, units.pools[resource].units))
    for mode in range(len(units.ways)):
        way, role, work = units.ways[mode], guide.roles[instance.modes[mode].task], 0.0
        for index in range(way.first_claim, way.end_claim):
            work += prices[units.claims[index].resource] * units.claims[index].units * way.duration
        guide.mode_works[mode] = work
        price = _WORK_SHARE * work * role.stake + urgency_share * role.urgency * way.duration
        guide.mode_prices[mode] = guide.trust * price


@inline
def _spread_pull(instance: Instance, walk: Walk, memory: float) -> None:
    """Part of a project's weight pulls all its tasks earlier: evenly, by work, and by how often they are critical."""
    guide = walk.guide
    for project in range(len(instance.projects)):
        row, work, critical = instance.projects[project], _TINY, _TINY
        for task in range(row.first_task, row.end_task):
            role = guide.roles[task]
            role.critical += memory * (role.flow / (role.stake + _TINY) - role.critical)
            work += guide.mode_works[walk.now.mode[task]]
            critical += role.critical
        weight = guide.trust * (guide.accounts[project].weight + shop_weight(instance, walk) / len(instance.projects))
        for task in range(row.first_task, row.end_task):
            share = (
                _EVEN_PULL / (row.end_task - row.first_task) + _CRITICAL_PULL * guide.roles[task].critical / critical
            )
            guide.roles[task].pull = weight * (share + _WORK_PULL * guide.mode_works[walk.now.mode[task]] / work)
