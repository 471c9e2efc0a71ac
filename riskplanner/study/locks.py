"""How well a plan keeps the locked starts."""

import numpy as np

from riskplanner.model.project.locks import ROUNDING, locked_starts
from riskplanner.model.results.result import LockedStart
from riskplanner.simulation.execution.run import scenario_schedules, schedules
from riskplanner.simulation.instance.arrays import Policy
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.sampling.draws import Source

# The chance is from the first scenarios: so many, or as many as hold so many starts.
_MOST_SCENARIOS, _STARTS, _BLOCK = 2000, 1_000_000, 250


def judged_locks(instance: Instance, policy: Policy, source: Source, scenarios: int) -> tuple[LockedStart, ...]:
    if not (dates := locked_starts(instance.project)):
        return ()
    network, clock, jobs = instance.network, instance.clock, [instance.positions[job] for job in dates]
    count = min(scenarios, _MOST_SCENARIOS, max(_STARTS // instance.size, _BLOCK))
    blocks = (
        scenario_schedules(policy, source, min(_BLOCK, count - first), first) for first in range(0, count, _BLOCK)
    )
    sampled = np.hstack([block.start[jobs] for block in blocks])
    planned, linked = (schedules(each, instance.planned) for each in (policy, instance.links_only))
    found = []
    for (job, date), place, starts in zip(dates.items(), jobs, sampled, strict=True):
        calendar, start = network.calendars[place], float(planned.start[place, 0])
        due, day = clock.of(date), clock.units.day / clock.unit
        late, by_links = (round(clock.work_between(calendar, due, time), 6) for time in (start, linked.start[place, 0]))
        late, by_links = (time * (time * clock.unit > ROUNDING) for time in (late, by_links))
        chance = float(np.mean(starts < clock.shift(calendar, due, day, finish=True) - 1e-6))
        begins = network.dates(place, start, float(planned.finish[place, 0]))[0]
        found.append(LockedStart(job, date, begins or date, late, float(by_links), chance))
    return tuple(found)
