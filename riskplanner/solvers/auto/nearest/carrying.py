"""The plan in force, carried over to the project as it is now, and how far another plan is from its dates."""

from datetime import datetime

import numpy as np

from riskplanner.model.results.in_force import PlanInForce
from riskplanner.model.results.plans import Dispatch, JobList, PartialOrder, Plan
from riskplanner.model.results.statistics import Floats
from riskplanner.model.time.clock import status_time
from riskplanner.simulation.instance.arrays import Flags, floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common import lists_with_arcs as lists
from riskplanner.solvers.common.priority_rules import linked_order
from riskplanner.solvers.common.repair import fits, planned_starts

# The near term is so many working days, but no less and no more than these shares of the time that is left.
_NEAR_DAYS, _NEAR_SHARES = 20, (0.1, 0.5)
# The least weight of a job, which is also that of a new one.
_FAR = 0.02
# Beside a move from the old date, so much counts one from where the edit alone has put the job.
_AGAIN = 0.5
# Any move also counts like one by this share of the near term, since each has to be told to somebody.
_AT_ALL = 0.25
# A start is kept if it moves by less than this share of a working day, or of the near term if that is less.
_SAME_DAY, _SAME_TIME = 0.5, 0.025


def working_day(instance: Instance) -> float:
    return instance.clock.units.day / instance.clock.unit


def old_starts(instance: Instance, in_force: PlanInForce) -> Floats:
    """In working time; NaN for a new job. Dates mean nothing to a project that has none."""
    clock, starts = instance.clock, np.full(instance.size, np.nan)
    for job, start in in_force.starts.items():
        if job in instance.positions and (clock.timeline or not isinstance(start, datetime)):
            starts[instance.positions[job]] = clock.working(clock.of(start)) if isinstance(start, datetime) else start
    return starts


def carried_list(instance: Instance, in_force: PlanInForce) -> Dispatch:
    """Without what is about jobs that are gone or have begun, or is against new links."""
    plan, places, jobs = in_force.plan, instance.positions, instance.project.jobs
    listed = Dispatch(
        order=(),
        arcs=getattr(plan, "arcs", ()),
        start_arcs=getattr(plan, "start_arcs", ()),
        not_before=plan.not_before,
        lagged_arcs=plan.lagged_arcs,
    )
    ends = {each: [places.get(end, -1) for end in lists.ends_of(each)] for each in lists.restrictions(listed)}
    past = (
        each
        for each, (tail, head) in ends.items()
        if min(tail, head) < 0 or instance.started[head] or (jobs[tail].actual_finish and each[0] != "lagged_arcs")
    )
    starts = old_starts(instance, in_force)
    listed = lists.in_order(instance, lists.without(listed, past), _priorities(instance, plan, starts))
    if fits(instance, listed):
        return listed
    earliest = instance.working(planned_starts(instance, PartialOrder(arcs=())))
    rank = np.argsort(linked_order(instance, np.where(np.isnan(starts), earliest, starts)))
    listed = lists.without(listed, (each for each, (tail, head) in ends.items() if rank[tail] > rank[head]))
    return listed if fits(instance, listed) else Dispatch(order=listed.order)


def _priorities(instance: Instance, plan: Plan, starts: Floats) -> Floats:
    """A new job has as many of the old ones ahead of it as it has under the plain rule."""
    plain = lists.ranks(instance, lists.plain_list(instance))
    if isinstance(plan, Dispatch | JobList):
        places = {job: place for place, job in enumerate(plan.order)}
        starts = floats([places.get(job, np.nan) for job in instance.positions])
    old, priority = np.flatnonzero(~np.isnan(starts)), plain.copy()
    priority[old[np.lexsort((plain[old], starts[old]))]] = np.sort(plain[old])
    return priority


class OldDates:
    """The near term counts in full, and later work less and less."""

    def __init__(self, instance: Instance, in_force: PlanInForce, carried: Plan, finish: float) -> None:
        self.now, starts = status_time(instance.project), old_starts(instance, in_force)
        self.left = max(finish - self.now, 1e-9)
        self.horizon = float(np.clip(_NEAR_DAYS * working_day(instance), *np.multiply(_NEAR_SHARES, self.left)))
        self.same = min(_SAME_DAY * working_day(instance), _SAME_TIME * self.horizon)
        self._carried, is_new = instance.working(planned_starts(instance, carried)), np.isnan(starts)
        #: The jobs that the plan in force has and that have not begun.
        self.open = ~instance.started & ~(is_new & bool(in_force.starts))
        self.starts = np.where(is_new, self._carried, starts)

    def moved(self, starts: Floats) -> Flags:
        return self.open & (np.abs(starts - self.starts) > self.same)

    def is_near(self, starts: Floats) -> Flags:
        return self._weights(starts) >= 1

    def _weights(self, starts: Floats) -> Floats:
        """By job, the weight of its move to these starts, which is 1 if it leaves or enters the near term."""
        ahead = np.maximum(np.minimum(starts, self.starts) - self.now, self.horizon)
        return floats(np.maximum(self.open * (self.horizon / ahead) ** 2, _FAR))

    def deviation(self, starts: Floats) -> float:
        moved = np.abs(starts - self.starts) * self.open + _AGAIN * np.abs(starts - self._carried)
        return float(self._weights(starts) @ (moved + _AT_ALL * self.horizon * self.moved(starts)))
