from __future__ import annotations

import numba
import numpy as np
import pytest

from rfo_desktop.engine.kernels.bundle import Bundle


class Inner(Bundle):
    table: np.ndarray
    total: float


class Outer(Bundle):
    calls: int
    inner: Inner
    rows: np.ndarray


def outer():
    return Outer(0, Inner(np.arange(6, dtype=np.int32).reshape(2, 3), 0.5), np.zeros(2, [("a", "i4"), ("b", "f8")]))


@numba.njit(boundscheck=True)
def add_row(bundle, row):
    bundle.calls += 1
    for value in bundle.inner.table[row][1:]:
        bundle.inner.total += value
    bundle.inner.table[row][0] = -1
    bundle.rows[row].b = len(bundle.rows)


def test_kernels_and_python_share_arrays_and_numbers():
    bundle = outer()
    bundle.calls = 4
    add_row(bundle, 1)
    assert (bundle.calls, bundle.inner.total) == (5, 9.5)
    assert bundle.inner.table.tolist() == [[0, 1, 2], [-1, 4, 5]]
    assert bundle.rows["b"].tolist() == [0, 2]


@pytest.mark.parametrize("row", [-1, 2])
def test_a_bounds_check_catches_both_ends(row):
    with pytest.raises(IndexError):
        add_row(outer(), row)


def test_an_array_cannot_be_swapped_behind_a_kernels_back():
    with pytest.raises(AttributeError):
        outer().rows = np.zeros(2)
