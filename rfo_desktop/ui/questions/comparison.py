"""Scenarios side by side: a column each, and a row for each figure."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

from rfo_desktop.analysis.what_if import Trial
from rfo_desktop.model import wording
from rfo_desktop.model.money import ProjectAccount
from rfo_desktop.model.verdict import Verdict
from rfo_desktop.ui.panels.figures import Field

Entry = tuple[str, str]  # text and ink


class Line(NamedTuple):
    label: str
    entries: list[Entry]


def comparison(trials: Sequence[Trial]) -> tuple[list[Field], list[Line]]:
    verdicts, base = [trial.verdict for trial in trials], trials[0].verdict

    def line(label: str, entry: Callable[[Verdict], Entry]) -> Line:
        return Line(label, [entry(verdict) if verdict else ("–", "muted") for verdict in verdicts])

    def gain(verdict: Verdict) -> Entry:
        change = round(verdict.accounts.net_profit - base.accounts.net_profit, 2) if base else 0
        return (wording.money(change, signed=True), "good" if change > 0 else "bad") if change else ("–", "muted")

    lines = [
        line("Net profit", lambda verdict: (wording.money(verdict.accounts.net_profit), "")),
        line("Against the plan as it is", gain),
        line("Late projects", _late),
        line("Penalties", lambda verdict: (wording.money(verdict.accounts.penalty), "")),
        line("All finished", lambda verdict: (_finish(verdict, verdict.accounts.finish), "")),
    ]
    accounts = [{account.name: account for account in v.accounts.projects} if v else {} for v in verdicts]
    for name in dict.fromkeys(name for found in accounts for name in found):
        lines.append(Line(name, [_delivery(v, found.get(name)) for v, found in zip(verdicts, accounts, strict=True)]))
    return [Field("", lambda row: row.label), *(_column(i, trial) for i, trial in enumerate(trials))], lines


def _column(index: int, trial: Trial) -> Field:
    return Field(trial.name, lambda row: row.entries[index][0], str, lambda row: row.entries[index][1])


def _late(verdict: Verdict) -> Entry:
    late = verdict.accounts.late_projects
    return f"{late} of {len(verdict.accounts.projects)}", "bad" if late else "good"


def _finish(verdict: Verdict, minute: int) -> str:
    clock = verdict.timed.clock
    first, when = clock.start_date(0), clock.finish_date(minute)
    return clock.finish_text(minute, year=isinstance(first, datetime) and when is not None and when.year != first.year)


def _delivery(verdict: Verdict | None, account: ProjectAccount | None) -> Entry:
    if verdict is None or account is None:
        return "left out" if verdict else "–", "muted"
    return ("Late: " if account.late else "") + _finish(verdict, account.finish), "bad" if account.late else ""
