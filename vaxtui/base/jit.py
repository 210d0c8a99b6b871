"""How our functions are compiled."""

import hashlib
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import overload, register_jitable

from vaxtui.base import compiling
from vaxtui.base.kernel_cache import PACKAGE, cache_folder, keep_compiled
from vaxtui.base.linking import kernel_options, step_options

Function = TypeVar("Function", bound=Callable[..., Any])

# As overloads, the inner functions are compiled once, and not again for each constant that they are called with.
_INNER = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """An entry point from Python. It releases the GIL, so threads run it side by side."""
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **kernel_options())(function)
    if (folder := cache_folder(kernel_digest())) and not numba.config.DISABLE_JIT:
        keep_compiled(compiled, folder)
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """A part of a kernel. It allocates nothing, so it skips numba's atomic reference counts."""
    return cast(Function, register_jitable(**_INNER, **step_options(is_inlined=False))(function))


def inlined(function: Function) -> Function:
    """A step that runs once a person or contact, where a call would cost more than the work."""
    return cast(Function, register_jitable(**_INNER, **step_options(is_inlined=True))(function))


def inlined_or(if_none: Callable[..., Any]) -> Callable[[Function], Function]:
    """An inlined step, with another in its place where an argument is None. The two may return different types.

    numba drops a branch that None rules out, but never one that only None can reach.
    """

    def register(function: Function) -> Function:
        @overload(function, jit_options=_INNER | step_options(is_inlined=True), strict=False)  # type: ignore[untyped-decorator]
        def chosen(*kinds: Any) -> Callable[..., Any]:
            return if_none if numba.types.none in kinds else function

        return function

    return register


class _Compilations(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        compiling.under_way.append(started)

    def on_end(self, _: Any) -> None:
        compiling.under_way.pop()


event.register("numba:compile", _Compilations())


@cache
def kernel_digest() -> str:
    """Changes whenever the source of a kernel does."""
    bases = (f"base/{name}.py" for name in ("jit", "linking", "prefetch", "chance", "events"))
    patterns = (*bases, "disease/*.py", "engine/*.py")
    sources = [source for pattern in patterns for source in sorted(PACKAGE.glob(pattern))]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]
