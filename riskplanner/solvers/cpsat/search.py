"""Solve for the planned durations, then chain."""

from riskplanner.simulation.execution import schedules
from riskplanner.simulation.policies import compile_plan
from riskplanner.solvers.common import holding
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.cpsat_model import shortest_schedule
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.monitor import Monitor


def search(task: Task, monitor: Monitor) -> Outcome:
    instance = task.instance
    notes = (
        ("The search saw planned durations only, with no risks or bad weather.",)
        if instance.project.is_uncertain
        else ()
    )
    found = shortest_schedule(instance, instance.planned, monitor, seed=task.seed, report=monitor.report)
    if found.starts is None:
        return holding.no_plan(task.exact, proved=found.status == "infeasible")
    plan = holding.keeping_max_lags(task.exact, chain(instance, found.starts, instance.planned))
    if plan is None:
        return holding.no_plan(task.exact, proved=False)
    makespan = float(schedules(compile_plan(instance, plan), instance.planned).finish.max())
    monitor.report(makespan, plan)
    proved = found.bound is not None and makespan <= found.bound * (1 + 1e-9)
    return Outcome(
        "optimal" if proved else "feasible", plan, makespan, found.bound, notes + holding.notes_on(task.exact, plan)
    )
