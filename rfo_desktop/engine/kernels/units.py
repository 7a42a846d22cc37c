"""A resource as the sorted times at which its units come free.

This forgets gaps, so it suits only a list that is in order of start. In return a placement is a few vector
instructions, and the whole state is small enough to copy for every trial.
"""

from __future__ import annotations

from rfo_desktop.engine.kernels.bundle import Bundle
from rfo_desktop.engine.kernels.data import Array, record
from rfo_desktop.engine.kernels.jit import inline, step
from rfo_desktop.engine.kernels.lanes import LANES, copy_lanes, occupy_lanes
from rfo_desktop.engine.kernels.profile import Profile, step_at

# Stands behind each resource's last unit. No plan within the limits comes near it.
BEYOND = 2**31 - 1
# Mirrored time counts down from here.
MIRROR = 2**30

WAY = record(duration="i4", first_claim="i4", end_claim="i4", resources="u4")  # a mode; `resources` is a hashed set
CLAIM = record(first="i4", end="i4", units="i4", resource="i4", reserved_from="i4", reserved_until="i4")
POOL = record(unit="i8", units="i8")


class Units(Bundle):
    ways: Array  # WAY, for each mode
    claims: Array  # CLAIM; `first` and `end` are the resource's range of times
    pools: Array  # POOL, for each resource: the amount that counts as one unit, and how many there are
    blocks: Array  # where each vector of real times begins
    settled: Array  # the times after the part of the list that is not being changed
    trial: Array
    reserved: Profile  # what downtime, started work and pins leave free


@inline
def reset(units: Units) -> None:
    for block in units.blocks:
        for at in range(block, block + LANES):
            if units.settled[at] < BEYOND:
                units.settled[at] = 0


@inline
def begin_trial(units: Units) -> None:
    for block in units.blocks:
        copy_lanes(units.settled, units.trial, block)


@inline
def take(units: Units, times: Array, mode: int, start: int) -> int:
    """Books the mode at its earliest time from `start` on, and returns that time."""
    way = units.ways[mode]
    reserved = False
    for index in range(way.first_claim, way.end_claim):
        claim = units.claims[index]
        start = max(start, times[claim.first + claim.units - 1])
        reserved |= start < claim.reserved_until
    if reserved:
        start = _clear_of_reservations(units, times, mode, start)
    finish = min(start + way.duration, BEYOND - 1)
    for index in range(way.first_claim, way.end_claim):
        claim = units.claims[index]
        at = int(claim.first)
        while True:
            occupy_lanes(times, at, claim.units, start, finish)
            at += LANES
            if at >= claim.end:
                break
    return start


@inline
def _clear_of_reservations(units: Units, times: Array, mode: int, start: int) -> int:
    way = units.ways[mode]
    index = int(way.first_claim)
    while index < way.end_claim:
        claim = units.claims[index]
        index += 1
        if start < claim.reserved_until and start + way.duration > claim.reserved_from:
            later = _past_reservations(units, times, index - 1, start, way.duration)
            if later > start:
                start, index = later, int(way.first_claim)
    return start


@step
def _past_reservations(units: Units, times: Array, index: int, start: int, duration: int) -> int:
    """Wherever some units are reserved, that many more must be free by then."""
    claim, profile = units.claims[index], units.reserved
    pool, at = units.pools[claim.resource], step_at(profile, claim.resource, start)
    while profile.time[at] < start + duration:
        wanted = claim.units + max(0, pool.units - profile.free[at] // pool.unit)
        free_at = times[claim.first + wanted - 1] if wanted <= pool.units else profile.time[at + 1]
        if free_at > max(start, profile.time[at]):
            start = min(free_at, profile.time[at + 1])
        at += 1
    return start
