"""A sample of scenarios for a search on one calendar, and a job's times in all of them at once."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.calendars.workability import Narrow, finishes_on_even_days, is_exposed
from riskplanner.simulation.execution.run import schedules, under_weather
from riskplanner.simulation.instance.arrays import FROM_START, RELATIVE, TO_FINISH, Ints, Policy, Times, Workability
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import inlined
from riskplanner.simulation.jit.intrinsics import add_in_any_order, later
from riskplanner.simulation.sampling.draws import Source
from riskplanner.simulation.sampling.scenarios import sample


class Precedence(NamedTuple):
    """The part of a policy that a search on one calendar needs. All of it would double the time to compile."""

    first: Ints
    tail: Ints
    ends: Ints
    lag: Floats
    release: Floats  # jobs x scenarios: the start that dates allow


class Sample(NamedTuple):
    """`times` and `makespans` begin as those with resources ignored. The last two fields are room to work in."""

    precedence: Precedence
    workability: Workability | None  # with None, nothing about weather is compiled
    times: Times
    makespans: Floats
    ready: Floats
    room: Narrow


def draw_sample(instance: Instance, source: Source, count: int, first: int = 0) -> Sample:
    return sample_of(under_weather(instance.links_only, source, count, first), sample(source, count, first))


def sample_of(policy: Policy, durations: Floats) -> Sample:
    """For a policy that is already under the weather of these scenarios."""
    times, count = schedules(policy, durations), durations.shape[1]
    release = np.maximum(policy.not_before[:, None], policy.finish_floor[:, None] - times.duration)
    precedence, room = Precedence(*policy.incoming[:4], release), np.zeros((4, count), np.int32)
    return Sample(precedence, policy.workability, times, times.finish.max(axis=0), np.zeros(count), room)


def own_copy(sample: Sample) -> Sample:
    """The same scenarios, with times that a search may overwrite."""
    duration, start, finish = sample.times
    return sample._replace(times=Times(duration, start.copy(), finish.copy()), makespans=sample.makespans.copy())


@inlined
def wait_for(times: Floats, ready: Floats) -> None:
    for lane in range(len(ready)):
        ready[lane] = later(ready[lane], times[lane])


@inlined
def delay_from(times: Floats, ready: Floats) -> float:
    """By how much, over all scenarios, waiting for these times would put off a start."""
    total = 0.0
    for lane in range(len(ready)):
        total = add_in_any_order(total, later(times[lane] - ready[lane], 0.0))
    return total


@inlined
def total_of(times: Floats) -> float:
    total = 0.0
    for lane in range(len(times)):
        total = add_in_any_order(total, times[lane])
    return total


@inlined
def allowed_start(precedence: Precedence, job: int, times: Times, ready: Floats) -> None:
    """Set `ready` to the start that the job's dates and the project's links allow.

    Weather puts a finish later than start plus duration, so the links are not taken as start-to-start lags.
    """
    duration, start, finish = times
    for lane in range(len(ready)):
        ready[lane] = precedence.release[job, lane]
    for arc in range(precedence.first[job], precedence.first[job + 1]):
        tail, ends, lag = precedence.tail[arc], precedence.ends[arc], precedence.lag[arc]
        origin = start[tail] if ends & FROM_START else finish[tail]
        if ends <= FROM_START:
            for lane in range(len(ready)):
                ready[lane] = later(ready[lane], origin[lane] + lag)
            continue
        fixed, share = (0.0, lag) if ends & RELATIVE else (lag, 0.0)
        own = 1.0 if ends & TO_FINISH else 0.0
        for lane in range(len(ready)):
            time = origin[lane] + fixed + share * duration[tail, lane] - own * duration[job, lane]
            ready[lane] = later(ready[lane], time)


@inlined
def finish_job(workability: Workability | None, job: int, times: Times, room: Narrow) -> None:
    """From its starts: a job finishes once it has had enough workable days."""
    duration, start, finish = times
    if workability is not None and is_exposed(workability, job):
        finishes_on_even_days(workability, job, start[job], duration[job], finish[job], room)
    else:
        for lane in range(start.shape[1]):
            finish[job, lane] = start[job, lane] + duration[job, lane]
