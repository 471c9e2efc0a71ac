"""Where compiled kernels are kept between starts. Importing this does not import numba.

numba notices an edit only in a kernel's own file, not in what it calls or in the constants it has frozen. Nor can it
write beside a read-only install. So each kernel has a folder in the user's cache, named after all that went into it
and nothing else: it still serves when the package has moved, or another part of its file has changed.
"""

import dis
import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, get_args

import numpy as np
from platformdirs import user_cache_path

_PACKAGE = Path(__file__).resolve().parents[2]
_LIBRARIES = {"numba", "llvmlite", "numpy", *sys.stdlib_module_names}

#: Each is called once, when this process first finds that a kernel has to be compiled.
before_compiling: list[Callable[[], None]] = []


def kernel_folder(kernel: object) -> Path:
    return _folder(repr(list(ingredients(kernel, set()))).encode())


@cache
def package_folder() -> Path:
    """For what holds only until any source file changes."""
    return _folder(b"".join(source.read_bytes() for source in sorted(_PACKAGE.rglob("*.py"))))


def _folder(content: bytes) -> Path:
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("riskplanner", appauthor=False)
    return Path(root) / "kernels" / hashlib.sha256(_setting() + content).hexdigest()[:16]


@cache
def _setting() -> bytes:
    return f"{sys.version} {version('numba')} {np.__version__}".encode()


def ingredients(value: Any, seen: set[object]) -> Iterator[object]:
    """What compiling freezes of a value: code, constants, and the fields of the named tuples in annotations."""
    parts: list[object] = []
    if isinstance(value, FunctionType | type):
        yield value.__module__, value.__qualname__
        if value in seen or value.__module__.partition(".")[0] in _LIBRARIES:
            return
        seen.add(value)
        parts = [value.__annotations__]
        if isinstance(value, FunctionType):
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            parts += [value.__code__, value.__defaults__, cells, list(_globals_of(value))]
        else:
            parts += [getattr(value, name, None) for name in ("_fields", "_field_defaults")]
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        parts = [value.co_consts]
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif isinstance(value, np.ndarray):
        yield value.dtype.str, value.shape, value.tobytes()
    elif isinstance(value, tuple | list | dict | frozenset):
        yield len(value)
        items = value.items() if isinstance(value, dict) else value
        parts = [type(value), *(sorted(items, key=repr) if isinstance(value, frozenset) else items)]
    elif hasattr(value, "__wrapped__"):  # a kernel, a helper or an intrinsic
        parts = [value.__wrapped__, getattr(value, "targetoptions", None)]
    else:
        yield repr(value)
        parts = [*get_args(value)]
    for part in parts:
        yield from ingredients(part, seen)


def _globals_of(function: FunctionType) -> Iterator[object]:
    """With `module.name` followed to its value."""
    for name, *attributes in _global_names(function.__code__):
        value = function.__globals__.get(name)
        while attributes and isinstance(value, ModuleType) and value.__name__.partition(".")[0] not in _LIBRARIES:
            value = getattr(value, attributes.pop(0))
        yield value


@cache
def _global_names(code: CodeType) -> list[list[str]]:
    names: list[list[str]] = []
    dotted: list[str] = []
    for step in dis.get_instructions(code):
        if step.opname == "LOAD_GLOBAL":
            names.append(dotted := [step.argval])
        elif step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            dotted.append(step.argval)
        elif step.opname != "EXTENDED_ARG":
            dotted = []
    return names + [name for inner in code.co_consts if isinstance(inner, CodeType) for name in _global_names(inner)]
