"""Compiled kernels on disk. A file that is stale, damaged or out of reach only costs a compile.

Numba's own cache watches just a kernel's own file, trusts what it reads, and can be moved only by
a global setting.
"""

import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from prefloc.errors import InputError
from prefloc.version import __version__
from prefloc.writing import write_whole

_SEAL_BYTES = 32


class KernelCache(NullCache):  # type: ignore[misc]
    """One file for each signature: a hash of the sources and of the code, and then the code."""

    def __init__(self, function: Callable[..., Any], options: str) -> None:
        self._function = function
        reached = sorted(_files_reached(function).items())
        sources = b"".join(_file_hash(file) + _constants(names) for file, names in reached)
        self._origin = sources + f"{__version__} {numba.__version__} {options}".encode()

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Stored code needs only the runtime. Readying the whole compiler takes half a second.
        rtsys.initialize(context)
        for path in self._paths(signature, context):
            with suppress(OSError):
                stored = path.read_bytes()
                seal, code = stored[:_SEAL_BYTES], stored[_SEAL_BYTES:]
                if seal == self._seal(code):
                    # The code names the classes of its arguments, which may have moved since.
                    with suppress(ImportError, AttributeError):
                        return CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.lifted or result.library.has_dynamic_globals:
            return  # It holds addresses of this process.
        code = dumps(result._reduce())
        for path in self._paths(signature, result.target_context):
            with suppress(OSError, InputError):
                path.parent.mkdir(parents=True, exist_ok=True)
                write_whole(path, self._seal(code) + code)
                return

    def _seal(self, code: bytes) -> bytes:
        return hashlib.sha256(self._origin + code).digest()

    def _paths(self, signature: Any, context: Any) -> list[Path]:
        code = self._function.__code__
        machine = sys.implementation.cache_tag, context.codegen().magic_tuple()
        function = code.co_filename, code.co_qualname, _spelled_out(signature)
        key = ascii((machine, function, numba.config.BOUNDSCHECK))
        name = f"{code.co_name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"
        return [folder / name for folder in _folders()]


def _spelled_out(kind: Any) -> object:
    """A type with its fields' names, which compiled code turns into positions."""
    if hasattr(kind, "target"):
        return "&", _spelled_out(kind.target)
    if isinstance(kind, tuple | numba.types.BaseTuple):
        return str(kind), getattr(kind, "fields", ()), [_spelled_out(part) for part in kind]
    return str(kind)


def _files_reached(function: Callable[..., Any]) -> dict[str, dict[str, Any]]:
    """The source files of `function` and of the kernels that it can reach, with their globals."""
    files, pending = {inspect.getfile(function): function.__globals__}, [function]
    while pending:
        for value in list(pending.pop().__globals__.values()):
            if numba.extending.is_jitted(value) and inspect.getfile(value.py_func) not in files:
                files[inspect.getfile(value.py_func)] = value.py_func.__globals__
                pending.append(value.py_func)
    return files


def _constants(names: dict[str, Any]) -> bytes:
    """Compiled code holds their values, and they may come from a file that it never calls."""
    values = [value for name, value in names.items() if name.isupper()]
    values += [part for value in values if isinstance(value, tuple) for part in value]
    return b" ".join(
        value.tobytes() if isinstance(value, np.ndarray) else repr(value).encode()
        for value in values
        if isinstance(value, int | float | np.generic | np.ndarray)
    )


@cache
def _file_hash(file: str) -> bytes:
    try:
        return hashlib.sha256(Path(file).read_bytes()).digest()
    except OSError:
        return os.urandom(_SEAL_BYTES)  # Without the source, no stored code can be trusted.


def _folders() -> list[Path]:
    """Numba's setting if there is one. Otherwise the package, and then the user's cache folder."""
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, "prefloc")]
    folders = [Path(__file__).parent / "__pycache__" / "kernels"]
    user = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    with suppress(RuntimeError):  # A service's account may have no home.
        folders.append(Path(user or Path.home() / ".cache", "prefloc"))
    return folders
