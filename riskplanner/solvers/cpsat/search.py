"""Solve for the planned durations, then chain."""

from riskplanner.solvers.common import release_times
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.cpsat_model import shortest_schedule
from riskplanner.solvers.common.repair import planned_finish
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.monitor import Monitor


def search(task: Task, monitor: Monitor) -> Outcome:
    instance, exact = task.instance, task.exact
    found = shortest_schedule(
        instance, instance.planned, monitor, seed=task.seed, report=monitor.report, overtaking=exact
    )
    if found.starts is None:
        return release_times.no_plan(exact, proved=found.status == "infeasible")
    plan = release_times.keeping_max_lags(exact, chain(instance, found.starts, instance.planned, overtaking=exact))
    if plan is None:
        return release_times.no_plan(exact, proved=False)
    makespan = planned_finish(exact, plan)
    monitor.report(makespan, plan)
    proved = found.bound is not None and makespan <= found.bound * (1 + 1e-9)
    notes = release_times.notes_on(exact, plan)
    return Outcome("optimal" if proved else "feasible", plan, makespan, found.bound, notes, general=exact.is_simple)
