"""Compiling every kernel into the disk cache, in a process of its own.

Compiling holds the GIL for seconds at a time, so on a thread it would freeze the window.
Run as `python -m riskplanner.study.precompile`.
"""

from contextlib import suppress

from riskplanner.simulation.cache import kernel_folder
from riskplanner.solvers.registry import SOLVERS

_DONE = "complete"


def is_needed() -> bool:
    return not (kernel_folder() / _DONE).exists()


def compile_all() -> None:
    from riskplanner.simulation.warm_up import SMALL_PROJECT, warm_up
    from riskplanner.study.drivers import why_it_starts
    from riskplanner.study.simulating import simulate

    warm_up()
    result = simulate(SMALL_PROJECT, scenarios=1)
    why_it_starts(result, result.schedule[0].job)
    for solver in SOLVERS.values():
        solver.load()
    with suppress(OSError):
        (kernel_folder() / _DONE).touch()


if __name__ == "__main__" and is_needed():
    compile_all()
