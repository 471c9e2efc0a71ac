"""Running a solver from a terminal: a progress line, and Ctrl-C as the stop button."""

import sys
from concurrent.futures import ThreadPoolExecutor, wait

from rich.console import Console
from rich.text import Text

from riskplanner.model.result import Result
from riskplanner.solvers.monitor import Monitor
from riskplanner.study.progress import best_so_far
from riskplanner.study.request import Request


def run(request: Request, monitor: Monitor) -> Result:
    from riskplanner.study.solving import carry_out

    console = Console(stderr=True, quiet=not sys.stderr.isatty())
    with ThreadPoolExecutor(1) as pool, console.status("") as status:
        future = pool.submit(carry_out, request, monitor)
        while not future.done():
            try:
                state = (
                    f"{monitor.progress:.0%}"
                    if monitor.started
                    else "getting ready (about a minute, the first time ever)"
                )
                best = f", best so far: {best_so_far(request, monitor)}" if monitor.best else ""
                status.update(Text(f"{request.solver.name}: {state}{best} (Ctrl-C stops and keeps the best plan)"))
                wait([future], timeout=0.1)
            except KeyboardInterrupt:
                monitor.stop()
        return future.result()
