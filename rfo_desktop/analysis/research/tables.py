"""The experiments' tables, described once for the command line, the window and the workbooks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from rfo_desktop.analysis.research.comparison import Comparison, solver_label
from rfo_desktop.analysis.research.experiment import MOMENTS, Experiment, Run
from rfo_desktop.analysis.research.taguchi import DESIGN, FACTORS, LABELS, Tuning
from rfo_desktop.model import wording

_SMALLEST_P = 1e-4


class Column(NamedTuple):
    header: str
    places: int | None = None  # decimals; None for text
    chance: bool = False  # a p-value

    def text(self, value: Any) -> str:
        if value is None or self.places is None:
            return "-" if value is None else str(value)
        return f"< {_SMALLEST_P:.4f}" if self.chance and value < _SMALLEST_P else wording.money(value, self.places)


class Table(NamedTuple):
    title: str
    columns: Sequence[Column]
    rows: Sequence[tuple[Any, ...]]

    def lines(self) -> list[str]:
        """As plain text."""
        cells = [[column.header for column in self.columns]]
        cells += [[column.text(value) for column, value in zip(self.columns, row, strict=True)] for row in self.rows]
        widths = [max(map(len, texts)) for texts in zip(*cells, strict=True)]
        forms = [f"{'<' if c.places is None else '>'}{width}" for c, width in zip(self.columns, widths, strict=True)]
        return [self.title, *(("  " + "  ".join(map(format, row, forms))).rstrip() for row in cells)]


_PLAN, _SOLVER, _P = Column("Plan"), Column("Solver"), Column("p", 4, chance=True)


def spread_table(comparison: Comparison) -> Table:
    money = ("Mean", "95% from", "95% to", "Std deviation", "Worst", "Median", "Best")
    rows = []
    for standing in comparison.standings:
        of, effort = standing.spread, fmean(run.evaluations for run in standing.runs)
        figures = (of.mean, *(of.interval or (None, None)), of.deviation, of.worst, of.median, of.best)
        rows.append((solver_label(standing.solver), of.runs, *figures, effort))
    columns = [_SOLVER, Column("Runs", 0), *(Column(header, 2) for header in money), Column("Evaluations", 0)]
    return Table("Net profit", columns, rows)


def arpd_table(experiment: Experiment, comparison: Comparison, best_run: bool = True) -> Table:
    arpds = {solver_label(one.solver): one.arpd if best_run else one.mean_arpd for one in comparison.standings}
    return Table(
        "ARPD of the best run" if best_run else "ARPD over all runs",
        [_SOLVER, *(Column(experiment.moment_text(share), 4) for share in MOMENTS), Column("Average", 4)],
        [(solver, *arpd.moments, arpd.average) for solver, arpd in arpds.items()],
    )


def anova_table(comparisons: Sequence[Comparison]) -> Table:
    columns = [_PLAN, Column("df between", 0), Column("df within", 0), Column("F", 2), _P, Column("Ranking by mean")]
    return Table("One-way ANOVA", columns, [(one.plan, *one.anova, _ranking(one)) for one in comparisons])


def _ranking(comparison: Comparison) -> str:
    return ranking_text({standing.solver: -standing.spread.mean for standing in comparison.standings})


def ranking_text(places: Mapping[str, float]) -> str:
    """Solvers from the lowest place to the highest, as in GA = ABC > RFO."""
    tiers = ([solver for solver in places if places[solver] == place] for place in sorted(set(places.values())))
    return " > ".join(" = ".join(map(solver_label, tier)) for tier in tiers)


def runs_table(runs: Sequence[Run], tuned: bool = False) -> Table:
    figures = [
        Column("Run", 0),
        Column("Seed", 0),
        Column("Net profit", 2),
        Column("Evaluations", 0),
        Column("Seconds", 2),
    ]
    rows = []
    for run in runs:
        plan, entry, number = run.trial
        name = entry if tuned else solver_label(entry)
        rows.append((plan, name, number, run.seed, run.profit, run.evaluations, run.seconds))
    return Table("Runs", [_PLAN, Column("Trial") if tuned else _SOLVER, *figures], rows)


def settings_table(experiment: Experiment) -> Table:
    rows = [
        (solver_label(solver), ", ".join(f"{name} {value}" for name, value in settings.items()))
        for solver, options in experiment.entries.items()
        if (settings := options.settings_of(solver))
    ]
    return Table("Settings", [_SOLVER, Column("Settings")], rows)


def _response_columns(tuning: Tuning) -> list[Column]:
    return [Column(tuning.mean_title, 2 if len(tuning.plans) == 1 else 4), Column("S/N ratio (dB)", 3)]


def levels_table(tuning: Tuning) -> Table:
    rows = [
        (LABELS[effect.factor], str(level), tuning.mean_of(response), response.ratio, "best" * (level == effect.best))
        for effect in tuning.effects
        for level, response in effect.responses.items()
    ]
    return Table("Main effects", [Column("Factor"), Column("Level"), *_response_columns(tuning), Column("Best")], rows)


def factors_table(tuning: Tuning) -> Table:
    columns = [Column("Factor"), Column("Best level"), Column("S/N range (dB)", 3), Column("F", 2), _P]
    effects = sorted(tuning.effects, key=lambda effect: -effect.delta)
    rows = [
        (LABELS[effect.factor], str(effect.best), effect.delta, effect.anova.f, effect.anova.p) for effect in effects
    ]
    return Table("Factors by influence", columns, rows)


def design_table(tuning: Tuning) -> Table:
    factors = [Column(LABELS[factor], 0 if isinstance(levels[0], int) else 1) for factor, levels in FACTORS.items()]
    rows = [
        (number, *DESIGN[row].values(), tuning.mean_of(response), response.ratio)
        for number, (row, response) in enumerate(tuning.rows.items(), 1)
    ]
    return Table("L27 trials", [Column("Trial", 0), *factors, *_response_columns(tuning)], rows)
