"""Local search on job lists, run on the exact instance, for what a search on the simplified one cannot see."""

import math
from collections.abc import Iterator

import numpy as np

from riskplanner.model.results.plans import PartialOrder, Plan
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.precedence import earliest_starts
from riskplanner.solvers.common.release_times import held_back
from riskplanner.solvers.common.repair import order_by_list, planned_starts, planned_times
from riskplanner.solvers.monitor import Monitor

# Each move costs a chaining, so beyond this the time is better spent on the simplified instance.
_MOST_JOBS = 200
# It gives up after so many moves with no gain, times the jobs, times those that need resources.
_STAGNATION = 8


def suits(exact: Instance) -> bool:
    return not exact.is_simple and exact.size <= _MOST_JOBS


def shorter_orders(exact: Instance, first: Plan | None, monitor: Monitor, seed: int) -> Iterator[PartialOrder]:
    """Fixed orders that keep the maximum lags on planned durations, each with an earlier finish than the last."""
    random, jobs = np.random.default_rng(seed % 2**64), exact.size
    starts = earliest_starts(exact, exact.planned) if first is None else planned_starts(exact, first)
    places, trial = _places(starts), _places(starts)
    least, stale, patience = math.inf, 0, _STAGNATION * jobs * len(exact.demands.users)
    while True:
        plan = held_back(exact, order_by_list(exact, trial))
        finish = math.inf if plan is None else float(planned_times(exact, plan).finish.max())
        monitor.steps, stale = monitor.steps + 1, stale + 1
        if plan is not None and finish < least * (1 - 1e-12):
            stale = 0
            yield plan
        if finish <= least * (1 + 1e-12):
            places, least = _places(trial), finish
        if monitor.expired or stale > patience:
            return
        trial, moved = places.copy(), random.integers(jobs, size=random.geometric(0.4))
        trial[moved] = random.uniform(-1, jobs, len(moved))


def _places(priority: Floats) -> Floats:
    return np.argsort(np.argsort(priority, kind="stable")).astype(float)
