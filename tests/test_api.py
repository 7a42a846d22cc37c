import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import rfo_desktop as rfo

DOCS = Path(__file__).parents[1] / "docs"


def test_the_example_in_the_manual_runs(tmp_path, monkeypatch, capsys):
    code = re.search(r"```python\n(.*?)```", (DOCS / "command-line.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    monkeypatch.chdir(tmp_path)
    exec(code.replace("seconds=5", "evaluations=500"), {})
    saved = rfo.load("schedule.xlsx")
    assert f"{rfo.check(saved.plan, saved.schedule).net_profit:.2f}" in capsys.readouterr().out


def test_the_manual_names_every_public_name():
    manual = (DOCS / "command-line.md").read_text(encoding="utf-8")
    assert [name for name in rfo.__all__ if f"`{name}" not in manual or not getattr(rfo, name)] == []


SIGNATURES = {
    "load": "(source, *, unit=None, day_first=None)",
    "solve": "(plan, schedule=None, *, solver='auto', seconds=10.0, evaluations=None, threads=None, seed=1)",
    "check": "(plan, schedule)",
    "save": "(path, plan, schedule=None)",
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_released_signature_is_kept_and_is_the_manuals(name):
    parameters = inspect.signature(getattr(rfo, name)).parameters.values()
    bare = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters])
    assert str(bare) == SIGNATURES[name]
    written = name + SIGNATURES[name].replace("'", '"').replace(".0", "")
    assert f"`{written}`" in (DOCS / "command-line.md").read_text(encoding="utf-8")


def test_the_released_names_and_fields_are_kept():
    assert set(rfo.__all__) == {*SIGNATURES, "Outcome", "RfoError", "InputError", "NoScheduleError"}
    assert [field.name for field in dataclasses.fields(rfo.Outcome)] == [
        *("schedule", "violations", "net_profit", "revenue", "bonus", "penalty"),
        *("usage_cost", "idle_cost", "material_cost", "finish_minutes", "finish_date"),
    ]
    assert {field.name for field in dataclasses.fields(rfo.load("example"))} >= {"plan", "schedule", "notes"}
    assert issubclass(rfo.InputError, rfo.RfoError) and issubclass(rfo.NoScheduleError, rfo.RfoError)
    assert rfo.InputError("one", "two").messages == ("one", "two")


def test_a_schedule_of_plain_tuples_is_checked():
    plan = rfo.load("example").plan
    schedule = {tuple(key): tuple(at) for key, at in rfo.solve(plan, evaluations=1).schedule.items()}
    assert rfo.check(plan, schedule).violations == ()
    assert rfo.check(plan, schedule | {("D-101 Bracket die", "20"): ("Mill", 0)}).violations
    with pytest.raises(rfo.InputError, match="whole number"):
        rfo.check(plan, schedule | {("D-101 Bracket die", "20"): ("Mill", 0.5)})
