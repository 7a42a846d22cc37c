"""The three ways in which a function is compiled.

numba optimises and assembles every function by itself, and then again inside each caller. With many small functions
that is most of the compile time, so here only the kernels that Python calls get that treatment.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from typing import Any, TypeVar

import numba
from numba import types
from numba.core import compiler
from numba.core.caching import InTreeCacheLocator
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from rfo_desktop.engine.cache import cache_folder, is_compiled

F = TypeVar("F", bound=Callable[..., Any])

# Numbers are passed as their annotation says, or each width and each literal would be compiled apart.
_NUMBERS = {"int": types.int64, "float": types.float64, "bool": types.boolean}


def kernel(function: F) -> F:
    """Called from Python as well as from compiled code. Releases the GIL, and is cached on disk."""
    # Without numba's runtime no array is reference-counted, which would cost more than most of these functions do.
    dispatcher = numba.njit(nogil=True, _nrt=False, error_model="numpy", no_cfunc_wrapper=True)(function)
    usual, numba.config.CACHE_LOCATOR_CLASSES = numba.config.CACHE_LOCATOR_CLASSES, f"{__name__}.CacheLocator"
    try:
        with suppress(RuntimeError):  # with nowhere to write, it is compiled at each start
            dispatcher.enable_caching()
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual

    @wraps(function)
    def call(*arguments: Any) -> Any:
        return dispatcher(*arguments)

    vars(call).update(dispatcher=dispatcher, py_func=function)
    _make_callable(call, function, inlined=False)
    return call  # type: ignore[return-value]


def step(function: F) -> F:
    """Called from compiled code."""
    _make_callable(function, function, inlined=False)
    return function


def inline(function: F) -> F:
    """A step that is small or hot enough to be compiled into each caller."""
    _make_callable(function, function, inlined=True)
    return function


def without_waiting(compiled: F) -> F:
    """The kernel, or while it has yet to be compiled, its source run by the interpreter. That suits a single pass."""
    return compiled if vars(compiled)["dispatcher"].signatures or is_compiled() else vars(compiled)["py_func"]


class CacheLocator(InTreeCacheLocator):
    """numba's own would miss a change to a callee in another file, and keep the two Windows executables apart."""

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return cache_folder().name

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> CacheLocator | None:
        # A frozen function names a source file that does not exist, which numba would take for one that has none.
        return super().from_function(function, __file__)


class _LinkedOnly(JITCodeLibrary):
    """Code that is never run by itself."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _make_callable(name: Callable[..., Any], function: Callable[..., Any], inlined: bool) -> None:
    @cache
    def compiled(argument_types: tuple[Any, ...]) -> Any:
        flags, target = compiler.Flags(), cpu_target.target_context
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", inlined
        library = _LinkedOnly(target.codegen(), function.__name__)
        return compiler.compile_extra(
            cpu_target.typing_context, target, function, argument_types, None, flags, {}, library
        )

    class Template(AbstractTemplate):
        key = name

        def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            declared = function.__annotations__.values()
            return compiled(
                tuple(_NUMBERS.get(hint, given) for given, hint in zip(arguments, declared, strict=False))
            ).signature

    infer_global(name, types.Function(Template))

    @lower_builtin(name, types.VarArg(types.Any))
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = compiled(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, arguments)
