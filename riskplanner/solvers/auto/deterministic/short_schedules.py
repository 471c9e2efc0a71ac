"""Short schedules for fixed durations: by tabu search on machines, and otherwise by a genetic search."""

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.jit.threads import map_threads
from riskplanner.solvers.auto import is_on_machines
from riskplanner.solvers.auto.deterministic.genetic import genetic_search
from riskplanner.solvers.auto.deterministic.tabu import MOVES_TO_A_STEP, tabu_search
from riskplanner.solvers.auto.improver import team_size
from riskplanner.solvers.contract import Task
from riskplanner.solvers.monitor import Monitor


def short_schedules(task: Task, monitor: Monitor, durations: Floats, until: float, enough: float = 0) -> list[Floats]:
    """The starts that each thread has found when the progress reaches `until`, or its makespan is `enough`."""
    instance, count = task.instance, team_size(monitor)
    method, scale = (tabu_search, MOVES_TO_A_STEP) if is_on_machines(instance.project) else (genetic_search, 1)
    parts = [monitor.part(until, scale / count) for _ in range(count)]

    def work(number: int) -> Floats:
        starts = method(instance, durations, parts[number], task.seed % 2**60 * 16 + number, enough)
        for part in parts if monitor.max_steps is None and not parts[number].expired else ():
            part.stop()
        return starts

    found = map_threads(work, range(count))
    monitor.steps += -(-sum(part.steps for part in parts) // scale)
    return found
