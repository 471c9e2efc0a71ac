"""How long each solver takes from Stop until it returns its plan. The target is half a second.

    python benchmarks/stopping.py [--quick]

Each gets a project of 500 and of 5,000 jobs of the most general kind that it takes, or else the largest that it
does, and is stopped after 0.3, 1 and 2 s of a 5 s search. The table has the longest of these waits.
"""

import threading
import time
from functools import cache

from harness import arguments, heading, row
from job_shop_instances import random_shop
from large_instances import large_project
from single_machine_instances import draw

from riskplanner.model.project.project import Project
from riskplanner.model.validation.errors import InputError
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.registry import SOLVERS
from riskplanner.study.request import Request, named_request
from riskplanner.study.solving import find_plan


@cache
def projects(jobs: int) -> tuple[Project, ...]:
    return large_project(jobs, 20), random_shop(jobs // 20, 20, 0.5, seed=0), draw(jobs, 1.5, 0).project()


def wait_after_stop(request: Request, after: float) -> float:
    monitor, stopped = Monitor(5), []

    def stop() -> None:
        while not monitor.ended and monitor.seconds < after:
            time.sleep(0.01)
        stopped.append(min(monitor.seconds, after))
        monitor.stop()

    stopper = threading.Thread(target=stop)
    stopper.start()
    try:
        find_plan(request, monitor)
    finally:
        ended, monitor.ended = monitor.seconds, True
        stopper.join()
    return max(ended - stopped[0], 0)


def cell(solver: str, jobs: int, moments: tuple[float, ...]) -> str:
    for size in (each for each in (5000, 2000, 1000, 500, 200, 100, 60, 40, 20) if each <= jobs):
        for project in projects(size):
            try:
                request = named_request(project, solver, None, 0, 1, {})
                wait = max(wait_after_stop(request, moment) for moment in moments)
            except InputError:
                continue
            return f"{wait:.2f} s" + f" at {size:,} jobs" * (size < jobs)
    return "refuses"


def main() -> None:
    given = arguments(__doc__, SOLVERS)
    sizes, moments = ((100,), (0.1,)) if given.quick else ((500, 5000), (0.3, 1, 2))
    heading("From Stop to the plan", "Solver", *(f"{jobs:,} jobs" for jobs in sizes))
    for solver in given.parts:
        row(f"`{solver}`", *(cell(solver, jobs, moments) for jobs in sizes))


if __name__ == "__main__":
    main()
