"""When the last of some jobs finishes in each scenario, and whether that is dated like a start."""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from riskplanner.model.results.statistics import TIME_TOLERANCE, Floats, Makespan
from riskplanner.model.uncertainty.overrun import Factors
from riskplanner.simulation.execution.run import BLOCK, scenario_schedules
from riskplanner.simulation.instance.arrays import Policy
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.threads import map_threads
from riskplanner.simulation.measures.overrunning import stretched
from riskplanner.simulation.sampling.draws import Source


def last_finishes(policy: Policy, source: Source, count: int, places: Sequence[int]) -> Floats:
    def of_block(first: int) -> Floats:
        times = scenario_schedules(policy, source, min(4 * BLOCK, count - first), first)
        return np.asarray(times.finish[places].max(axis=0))

    return np.concatenate(map_threads(of_block, range(0, count, 4 * BLOCK)))


def as_makespans(instance: Instance, finishes: Floats) -> tuple[Makespan, Makespan | None]:
    """In working time and, with several calendars, in minutes."""
    clock = instance.clock
    return Makespan(instance.working(finishes)), Makespan(finishes * clock.unit) if clock.mixed else None


def overrun_finishes(
    instance: Instance, policy: Policy, source: Source, overrun: Factors, finishes: Floats, part: Sequence[int]
) -> Floats:
    """When the jobs in `part` end, which do so at `finishes` without the overrun. No actual date moves."""
    jobs, clock = instance.project.jobs, instance.clock
    actual = (jobs[place].actual_finish or jobs[place].actual_start for place in part)
    fact = max(map(clock.of, filter(None, actual)), default=0.0)
    if not (unfinished := [place for place in part if not jobs[place].actual_finish]):
        return finishes
    if clock.working(fact) > overrun.now:
        finishes = last_finishes(policy, source, len(finishes), unfinished)
    return np.maximum(stretched(instance, overrun, finishes), fact)


def ends_on_a_start(
    instance: Instance, policy: Policy, source: Source, finishes: Floats, part: Collection[int] | None = None
) -> NDArray[np.bool_]:
    """By scenario, whether a start milestone is the last of the jobs, or of those in `part`, which end at `finishes`.

    Working time cannot tell the evening from the next working morning, on which such a milestone is dated.
    """
    jobs = instance.project.jobs
    among = range(len(jobs)) if part is None else set(part)
    milestones = {place for place in among if jobs[place].milestone == "start" and not jobs[place].actual_finish}
    milestones -= {place for place in milestones if instance.planned[place]}
    if milestones and not instance.clock.mixed:
        milestones -= {
            gap.tail
            for gap in instance.network.least
            if gap.type[1] == "S" and gap.lag >= 0 and gap.head in among and instance.planned[gap.head]
        }
        if milestones:
            return last_finishes(policy, source, len(finishes), sorted(milestones)) >= finishes * (1 - TIME_TOLERANCE)
    return np.zeros(len(finishes), np.bool_)
