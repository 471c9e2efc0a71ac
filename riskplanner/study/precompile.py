"""Compiling the core's kernels and a solver's into the disk cache, in a process of its own.

Compiling holds the GIL for seconds at a time, so on a thread it would freeze the window.
Run as `python -m riskplanner.study.precompile SOLVER...`.
"""

import sys
from contextlib import suppress
from pathlib import Path

from riskplanner.simulation.cache import cache_path
from riskplanner.solvers import registry


def _stamp(solver: str) -> Path:
    return cache_path(Path(__file__).resolve()) / f"{solver}.compiled"


def is_needed(solver: str) -> bool:
    return not _stamp(solver).exists()


def compile_for(solver: str) -> None:
    from riskplanner.simulation.warm_up import SMALL_PROJECT, warm_up
    from riskplanner.study.drivers import why_it_starts
    from riskplanner.study.simulating import simulate

    warm_up()
    result = simulate(SMALL_PROJECT, scenarios=1)
    why_it_starts(result, result.schedule[0].job)
    registry.find(solver).load()
    with suppress(OSError):
        _stamp(solver).parent.mkdir(parents=True, exist_ok=True)
        _stamp(solver).touch()


if __name__ == "__main__":
    for name in filter(is_needed, sys.argv[1:]):
        compile_for(name)
