"""The reference plans. DATA holds them and references.csv."""

from __future__ import annotations

import csv
from argparse import ArgumentParser
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    path: Path
    activities: int
    reference: float
    proven: bool

    def gap(self, profit: float) -> float:
        """Per cent better than the reference."""
        return 100 * (profit - self.reference) / (abs(self.reference) or 1)


def read_cases(data: Path, names: Collection[str]) -> list[Case]:
    """With no names, all of them."""
    with (data / "references.csv").open(encoding="utf-8") as file:
        cases = [
            Case(data / r["plan"], int(r["activities"]), float(r["reference_profit"]), "proven" in r["reference_kind"])
            for r in csv.DictReader(file)
        ]
    return [case for case in cases if not names or case.path.stem in names]


def words(text: str) -> list[str]:
    return list(filter(None, text.split(",")))


def add_plan_options(parser: ArgumentParser, plans: str) -> None:
    parser.add_argument("data", type=Path)
    parser.add_argument("--plans", type=words, default=plans)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
