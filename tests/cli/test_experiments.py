"""rfo compare, rfo tune and --set."""

import openpyxl
import pytest
from scipy import stats

from rfo_desktop.files.saving import save
from tests.support import activity, machine, mode, plan


def test_compare_reports_every_run_and_writes_charts_and_schedules(rfo, tmp_path):
    source, report = tmp_path / "=1+1.rfo", tmp_path / "report.xlsx"
    save(source, plan(activity("10", mode(1))))
    budget = "--runs", 3, "--evaluations", 600, "--set", "ga.population=20"
    outcome = rfo("compare", "example", source, *budget, "-o", report, "--schedules", tmp_path / "runs", "--json")
    results, anova = outcome.json["results"], outcome.json["anova"]
    assert outcome.code == 0
    assert [(r["plan"], r["solver"], len(r["profits"])) for r in results[:4]] == [
        ("example", solver, 3) for solver in ("rfo", "roa", "ga", "abc")
    ]
    assert (anova[0]["f"], anova[0]["p"]) == pytest.approx(stats.f_oneway(*(r["profits"] for r in results[:4])))
    assert (anova[1]["f"], anova[1]["p"], results[4]["arpd"]) == (None, None, 0)
    again = rfo("solve", "example", "--solver", "ga", *budget[2:], "--seed", 2, "--threads", 1, "--json")
    saved = rfo("check", tmp_path / "runs" / "example ga 2.rfo", "--json")
    assert again.json["net_profit"] == saved.json["net_profit"] == results[2]["profits"][1]
    book = openpyxl.load_workbook(report)
    assert len(book["Charts"]._charts) == 4
    assert sorted(row[4] for row in list(book["Runs"].values)[1:]) == sorted(p for r in results for p in r["profits"])
    assert {cell.data_type for sheet in book for row in sheet for cell in row if cell.value == "=1+1"} == {"s"}


def test_compare_prints_tables_even_for_one_run_of_one_solver(rfo):
    outcome = rfo("compare", "example", "--solvers", "AUTO", "--runs", 1, "--seconds", 0.01)
    assert outcome.code == 0
    assert "ARPD of the best run" in outcome.out


def test_tune_gives_the_main_effects_and_flags_that_solve_takes(rfo, tmp_path):
    save(
        tmp_path / "shop.rfo",
        plan(*(activity(str(n), mode(1, Mill=1), mode(1)) for n in range(12)), resources=[machine("Mill", cost=1)]),
    )
    command = (
        "tune",
        tmp_path / "shop.rfo",
        "--runs",
        1,
        "--evaluations",
        40,
        "--set",
        "reachable=2",
        "--set",
        "visible=1",
    )
    found = rfo(*command, "-o", tmp_path / "report.xlsx", "--json").json
    assert len(found["trials"]) == 27
    for effect in found["effects"]:
        ratios = {level["level"]: level["ratio"] for level in effect["levels"]}
        assert ratios[found["best"][effect["factor"]]] == pytest.approx(max(ratios.values()))
    assert len(openpyxl.load_workbook(tmp_path / "report.xlsx")["Summary"]._charts) == 10
    flags = rfo(*command).out.rpartition("rfo solve PLAN")[2].split()
    assert f"kids={found['best']['kids']}" in flags
    assert rfo("solve", "example", "--evaluations", 10, *flags).code == 0


def test_a_plan_that_no_run_can_schedule_exits_with_1(rfo, tmp_path):
    both = activity("10", mode(3, Mill=1)), activity("20", mode(3, Mill=1))
    save(tmp_path / "pin.rfo", plan(*both, activity("30", mode(1), after=["10", "20"], pinned_start=5)))
    outcome = rfo("compare", tmp_path / "pin.rfo", "--runs", 1, "--evaluations", 20)
    assert outcome.code == 1
    assert "pin: A / 30 is pinned" in outcome.err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("compare example --solvers rfo,pso", "no solver called 'pso'"),
        ("compare example --runs 0", "runs must be from 1"),
        ("compare example --jobs 0", "jobs must be from 1"),
        ("compare example missing.xlsx", "Cannot read missing.xlsx"),
        ("compare plan.xlsx -o plan.xlsx", "would replace one of the plans"),
        ("tune example -o report.rfo", "must end in .xlsx"),
        ("tune example --set kids=4", "the experiment varies that"),
        ("solve example --set kids=4", "not a setting of auto"),
        ("solve example --solver ga --set rfo.mutation=0.1", "Choose from ga.population"),
        ("solve example --solver abc --set limit=1.5", "abc.limit must be a whole number"),
        ("solve example --solver roa --set mutation=2", "roa.mutation must be a number from 0 to 1"),
        ("solve example --solver roa --set mutation", "a name and a value"),
    ],
)
def test_bad_usage_is_refused_before_any_run(rfo, command, message):
    outcome = rfo(*command.split())
    assert outcome.code == 2
    assert message in outcome.err
