"""Writes the schedule that a subcommand has made."""

from __future__ import annotations

from pathlib import Path

from rfo_desktop.cli.report import Report
from rfo_desktop.files import saving
from rfo_desktop.model.previous import Previous
from rfo_desktop.model.verdict import Verdict


def write_result(path: Path, verdict: Verdict, previous: Previous | None, report: Report) -> None:
    """A document keeps the schedule before this one, and a workbook says how sure the dates are."""
    if path.suffix.lower() == ".rfo":
        saving.save(path, verdict.timed.plan, verdict.schedule, previous)
    else:
        from rfo_desktop.analysis.risk import outlook_for_export

        saving.save_workbook(path, verdict.timed.plan, verdict, outlook_for_export(verdict))
    report.lines.append(f"Written to {path}")
