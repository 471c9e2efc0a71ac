"""Running a policy on scenarios, block by block, and measuring each scenario."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.calendars.weather_tables import with_room
from riskplanner.simulation.calendars.workability import begin_block
from riskplanner.simulation.execution.forward_pass import finish_in_place, run_network
from riskplanner.simulation.execution.lists import run_dispatch, run_job_list
from riskplanner.simulation.instance.arrays import (
    BY_DISPATCH,
    BY_JOB_LIST,
    BY_NETWORK,
    Flags,
    Policy,
    Times,
    Workability,
)
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.simulation.jit.intrinsics import later
from riskplanner.simulation.jit.threads import map_threads, thread_count
from riskplanner.simulation.measures.max_lags import mark_broken_lags
from riskplanner.simulation.sampling.draws import Source, draw
from riskplanner.simulation.sampling.scenarios import sample

# Scenarios in a block: enough to fill the vector units, few enough for the block to stay in cache.
BLOCK = 128
# A small project's block is widened to about so many durations, or calling its kernels would cost more than their work.
_BLOCK_VALUES, _WIDEST = 128_000, 4080
_RUN = {BY_NETWORK: run_network, BY_JOB_LIST: run_job_list, BY_DISPATCH: run_dispatch}


class Outcomes(NamedTuple):
    """By scenario. `delay_cost` is empty unless it was asked for."""

    makespan: Floats
    lag_broken: Flags
    delay_cost: Floats


def run(policy: Policy, times: Times) -> None:
    """Fill in the starts and finishes for the durations, by the kernel for the plan's kind."""
    _RUN[policy.method](policy, _workability_if_any(policy), times)


def _workability_if_any(policy: Policy) -> Workability | None:
    return policy.workability if len(policy.workability.of_job) else None


@inlined
def last_finish(finish: Floats, makespan: Floats) -> None:
    makespan[:] = 0
    for job in range(len(finish)):
        for lane in range(len(makespan)):
            makespan[lane] = later(makespan[lane], finish[job, lane])


@kernel
def _charge_delays(rates: Floats, promised: Floats, start: Floats, cost: Floats) -> None:
    for job in range(len(rates)):
        for lane in range(len(cost)):
            cost[lane] += rates[job] * (start[job, lane] - promised[job])


def _needs_starts(policy: Policy) -> bool:
    """Whether the finishes cannot be worked out from each other alone."""
    if policy.method != BY_NETWORK or policy.back_arcs or len(policy.max_lags.lag) or len(policy.calendars.span):
        return True
    return bool(
        len(policy.waits.members.other)
        or np.count_nonzero(policy.finish_floor)
        or np.count_nonzero(policy.incoming.ends)
    )


def _run_scenarios(policy: Policy, source: Source, rates: Floats, first: int, count: int, out: Outcomes) -> None:
    jobs, with_starts = len(policy.order), len(rates) or _needs_starts(policy)
    width = min(max(BLOCK, _BLOCK_VALUES // jobs // 16 * 16), _WIDEST, count)
    policy = under_weather(policy, source, width, first)
    workability = _workability_if_any(policy)
    room = np.empty((3 if with_starts else 1, jobs * width))
    for begin in range(first, first + count, width):
        lanes = min(width, first + count - begin)
        block, own = room[:, : jobs * lanes].reshape(-1, jobs, lanes), slice(begin, begin + lanes)
        draw(source, begin, block[0])
        if workability is not None and begin > first:
            _begin_block(workability, begin)
        if not with_starts:
            finish_in_place(policy.order, policy.incoming, policy.not_before, workability, block[0], out.makespan[own])
            continue
        times = Times(block[0], block[1], block[2])
        run(policy, times)
        np.maximum.reduce(times.finish, initial=0.0, out=out.makespan[own])
        if len(policy.max_lags.lag):
            mark_broken_lags(policy, times, out.lag_broken[own])
        if len(rates):
            _charge_delays(rates, policy.not_before, times.start, out.delay_cost[own])


@kernel
def _begin_block(workability: Workability, first: int) -> None:
    begin_block(workability, first)


def under_weather(policy: Policy, source: Source, count: int, first: int) -> Policy:
    """The policy in the weather of `count` scenarios from `first`, for one thread. Otherwise every day is workable."""
    if not len(source.workability.of_job):
        return policy
    workability = with_room(source.workability, count)
    _begin_block(workability, first)
    return policy._replace(workability=workability)


def outcomes(policy: Policy, source: Source, count: int, delay_rates: Floats | None = None) -> Outcomes:
    """Run the first `count` scenarios on all cores. Memory grows with jobs + scenarios, not their product.

    With `delay_rates`, each job's start after its `not_before` is also charged at that job's rate.
    """
    rates = np.empty(0) if delay_rates is None else delay_rates
    out = Outcomes(np.empty(count), np.zeros(count, np.bool_), np.zeros(count if len(rates) else 0))
    # A thread is not worth starting for less than the first figure; Ctrl-C waits for at most the second.
    jobs, effort = len(policy.order), 1 if policy.method == BY_NETWORK and not len(policy.calendars.span) else 30
    even = -(-count // thread_count())
    if even > 8 * BLOCK:  # in several pieces, so that a thread that falls behind takes fewer
        even = even // (4 * BLOCK) * BLOCK
    share = min(max(even, 100_000 // (jobs * effort)), 100_000_000 // (jobs * effort) + 1)
    map_threads(
        lambda first: _run_scenarios(policy, source, rates, first, min(share, count - first), out),
        range(0, count, share),
    )
    return out


def schedules(policy: Policy, durations: Floats) -> Times:
    """The schedules for the given durations, jobs x scenarios; a flat array is one scenario."""
    duration = np.ascontiguousarray(durations, np.float64).reshape(len(policy.order), -1)
    times = Times(duration, np.empty_like(duration), np.empty_like(duration))
    run(policy, times)
    return times


def run_under(policy: Policy, source: Source, count: int, first: int) -> Times:
    """For a policy that is already under the weather of these scenarios."""
    return schedules(policy, sample(source, count, first))


def scenario_schedules(policy: Policy, source: Source, count: int, first: int = 0) -> Times:
    return run_under(under_weather(policy, source, count, first), source, count, first)


def scenario_lengths(policy: Policy, source: Source, count: int, first: int = 0) -> Floats:
    """The durations, with the time that jobs lose to weather under this policy."""
    if not len(source.workability.of_job):
        return sample(source, count, first)
    _, start, finish = scenario_schedules(policy, source, count, first)
    return finish - start
