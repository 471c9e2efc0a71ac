"""A priority rule needs no search: its order is the plan."""

from riskplanner.model.results.plans import Dispatch
from riskplanner.solvers.common.priority_rules import rule_order
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.monitor import Monitor


def search(task: Task, monitor: Monitor) -> Outcome:
    """Early starts are the planner's own dates, so they are not taken from a simplified instance."""
    rule = str(task.options["rule"])
    instance = task.exact if rule == "est" else task.instance
    order = rule_order(instance, rule, instance.planned)
    monitor.steps += 1
    return Outcome("feasible", Dispatch(order=instance.ids(order)), exact=instance is task.exact)
