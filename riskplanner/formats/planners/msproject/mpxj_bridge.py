"""MS Project's .mpp, turned by MPXJ into MS Project XML.

MPXJ runs on Java, in a process of its own: `python -m riskplanner.formats.planners.msproject.mpxj_bridge IN OUT`.
"""

import subprocess
import sys
import tempfile
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from riskplanner.formats.io.files import read_bytes
from riskplanner.model.validation.errors import InputError

_WAY_OUT = "in MS Project use File > Save As > XML Format"
_NO_JAVA = 3
_MOST_SECONDS = 600


def converted(data: bytes) -> bytes:
    if not find_spec("mpxj") or not find_spec("jpype"):
        raise InputError(
            "reading an .mpp file needs Java and the mpxj extra: "
            f"run `{sys.executable} -m pip install mpxj jpype1`, or {_WAY_OUT}"
        )
    with tempfile.TemporaryDirectory() as folder:
        given, made = Path(folder) / "given", Path(folder) / "made"
        given.write_bytes(data)
        try:
            ending = subprocess.run(
                [sys.executable, "-P", "-m", __name__, given, made], capture_output=True, timeout=_MOST_SECONDS
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"MPXJ did not finish reading the file in {_MOST_SECONDS} s; {_WAY_OUT}") from None
        if ending.returncode == _NO_JAVA:
            raise InputError(f"reading an .mpp file needs Java, which could not be started: install it, or {_WAY_OUT}")
        if ending.returncode:
            raise InputError(f"the file is damaged, protected by a password, or not an .mpp file; {_WAY_OUT}")
        return read_bytes(made)


def _convert(given: str, made: str) -> None:
    import_module("mpxj")  # which puts its jars on the class path
    java = import_module("jpype")
    try:
        java.startJVM()
    except Exception:
        sys.exit(_NO_JAVA)
    project = java.JClass("org.mpxj.reader.UniversalProjectReader")().read(given)
    java.JClass("org.mpxj.mspdi.MSPDIWriter")().write(project, made)


if __name__ == "__main__":
    _convert(*sys.argv[1:])
