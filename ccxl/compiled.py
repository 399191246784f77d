"""Compiling inner loops to machine code with Numba."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function | None = None, **options: Any) -> Any:
    """Compile a function on first use: `@kernel`, or `@kernel(inline="always")` with options.

    The code runs without Python's global lock, so threads use separate cores, and divides by zero
    as NumPy does. It is cached beside the source, or failing that in the user's cache folder.
    Where neither can be written, it is compiled afresh in each process.

    Numba renews the cache only when the function's own file changes. After editing a kernel that
    another file's kernel calls, delete `__pycache__`.
    """

    def compile_lazily(source: Function) -> Function:
        compiled = numba.njit(**{"nogil": True, "error_model": "numpy", **options})(source)
        # RuntimeError: nowhere to write. AttributeError: NUMBA_DISABLE_JIT left plain Python.
        with contextlib.suppress(RuntimeError, AttributeError):
            compiled.enable_caching()
        return cast(Function, compiled)

    return compile_lazily if function is None else compile_lazily(function)
