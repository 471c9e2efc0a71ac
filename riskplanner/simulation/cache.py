"""Where compiled kernels are kept between starts. Importing this does not import numba."""

import hashlib
import os
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path


@cache
def kernel_folder() -> Path:
    """A folder named after everything that goes into the kernels.

    numba notices an edit only in a kernel's own file, not in what it calls or in the constants it has
    frozen. Nor can it write beside a read-only install.
    """
    package = Path(__file__).resolve().parent.parent
    digest = hashlib.sha256(f"{package} {sys.version} {version('numba')}".encode())
    for source in sorted(
        path for part in ("model", "simulation", "solvers") for path in package.glob(f"{part}/**/*.py")
    ):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("riskplanner", appauthor=False)
    return Path(root) / f"kernels-{digest.hexdigest()[:16]}"
