"""Makes one thread's search for the chosen solver."""

from __future__ import annotations

from rfo_desktop.engine.auto import Annealing
from rfo_desktop.engine.encoding import Encoding
from rfo_desktop.engine.kernels.chance import new_state
from rfo_desktop.engine.kernels.data import Solution
from rfo_desktop.engine.options import Options
from rfo_desktop.engine.race import Search
from rfo_desktop.engine.rfo import RaccoonFamily


def new_search(encoding: Encoding, options: Options, start: Solution, thread: int) -> Search:
    state = new_state(options.seed, thread)
    if options.solver == "rfo":
        return RaccoonFamily(encoding.instance, options.rfo, state, start if encoding.origin else None)
    return Annealing(encoding.instance, state, start)
