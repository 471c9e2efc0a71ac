"""Keeping maximum lags by holding jobs back, and what solvers say about that."""

import numpy as np
from msgspec.structs import replace

from riskplanner.model.plans import PartialOrder
from riskplanner.simulation.arrays import TO_FINISH
from riskplanner.simulation.execution import schedules
from riskplanner.simulation.instance import Instance
from riskplanner.simulation.max_lags import overruns
from riskplanner.simulation.policies import compile_plan
from riskplanner.solvers.contract import Outcome

_INFEASIBLE = "On planned durations, no schedule keeps all links, maximum lags and capacities."
_NOT_FOUND = "No fixed order was found that keeps the maximum lags on planned durations."

# Rounds of holding back, beyond one for each lag. Calendars can make a job miss its lag again.
_SPARE_ROUNDS = 20


def held_back(instance: Instance, plan: PartialOrder) -> PartialOrder | None:
    """The plan with jobs held further back until it keeps every maximum lag on planned durations, if it can.

    A plan from a schedule may need this, where that had rounded durations or one calendar for several.
    """
    lags = instance.max_lags
    if not len(lags.lag):
        return plan
    policy, holds = compile_plan(instance, plan), dict(plan.not_before)
    for _ in range(len(lags.lag) + _SPARE_ROUNDS):
        times = schedules(policy, instance.planned)
        over = overruns(policy, times)[:, 0]
        if not over.any():
            return replace(plan, not_before=holds)
        start, end = times.start[lags.tail, 0], np.where(lags.ends & TO_FINISH, times.finish[lags.head, 0], 0)
        end = np.maximum(end, times.start[lags.head, 0])
        work = instance.working(end) - instance.working(end - over)  # less than `over` by the nights in it
        needed = np.where(work > 1e-6, instance.working(start) + work, instance.working(start + over))
        for tail, time in zip(lags.tail[over > 0].tolist(), needed[over > 0].tolist(), strict=True):
            job = instance.project.jobs[tail].id
            holds[job] = max(holds.get(job, 0), time)
            policy.not_before[tail] = max(policy.not_before[tail], instance.clock.from_working(time, finish=False))
    return None


def keeping_max_lags(instance: Instance, plan: PartialOrder) -> PartialOrder | None:
    """As `held_back`. But only where nothing is uncertain is a plan sure to fail, and so given up."""
    return held_back(instance, plan) or (plan if instance.project.is_uncertain else None)


def notes_on(instance: Instance, plan: PartialOrder) -> tuple[str, ...]:
    """For a search that looks at maximum lags on planned durations alone."""
    if not (len(instance.max_lags.lag) and instance.project.is_uncertain):
        return ()
    if held_back(instance, plan) is None:
        return (_NOT_FOUND,)
    return ("The plan keeps the maximum lags on planned durations; auto also lowers the chance of breaking one.",)


def no_plan(instance: Instance, *, proved: bool) -> Outcome:
    """What was `proved` on the average of several calendars is not proved."""
    if proved and not instance.clock.mixed:
        return Outcome("infeasible", notes=(_INFEASIBLE,))
    return Outcome("unknown", notes=(_NOT_FOUND,))
