"""The `kernel` decorator: Numba compilation with a cache that stays correct."""

import gc
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

import numba

from prefloc.inner_kernels import inner_kernel
from prefloc.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_USUAL = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
# Not all of fastmath: infinities and NaN keep their meaning.
_REORDERING = dict.fromkeys(["reassoc", "contract", "arcp", "nsz"], True)


def kernel(function: Function) -> Function:
    """Compile `function` on first use, free of the GIL, and keep the result on disk."""
    return _compiled(function)


def fast_kernel(function: Function) -> Function:
    """A `kernel` whose float sums may be reordered, so that its loops can be vectorised."""
    return _compiled(function, fastmath=_REORDERING)


def lean_kernel(function: Function) -> Function:
    """A `kernel` that makes no array, and so need not count references to those it passes on."""
    return _compiled_once(function, _nrt=False)


def step_kernel(function: Function) -> Function:
    """A small `lean_kernel` of an inner loop, which is compiled into its callers."""
    return _compiled_once(function, _nrt=False, forceinline=True)


def _compiled_once(function: Function, **choices: object) -> Function:
    """Other kernels call a twin of it, which is compiled along with them."""
    compiled: Any = _compiled(function, **choices)
    inner = inner_kernel(function, _USUAL | choices)

    def widened(kinds: Iterable[Any], named: Any) -> Any:
        """Numba would compile it anew for each constant or narrow integer that a kernel passes."""
        plain = map(numba.types.unliteral, kinds)
        wide = [numba.int64 if kind == numba.int32 else kind for kind in plain]
        return inner.get_call_template(wide, named)

    compiled.get_call_template, compiled.get_overload = widened, inner.get_overload
    return cast(Function, compiled)


def _compiled(function: Function, **choices: object) -> Function:
    options = _USUAL | choices
    compiled = numba.njit(**options)(function)
    compiled._cache = KernelCache(function, repr(options))
    compiled.compile = _without_collecting(compiled.compile)
    return cast(Function, compiled)


def _without_collecting(compile_: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Compiling makes millions of objects that last, which the collector would keep going over."""

    def paused(signature: Any) -> Any:
        was_on = gc.isenabled()
        gc.disable()
        try:
            return compile_(signature)
        finally:
            if was_on:
                gc.enable()

    return paused
