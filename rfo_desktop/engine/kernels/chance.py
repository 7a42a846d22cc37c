"""Random numbers (SplitMix64) from a state that each search owns, so that threads share nothing."""

from __future__ import annotations

import numpy as np

from rfo_desktop.engine.kernels.data import Array
from rfo_desktop.engine.kernels.jit import inline


def new_state(seed: int, stream: int = 0) -> Array:
    return np.random.SeedSequence([seed % 2**64, stream]).generate_state(1, np.uint64)


@inline
def uniform(state: Array) -> float:
    """In [0, 1)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inline
def below(state: Array, bound: int) -> int:
    return int(uniform(state) * bound)


@inline
def between(state: Array, first: int, end: int) -> int:
    """From `first` up to but not including `end`."""
    return int(first + np.int64(uniform(state) * (end - first)))


@inline
def shuffle(state: Array, values: Array) -> None:
    for index in range(len(values) - 1, 0, -1):
        other = below(state, index + 1)
        values[index], values[other] = values[other], values[index]
