"""Maximum lags move no job. These kernels find the scenarios that break them."""

import numpy as np

from riskplanner.model.results.statistics import TIME_TOLERANCE, Floats
from riskplanner.simulation.calendars.calendar_time import is_mixed, lagged, shift
from riskplanner.simulation.instance.arrays import TO_FINISH, Flags, Policy, Times
from riskplanner.simulation.jit.decorators import inlined, kernel


@inlined
def _limit(policy: Policy, times: Times, arc: int, lane: int) -> float:
    return lagged(policy.calendars, policy.max_lags, arc, policy.max_lags.tail[arc], times, lane)


@inlined
def overrun(policy: Policy, times: Times, arc: int, lane: int) -> float:
    max_lags, limit = policy.max_lags, _limit(policy, times, arc, lane)
    if is_mixed(policy.calendars):  # the night after the last working hour is still within the lag
        limit = shift(policy.calendars, max_lags.calendar[arc], limit, 0.0, False)
    head = max_lags.head[arc]
    time = times.finish[head, lane] if max_lags.ends[arc] & TO_FINISH else times.start[head, lane]
    return float(time - limit) if time - limit > TIME_TOLERANCE * (time + 1) else 0.0


@kernel
def mark_broken_lags(policy: Policy, times: Times, broken: Flags) -> None:
    """By scenario."""
    for arc in range(len(policy.max_lags.lag)):
        for lane in range(len(broken)):
            broken[lane] |= overrun(policy, times, arc, lane) > 0


@kernel
def overruns(policy: Policy, times: Times) -> Floats:
    """By how much each maximum lag is exceeded, lags x scenarios; 0 where it is kept."""
    over = np.empty((len(policy.max_lags.lag), times.start.shape[1]))
    for arc in range(len(over)):
        for lane in range(over.shape[1]):
            over[arc, lane] = overrun(policy, times, arc, lane)
    return over


@kernel
def limits(policy: Policy, times: Times) -> Floats:
    """The latest time that each maximum lag allows in the first scenario."""
    found = np.empty(len(policy.max_lags.lag))
    for arc in range(len(found)):
        found[arc] = _limit(policy, times, arc, 0)
    return found
