"""How long riskplanner takes to start, against importing the libraries that it needs for that.

    python benchmarks/startup.py [--quick]

It needs a display, which may be Xvfb. Each time is that of a whole process, and the median of 11 taken in turns.
Kernels are compiled beforehand.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from harness import arguments, heading, row
from large_instances import large_project

import riskplanner as rp

# The command's own way, which ends once the window has been drawn.
WINDOW = """
import os, sys
from PySide6.QtWidgets import QApplication
from riskplanner.cli.main import main

def shown(application):
    from PySide6.QtTest import QTest
    (window,) = (each for each in application.topLevelWidgets() if each.isVisible())
    window.runs.compiler.begin = lambda: None
    QTest.qWaitForWindowExposed(window)
    window.repaint()
    os._exit(bool({"numba", "ortools"} & set(sys.modules)))

QApplication.exec = shown
main([])
"""


def seconds(*command: str) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-P", *command], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def main() -> None:
    repeats = 1 if arguments(__doc__, ()).quick else 11
    heading("Start-up", "", "riskplanner", "Its libraries alone", "Ratio", "Libraries")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RISKPLANNER_HOME"], file = folder, Path(folder) / "p.riskplan"
        rp.save(large_project(30, 4), file)
        solve = ("-m", "riskplanner", "solve", str(file), "--solver", "lft")
        for title, command, libraries in (
            ("Window shown", ("-c", WINDOW), "PySide6.QtWidgets, pyqtgraph, qtawesome, msgspec, typer"),
            ("`solve --solver lft`, 30 jobs", solve, "numba, scipy.special, msgspec, typer, rich.console"),
        ):
            seconds(*command)
            pairs = [(seconds(*command), seconds("-c", f"import {libraries}")) for _ in range(repeats)]
            own, bare = map(median, zip(*pairs, strict=True))
            row(title, f"{own:.2f} s", f"{bare:.2f} s", f"{own / bare:.1f}×", libraries)


if __name__ == "__main__":
    main()
