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


def test_a_schedule_of_plain_tuples_is_checked():
    plan = rfo.load("example").plan
    schedule = {tuple(key): tuple(at) for key, at in rfo.solve(plan, evaluations=1).schedule.items()}
    assert rfo.check(plan, schedule).violations == ()
    assert rfo.check(plan, schedule | {("D-101 Bracket die", "20"): ("Mill", 0)}).violations
    with pytest.raises(rfo.InputError, match="whole number"):
        rfo.check(plan, schedule | {("D-101 Bracket die", "20"): ("Mill", 0.5)})
