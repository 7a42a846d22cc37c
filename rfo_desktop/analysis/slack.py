"""How much later each activity could run."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from itertools import count
from typing import NamedTuple

from rfo_desktop.analysis.occupancy import Occupancy
from rfo_desktop.model.plan import Amount, Key
from rfo_desktop.model.runs import start_allowed_by
from rfo_desktop.model.verdict import Verdict

Handover = tuple[Key, Key | None, int]  # from an activity to the next, or to downtime, with the time between


class Slack(NamedTuple):
    free: int  # with nothing else moving
    total: int  # with later work pushed along in its order. Neither lets any project finish later


def slacks(verdict: Verdict, occupancy: Occupancy) -> dict[Key, Slack]:
    free = _until_project_finish(verdict)
    for before, _, gap in _links(verdict):
        free[before] = min(free[before], gap)
    for key, run in verdict.runs.items():
        if free[key] and (shortage := occupancy.next_shortage(run, run.finish)):
            free[key] = min(free[key], max(0, shortage.start - run.finish))
    total = total_slacks(verdict, occupancy)
    return {key: Slack(free[key], max(free[key], total[key])) for key in verdict.runs}


def total_slacks(verdict: Verdict, occupancy: Occupancy) -> dict[Key, int]:
    """Every activity can be this much later, all at once, and the schedule stays valid."""
    slack = _until_project_finish(verdict)
    leading: dict[Key, list[tuple[Key, int]]] = defaultdict(list)
    handovers = (each for name in verdict.timed.capacity for each in _handovers(verdict, occupancy, name))
    for before, after, gap in (*_links(verdict), *handovers):
        if after is None:
            slack[before] = min(slack[before], gap)
        else:
            leading[after].append((before, gap))
    # Shortest paths, since links with a lead can form circles with the order on a machine.
    queue = [(minutes, key) for key, minutes in slack.items()]
    heapify(queue)
    while queue:
        minutes, key = heappop(queue)
        for before, gap in leading.pop(key, ()):
            if minutes + gap < slack[before]:
                slack[before] = minutes + gap
                heappush(queue, (minutes + gap, before))
    return slack


def _until_project_finish(verdict: Verdict) -> dict[Key, int]:
    finishes = {project.name: project.finish for project in verdict.accounts.projects}
    return {key: 0 if run.task.fixed else finishes[key.project] - run.finish for key, run in verdict.runs.items()}


def _links(verdict: Verdict) -> Iterator[Handover]:
    for key, (task, _, start, finish) in verdict.runs.items():
        for link in () if task.progress else task.links:
            allowed = start_allowed_by(link, verdict.runs[link.predecessor], finish - start)
            yield link.predecessor, key, max(0, start - allowed)


def _handovers(verdict: Verdict, occupancy: Occupancy, resource: str) -> Iterator[Handover]:
    """Each job takes the units that have been free for longest."""
    jobs: list[tuple[int, int, Amount, Key | None]] = [(*outage, None) for outage in verdict.timed.outages[resource]]
    jobs += [(run.start, run.finish, amount, run.task.key) for run, amount in occupancy.users[resource]]
    lots: deque[tuple[int, Amount, Key | None]] = deque([(0, verdict.timed.capacity[resource], None)])
    running: list[tuple[int, int, Amount, Key | None]] = []
    serial = count()
    for start, finish, amount, key in sorted(jobs, key=lambda job: job[0]):
        while running and running[0][0] <= start:
            freed, _, units, giver = heappop(running)
            lots.append((freed, units, giver))
        lacking = amount
        while lacking > 0 and lots:
            freed, units, giver = lots.popleft()
            if units > lacking:
                lots.appendleft((freed, units - lacking, giver))
            lacking -= min(units, lacking)
            if giver is not None:
                yield giver, key, start - freed
        # Started work may have overloaded the resource, and then gives back only what it got.
        heappush(running, (finish, next(serial), amount - lacking, key))
