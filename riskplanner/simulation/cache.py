"""Where compiled kernels are kept between starts. Importing this does not import numba."""

import hashlib
import os
import re
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(r"^ *from riskplanner\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _read(source: Path) -> tuple[bytes, list[Path]]:
    """A file's hash, and the files of this package that it imports."""
    content, imported = source.read_bytes(), []
    for module, names in _IMPORT.findall(content.decode()):
        place = _PACKAGE.joinpath(*module.split("."))
        if place.is_dir():
            imported += [place / "__init__.py", *(place / f"{name}.py" for name in re.findall(r"\w+", names))]
        else:
            imported.append(place.with_suffix(".py"))
    return hashlib.sha256(content).digest(), [each for each in imported if each.is_file()]


@cache
def cache_path(*sources: Path) -> Path:
    """A path in the user's cache, named after these files and all that they import.

    numba notices an edit only in a kernel's own file, not in what it calls or in the constants it has
    frozen. Nor can it write beside a read-only install.
    """
    found, waiting = set(sources), list(sources)
    while waiting:
        new = set(_read(waiting.pop())[1]) - found
        found |= new
        waiting += new
    digest = hashlib.sha256(f"{_PACKAGE} {sys.version} {_numba_version()}".encode())
    for source in sorted(found):
        digest.update(_read(source)[0])
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("riskplanner", appauthor=False)
    return Path(root) / "kernels" / digest.hexdigest()[:16]


@cache
def _numba_version() -> str:
    return version("numba")
