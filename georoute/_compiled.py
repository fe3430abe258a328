"""Compile kernels with numba, and keep them on disk."""

import contextlib
import functools
import hashlib
import logging
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

from georoute.language import tr

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may not allocate."""
    return _compile(function, nogil=False)


def long_kernel(function: Function) -> Function:
    """The same, but it releases the GIL, which costs more than a short call takes."""
    return _compile(function, nogil=True)


def _compile(function: Function, *, nogil: bool) -> Function:
    # With numba's runtime off, passing a tuple of arrays costs no reference counting.
    dispatcher = numba.njit(nogil=nogil, _nrt=False, error_model="numpy")(function)
    with contextlib.suppress(RuntimeError):  # With no writable folder, compile on each run.
        dispatcher._cache = _KernelCache(function)
    return cast("Function", dispatcher)


def inline(function: Function) -> Function:
    """Compile a function that only kernels call, into its callers."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast("Function", numba.njit(forceinline=True, _nrt=False, **options)(function))


def anywhere(function: Function) -> Function:
    """Keep a function plain Python, which kernels can call as well."""
    return cast("Function", register_jitable(forceinline=True, _nrt=False)(function))


class _KernelCache(FunctionCache):
    """numba's cache, but rebuilt when it is damaged or when a kernel's helpers change."""

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return (*super()._index_key(sig, codegen), _digest_of_kernels())

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            compiled = super().load_overload(sig, target_context)
        except (OSError, EOFError, pickle.PickleError, ValueError, RuntimeError, AttributeError):
            compiled = None
            with contextlib.suppress(OSError):
                self.flush()
        if compiled is None:
            _announce()
        return compiled

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)


@functools.cache
def _digest_of_kernels() -> str:
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    return hashlib.sha256(b"".join(s for s in sources if b"georoute._compiled" in s)).hexdigest()


@functools.cache
def _announce() -> None:
    logging.getLogger("georoute").info(
        tr(
            "Compiling the search. This happens once after installing, "
            "and takes about half a minute."
        )
    )
