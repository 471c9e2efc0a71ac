"""Jobs that are under way have their resources already, whatever the plan."""

from riskplanner.model.project import Project
from riskplanner.simulation.arrays import FROM_START, TO_FINISH, ArcList, Policy, plain_arcs


def started_first(project: Project, policy: Policy) -> ArcList:
    """Start-to-start arcs that keep other jobs from taking those resources, where links do not already."""
    demands, jobs = policy.demands, project.jobs
    if not len(demands.amount) or not any(job.actual_start for job in jobs):
        return plain_arcs([])
    first, other, ends, lag, _ = (column.tolist() for column in policy.incoming)
    needs = [demands.resource[demands.first[job] : demands.first[job + 1]].tolist() for job in range(len(jobs))]
    holders = [0] * len(demands.capacity)  # as bit sets
    behind = [0] * len(jobs)
    running = [place for place, job in enumerate(jobs) if job.actual_start and first[place] == first[place + 1]]
    for bit, place in enumerate(running):
        behind[place] = 1 << bit
        for resource in needs[place]:
            holders[resource] |= 1 << bit
    pairs = []
    for place in policy.order.tolist():
        for arc in range(first[place], first[place + 1]):
            if not ends[arc] & TO_FINISH and lag[arc] >= 0:
                behind[place] |= behind[other[arc]]
        for resource in () if jobs[place].actual_start else needs[place]:
            while rivals := holders[resource] & ~behind[place]:
                pairs.append((running[rivals.bit_length() - 1], place))
                behind[place] |= 1 << (rivals.bit_length() - 1)
    return plain_arcs(pairs, FROM_START)
