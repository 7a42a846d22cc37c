"""rfo solve"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from rfo_desktop.cli.reading import read_plan
from rfo_desktop.cli.report import Report
from rfo_desktop.cli.searching import (
    add_search_options,
    prepare_engine,
    progress_bar,
    search_options,
    stop_on_interrupt,
)
from rfo_desktop.engine.options import SOLVERS
from rfo_desktop.files import saving
from rfo_desktop.model import wording
from rfo_desktop.model.conflicts import conflicts
from rfo_desktop.model.problems import NoScheduleError

if TYPE_CHECKING:
    from rfo_desktop.engine.solve import Progress

HELP = "find the most profitable schedule"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a workbook, a sheet, a .rfo document, or 'example'")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="write the result to a .xlsx or .rfo file")
    parser.add_argument("--solver", choices=list(SOLVERS), default="auto")
    add_search_options(parser)


def run(arguments: Namespace, report: Report) -> None:
    options = search_options(arguments, arguments.solver)
    if arguments.output:
        saving.check_target(arguments.output)
    loaded = read_plan(arguments.plan, arguments)
    timed, report.notes = loaded.checked()
    report.add_plan(timed)
    report.violations += map(loaded.describe, conflicts(timed))
    if report.violations:
        return
    prepare_engine()
    from rfo_desktop.engine.solve import solve

    with stop_on_interrupt() as stop:
        with progress_bar("Optimising") as show:
            watch = (lambda progress: show(progress.fraction, _remark(progress))) if show else None
            try:
                result = solve(timed, options, loaded.schedule, stop, watch)
            except NoScheduleError as failure:
                report.violations += ["No valid schedule was found.", *map(loaded.describe, failure.problems)]
                return
        report.notes += result.notes
        if stop.is_set():
            report.notes.append("The search was stopped early. This is the best schedule so far.")
        report.add_verdict(result.verdict)
        report.figures |= {"solver": options.solver, "seed": options.seed, "threads": options.threads}
        report.figures |= {"evaluations": result.evaluations, "seconds": round(result.seconds, 3)}
        report.lines.append(
            f"{options.solver} tried {wording.count(result.evaluations, 'schedule')} in {result.seconds:.1f} s"
        )
        if arguments.output:
            saving.save(arguments.output, timed.plan, result.verdict.schedule)
            report.lines.append(f"Written to {arguments.output}")


def _remark(progress: Progress) -> str:
    return f"net profit {wording.money(progress.best.accounts.net_profit)}" if progress.best else ""
