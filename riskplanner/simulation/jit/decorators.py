"""How kernels are compiled.

Kernels are serial and release the GIL; `threads` spreads them over the cores. numba's own
`parallel=True` aborts the process when two threads enter it, and `fastmath` assumes no infinities.
"""

import gc
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast
from zlib import crc32

import numba
from numba.core import caching
from numba.core.compiler_lock import global_compiler_lock

from riskplanner.simulation.jit.cache import before_compiling, kernel_folder

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk where that is possible."""
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    compiled.compile = partial(_compile, compiled, compiled.compile)
    return cast(Function, compiled)


def _compile(compiled: Any, load_or_compile: Callable[[object], object], signature: object) -> object:
    """The folder is named only now, when all that the kernel calls is defined.

    Each signature has its own, since two processes that add to one index may mix up their files.
    """
    with global_compiler_lock:
        if signature not in compiled.overloads:
            folder = kernel_folder(compiled) / f"{crc32(str(signature).encode()):08x}"
            while before_compiling and not folder.exists():
                before_compiling.pop()()
            with suppress(OSError):  # it cannot be written to
                compiled._cache = _cache_in(folder, compiled.py_func)
        was_collecting = gc.isenabled()
        gc.disable()  # the compiler makes millions of objects, and keeps most
        try:
            return load_or_compile(signature)
        finally:
            if was_collecting:
                gc.enable()


def _cache_in(folder: Path, function: Callable[..., Any]) -> object:
    """numba's cache, without its checks of the source file's place, date and line."""

    class Locator(caching._CacheLocator):  # type: ignore[misc]
        from_function = staticmethod(lambda *_: Locator())
        get_cache_path = staticmethod(lambda: str(folder))
        get_source_stamp = get_disambiguator = staticmethod(lambda: "0")

    Locator().ensure_cache_path()
    located = type("Located", (caching.CompileResultCacheImpl,), {"_locator_classes": [Locator]})
    return type("Cache", (caching.FunctionCache,), {"_impl_class": located})(function)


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
