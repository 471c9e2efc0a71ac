"""The search holds jobs back until times. Holds from events follow delays, and mostly break fewer maximum lags."""

from collections.abc import Callable

from riskplanner.model.results.plans import PartialOrder
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.common.event_holds import held_from_events, with_waits_as_arcs
from riskplanner.solvers.common.release_times import held_back
from riskplanner.solvers.common.repair import fits
from riskplanner.solvers.contract import Task

_MOST_SCENARIOS, _MOST_VALUES = 4000, 500_000


def best_held(task: Task, plan: PartialOrder, guarantee: Callable[[PartialOrder], float]) -> PartialOrder:
    """Of the ways to hold the plan's jobs, that which breaks the fewest lags, and then is the shortest.

    Holds that allow for more than the planned durations count only if they do not weaken the guarantee.
    """
    instance, exact = task.instance, task.exact
    if not (len(exact.max_lags.lag) and exact.project.is_uncertain and fits(instance, plan)):
        return plan
    source, count = exact.source(task.seed, Stream.SELECT), min(_MOST_SCENARIOS, _MOST_VALUES // exact.size)

    def rank(candidate: PartialOrder) -> tuple[float, float]:
        makespans, broken, _ = outcomes(compile_plan(exact, candidate), source, count)
        return float(broken.mean()), round(float(makespans.mean()), 9)

    kept = (held_back(exact, with_waits_as_arcs(each)) for each in held_from_events(task, plan, plan))
    plain, *cautious = (each if each and fits(instance, each) else plan for each in kept)
    most = max(guarantee(plan), guarantee(plain)) + 1e-9
    return min((plan, plain, *(each for each in cautious if guarantee(each) <= most)), key=rank)
