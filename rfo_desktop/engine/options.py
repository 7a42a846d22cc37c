"""What a search can be told. Importing this does not import numba."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, field

from rfo_desktop.engine.settings import SETTINGS, AbcSettings, GaSettings, RfoSettings, RoaSettings
from rfo_desktop.model.problems import InputError

SOLVERS = {
    "auto": "Automatic",
    "rfo": "Raccoon Family Optimization",
    "roa": "Raccoon Optimization Algorithm",
    "ga": "Genetic algorithm",
    "abc": "Artificial bee colony",
}
DEFAULT_SECONDS = 10.0
MAX_THREADS = 256


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_THREADS)


@dataclass(frozen=True, slots=True)
class Options:
    """A search runs for `seconds`, or, when they are given, for `evaluations` over all its threads."""

    solver: str = "auto"
    seconds: float = DEFAULT_SECONDS
    evaluations: int | None = None
    threads: int = field(default_factory=available_cores)
    seed: int = 1
    rfo: RfoSettings = field(default_factory=RfoSettings)
    roa: RoaSettings = field(default_factory=RoaSettings)
    ga: GaSettings = field(default_factory=GaSettings)
    abc: AbcSettings = field(default_factory=AbcSettings)

    def __post_init__(self) -> None:
        faults = []
        if self.solver not in SOLVERS:
            faults.append(f"There is no solver called {self.solver}. Choose from {', '.join(SOLVERS)}.")
        if not 0 < self.seconds < math.inf:
            faults.append("The seconds must be a number above 0.")
        if self.evaluations is not None and self.evaluations < 1:
            faults.append("The evaluations must be at least 1.")
        if not 1 <= self.threads <= MAX_THREADS:
            faults.append(f"The threads must be from 1 to {MAX_THREADS}.")
        if faults:
            raise InputError(*faults)

    def settings_of(self, solver: str) -> dict[str, float]:
        """By name. `auto` has none."""
        return getattr(self, solver).values() if solver in SETTINGS else {}
