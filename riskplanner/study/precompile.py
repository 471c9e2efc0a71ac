"""Compiling the core's kernels and some solvers' into the disk cache, in a process of its own.

Compiling holds the GIL for seconds at a time, so on a thread it would freeze the window.
Run as `python -m riskplanner.study.precompile NAME...`, with the names of solvers or of their parts.
"""

import sys
from contextlib import suppress
from pathlib import Path

from riskplanner.simulation.cache import cache_path
from riskplanner.solvers import auto, registry
from riskplanner.study.request import Request

#: What the core alone needs, and what the first run is likely to.
CORE = ("lft",)
USUAL = (*CORE, "auto", *auto.USUAL_PARTS)


def names_for(request: Request) -> tuple[str, ...]:
    return request.solver.name, *request.solver.parts(request.project, request.objective)


def _stamp(name: str) -> Path:
    return cache_path(Path(__file__).resolve()) / f"{name}.compiled"


def is_needed(name: str) -> bool:
    return not _stamp(name).exists()


def compile_for(name: str) -> None:
    from riskplanner.simulation.warm_up import SMALL_PROJECT, warm_up
    from riskplanner.study.drivers import why_it_starts
    from riskplanner.study.simulating import simulate

    warm_up()
    result = simulate(SMALL_PROJECT, scenarios=1)
    why_it_starts(result, result.schedule[0].job)
    if name in registry.SOLVERS:
        registry.SOLVERS[name].load()
    else:
        registry.compile_part(name)
    with suppress(OSError):
        _stamp(name).parent.mkdir(parents=True, exist_ok=True)
        _stamp(name).touch()


if __name__ == "__main__":
    for each in filter(is_needed, sys.argv[1:]):
        compile_for(each)
