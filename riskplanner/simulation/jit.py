"""How kernels are compiled.

Kernels are serial and release the GIL; `threads` spreads them over the cores. numba's own
`parallel=True` aborts the process when two threads enter it, and `fastmath` assumes no infinities.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from riskplanner.simulation.cache import cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk where that is possible."""
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    folder = cache_path(Path(function.__code__.co_filename).resolve())
    others_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    with suppress(RuntimeError):  # no folder can be written to
        compiled.enable_caching()
    numba.config.CACHE_DIR = others_folder
    return cast(Function, compiled)


def _helper(function: Function, *, inline: bool) -> Function:
    options = {"_nrt": False, "forceinline": inline, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def leaf(function: Function) -> Function:
    """A helper for kernels. It may not allocate or return an array.

    In return it counts no references, which in a hot loop would cost more than the work.
    """
    return _helper(function, inline=False)


def inlined(function: Function) -> Function:
    """A `leaf` that becomes part of the kernels that call it."""
    return _helper(function, inline=True)
