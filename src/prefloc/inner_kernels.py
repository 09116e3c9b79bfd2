"""Compiling a kernel only as far as another kernel needs it.

Numba makes each one a program of its own: it wraps it for Python, optimises it, turns it into
machine code, and then does the last two again in every caller. Here the outermost does them once.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = str(self.codegen.target_data)

    def finalize(self) -> None:
        """It takes in none of the code that it calls, which would be copied at every level."""
        self._finalized = True


class _InnerCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.flags.no_compile = state.flags.no_cpython_wrapper = True
        state.library = _Unfinished(state.targetctx.codegen(), function.__qualname__)
        # Without machine code there is no entry point, by which callers would look it up.
        result = super().compile_extra(function)._replace(entry_point=state.library)
        # Each follows one of its callers, since the linker leaves out what nothing calls yet.
        needed = list(dict.fromkeys([state.library, *state.library._linking_libraries]))
        state.targetctx.insert_user_function(result.entry_point, result.fndesc, needed)
        return result


def inner_kernel(function: Callable[..., Any], options: dict[str, object]) -> Any:
    inner: Any = numba.njit(pipeline_class=_InnerCompiler, **options)(function)
    inner._insert = lambda *_: None  # It would offer the entry point to Python.
    return inner
