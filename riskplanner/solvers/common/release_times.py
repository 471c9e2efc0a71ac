"""Keeping maximum lags by holding jobs back, and what solvers say about that."""

import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.plans import PartialOrder
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import FROM_START, RELATIVE, TO_FINISH, Times
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.measures.max_lags import overruns
from riskplanner.solvers.common.repair import repaired_order
from riskplanner.solvers.contract import Outcome

_INFEASIBLE = "On planned durations, no schedule keeps all links, maximum lags and capacities."
_NOT_FOUND = "No fixed order was found that keeps the maximum lags on planned durations."

# Rounds of holding back, beyond one for each lag. Calendars can make a job miss its lag again and again.
_SPARE_ROUNDS, _SPARE_ROUNDS_ON_CALENDARS = 20, 100


def held_back(instance: Instance, plan: PartialOrder) -> PartialOrder | None:
    """The plan with jobs held further back until it keeps every maximum lag on planned durations, if it can.

    A plan from a schedule may need this, where that had rounded durations or a simplified instance.
    """
    lags, clock = instance.max_lags, instance.clock
    if not len(lags.lag):
        return plan
    policy = compile_plan(instance, plan)
    holds = {job: time for job, time in plan.not_before.items() if not instance.started[instance.positions[job]]}
    for _ in range(len(lags.lag) + (_SPARE_ROUNDS_ON_CALENDARS if clock.mixed else _SPARE_ROUNDS)):
        times = schedules(policy, instance.planned)
        over = overruns(policy, times)[:, 0]
        if not over.any():
            return replace(plan, not_before=holds)
        if instance.started[lags.tail[over > 0]].any():
            return None
        before = dict(holds)
        for lag in np.flatnonzero(over).tolist():
            tail = int(lags.tail[lag])
            job = instance.project.jobs[tail].id
            if clock.mixed:
                time = _hold_on_calendars(instance, times, lag, before.get(job, 0))
            else:
                time = float(times.start[tail, 0] + over[lag])
            holds[job] = max(holds.get(job, 0), time)
            policy.not_before[tail] = max(policy.not_before[tail], clock.from_working(time, finish=False))
    return None


def _hold_on_calendars(instance: Instance, times: Times, lag: int, present: float) -> float:
    """The least hold beyond the `present` one that may bring the lag's tail near enough to its head."""
    clock, (tail, head, ends, length, calendar) = instance.clock, (column[lag].item() for column in instance.max_lags)
    duration, reached = float(instance.planned[tail]), (times.finish if ends & TO_FINISH else times.start)[head, 0]
    time = clock.shift(calendar, float(reached), -length * (duration if ends & RELATIVE else 1), finish=True)
    if duration and not ends & FROM_START:
        time = clock.shift(instance.network.calendars[tail], time, -duration, finish=False)
    # A finish cannot fall between two working periods: then the job has to reach into the next.
    holds = (clock.as_hold(time), clock.working(time), max(clock.working(time), present) + 1 / clock.unit)
    return next(hold for hold in holds if hold > present + clock.hair / 2)


def keeping_max_lags(instance: Instance, plan: PartialOrder) -> PartialOrder | None:
    """As `held_back`. But only where nothing is uncertain is a plan sure to fail, and so given up."""
    plan = repaired_order(instance, plan)
    return held_back(instance, plan) or (plan if instance.project.is_uncertain else None)


def notes_on(instance: Instance, plan: PartialOrder) -> tuple[str, ...]:
    """For a search that looks at maximum lags on planned durations alone."""
    if not (len(instance.max_lags.lag) and instance.project.is_uncertain):
        return ()
    if held_back(instance, plan) is None:
        return (_NOT_FOUND,)
    return ("The plan keeps the maximum lags on planned durations; auto also lowers the chance of breaking one.",)


def no_plan(instance: Instance, *, proved: bool) -> Outcome:
    """What was `proved` on a simplified instance is not proved."""
    if proved and instance.is_simple:
        return Outcome("infeasible", notes=(_INFEASIBLE,))
    return Outcome("unknown", notes=(_NOT_FOUND,))
