"""MS Project's .mpp and Primavera's XML, turned by MPXJ into formats that have readers here.

MPXJ runs on Java, in a process of its own: `python -m riskplanner.formats.planners.mpxj_bridge IN OUT KIND`.
"""

import subprocess
import sys
import tempfile
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

from riskplanner.formats.files import read_bytes
from riskplanner.model.errors import InputError

Kind = Literal["mspdi", "xer"]

_ADVICE = {
    "mspdi": ("an .mpp file", "in MS Project use File > Save As > XML Format"),
    "xer": ("Primavera's XML", "in Primavera use File > Export > Primavera PM (XER)"),
}
_NO_JAVA = 3
_MOST_SECONDS = 600


def converted(data: bytes, kind: Kind) -> bytes:
    what, way_out = _ADVICE[kind]
    if not find_spec("mpxj") or not find_spec("jpype"):
        raise InputError(
            f"reading {what} needs Java and the mpxj extra: "
            f"run `{sys.executable} -m pip install mpxj jpype1`, or {way_out}"
        )
    with tempfile.TemporaryDirectory() as folder:
        given, made = Path(folder) / "given", Path(folder) / "made"
        given.write_bytes(data)
        try:
            ending = subprocess.run(
                [sys.executable, "-P", "-m", __name__, given, made, kind], capture_output=True, timeout=_MOST_SECONDS
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"MPXJ did not finish reading the file in {_MOST_SECONDS} s; {way_out}") from None
        if ending.returncode == _NO_JAVA:
            raise InputError(f"reading {what} needs Java, which could not be started: install it, or {way_out}")
        if ending.returncode:
            raise InputError(f"the file is damaged, protected by a password, or not {what}; {way_out}")
        return read_bytes(made)


def _convert(given: str, made: str, kind: str) -> None:
    import_module("mpxj")  # which puts its jars on the class path
    java = import_module("jpype")
    try:
        java.startJVM()
    except Exception:
        sys.exit(_NO_JAVA)
    project = java.JClass("org.mpxj.reader.UniversalProjectReader")().read(given)
    writer = java.JClass(
        "org.mpxj.mspdi.MSPDIWriter" if kind == "mspdi" else "org.mpxj.primavera.PrimaveraXERFileWriter"
    )()
    if kind == "xer":
        writer.setCharset(java.JClass("java.nio.charset.StandardCharsets").UTF_8)
    writer.write(project, made)


if __name__ == "__main__":
    _convert(*sys.argv[1:])
