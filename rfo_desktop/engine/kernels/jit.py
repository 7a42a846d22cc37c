"""The three ways in which a function is compiled."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable

from rfo_desktop.engine.cache import cache_folder, is_compiled

F = TypeVar("F", bound=Callable[..., Any])

# Without numba's runtime no array is reference-counted, which would cost more than most of these functions do.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Called from Python as well as from other kernels. Releases the GIL, and is cached on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        with suppress(RuntimeError):  # with nowhere to write, it is compiled at each start
            compiled.enable_caching()
    finally:
        numba.config.CACHE_DIR = usual
    return compiled


def without_waiting(compiled: F) -> F:
    """The kernel, or while it has yet to be compiled, its source run by the interpreter. That suits a single pass."""
    dispatcher: Any = compiled
    return compiled if dispatcher.signatures or is_compiled() else dispatcher.py_func


def step(function: F) -> F:
    """Called only from compiled code."""
    return register_jitable(**_OPTIONS)(function)


def inline(function: F) -> F:
    """A step that is small or hot enough to be compiled into each caller."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)
