"""Is `auto` as good with calendars, downtime, pins, progress, lags and no prices as it is without them?

python -m benchmarks.variations DATA [--plans A-8,shop-12] [--seconds 10]

Each plan is solved as it is. Every variation is then built so that this first schedule, the witness, stays valid and
no new schedule becomes so. The search starts afresh without the witness, and should earn as much.
"""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from random import Random
from statistics import fmean

from benchmarks.measuring import percent, print_heading, print_row
from benchmarks.references import add_plan_options, read_cases
from rfo_desktop import check, load, solve
from rfo_desktop.model.plan import Activity, Downtime, Key, Link, LinkKind, Plan, Schedule
from rfo_desktop.model.timed import TimedPlan, stack

PLANS = "shop-12,case-08,A-6,B-2,B-7,mk10"
_PINNED, _DONE, _LAGGED, _OUTAGES = 0.05, 0.25, 0.3, 3


def _spans(plan: Plan, witness: Schedule) -> dict[Key, tuple[int, int]]:
    return {a.key: (at.start, at.start + a.mode(at.mode).duration) for a in plan.activities for at in [witness[a.key]]}


def _with_each(plan: Plan, change: Callable[[Activity], Activity]) -> Plan:
    return replace(plan, activities=tuple(map(change, plan.activities)))


def with_calendar(plan: Plan, witness: Schedule, dice: Random) -> Plan:
    """Working hours from a Wednesday on, and each resource partly down in a few stretches that the witness leaves."""
    spans, timed, downtime = _spans(plan, witness), TimedPlan(plan), list(plan.downtime)
    for name, capacity in timed.capacity.items():
        needs = ((a.key, need) for a in plan.activities for need in a.mode(witness[a.key].mode).needs)
        loads = stack(
            [*((*spans[key], need.amount) for key, need in needs if need.resource == name), *timed.outages[name]]
        )
        # Downtime lowers the idle cost, which would make profits incomparable.
        spare = [load for load in loads if load.units < capacity and not timed.resources[name].idle_cost]
        for start, stop, units in dice.sample(spare, min(_OUTAGES, len(spare))):
            downtime.append(Downtime(name, start, stop, capacity - units))
    return replace(plan, settings=replace(plan.settings, start=date(2027, 3, 3)), downtime=tuple(downtime))


def with_pins(plan: Plan, witness: Schedule, dice: Random) -> Plan:
    pinned = set(dice.sample(sorted(witness), round(_PINNED * len(witness))))
    return _with_each(
        plan,
        lambda a: (
            replace(a, pinned_start=witness[a.key].start, pinned_mode=witness[a.key].mode) if a.key in pinned else a
        ),
    )


def with_progress(plan: Plan, witness: Schedule, dice: Random) -> Plan:
    spans = _spans(plan, witness)
    status = sorted(start for start, _ in spans.values())[round(_DONE * len(spans))]

    def reported(activity: Activity) -> Activity:
        start, finish = spans[activity.key]
        if start >= status:
            return activity
        finished = finish if finish <= status else None
        return replace(activity, actual_start=start, actual_finish=finished, pinned_mode=witness[activity.key].mode)

    return replace(_with_each(plan, reported), settings=replace(plan.settings, status_date=status))


def with_lags(plan: Plan, witness: Schedule, dice: Random) -> Plan:
    """Some links get a second one of any kind, with a lag of at most the predecessor's duration."""
    spans = _spans(plan, witness)

    def second(activity: Activity, before: Key) -> Link:
        kind = dice.choice(list(LinkKind))
        distance = spans[activity.key][kind.to_finish] - spans[before][kind.from_finish]
        return Link(before, kind, min(distance, spans[before][1] - spans[before][0]))

    return _with_each(
        plan,
        lambda a: replace(a, links=(*a.links, *(second(a, x.predecessor) for x in a.links if dice.random() < _LAGGED))),
    )


def without_prices(plan: Plan, witness: Schedule, dice: Random) -> Plan | None:
    """Only for a plan whose profit is minus its lateness, which is what a bare task list is judged by."""
    if any(r.cost or r.idle_cost for r in plan.resources) or len({(p.bonus, p.penalty) for p in plan.projects}) > 1:
        return None
    return replace(plan, projects=tuple(replace(p, revenue=0, bonus=0, penalty=0) for p in plan.projects))


VARIATIONS: dict[str, Callable[[Plan, Schedule, Random], Plan | None]] = {
    "Unchanged": lambda plan, witness, dice: plan,
    "Calendar and downtime": with_calendar,
    "Pins": with_pins,
    "Progress": with_progress,
    "Lags": with_lags,
    "No prices": without_prices,
}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_plan_options(parser, PLANS)
    arguments = parser.parse_args()
    budget = {"seconds": arguments.seconds, "threads": arguments.threads}
    gaps: dict[str, list[float]] = {name: [] for name in VARIATIONS}
    print_heading("Plan", "Witness's profit", *VARIATIONS)
    for case in read_cases(arguments.data, arguments.plans):
        plan, cells = load(case.path).plan, []
        witness = solve(plan, seed=1, **budget)
        for name, vary in VARIATIONS.items():
            if (varied := vary(plan, witness.schedule, Random(1))) is None:
                cells.append("")
                continue
            if faults := check(varied, witness.schedule).violations:
                raise SystemExit(f"{name} rules out the witness of {case.path.stem}: {faults[0]}")
            profit = check(plan, solve(varied, seed=2, **budget).schedule).net_profit
            gaps[name].append(100 * (profit - witness.net_profit) / abs(witness.net_profit))
            cells.append(percent(gaps[name][-1]))
        print_row(case.path.stem, f"{witness.net_profit:,.2f}", *cells)
    print_row("Mean", "", *(percent(fmean(found)) if found else "" for found in gaps.values()))


if __name__ == "__main__":
    main()
