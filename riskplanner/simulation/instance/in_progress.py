"""Jobs that are under way have their resources already, whatever the plan.

Such a job keeps them through a pause too: until its `resume` date, or while it waits for a link. There are two
exceptions. Running jobs that together need more than there is take turns, and a job gives its resources up if the
work that it waits for could otherwise never start. An actual date after the status date cannot be true yet, and so
takes no resources from anyone.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from riskplanner.model.project.parts import Job
from riskplanner.model.project.project import Project
from riskplanner.model.results.statistics import Floats
from riskplanner.model.time.critical_path import TemporalNetwork
from riskplanner.simulation.execution.lists import CAPACITY_SLACK
from riskplanner.simulation.instance.arrays import (
    ACTUAL,
    FROM_START,
    TO_FINISH,
    ArcList,
    Flags,
    Policy,
    floats,
    plain_arcs,
)
from riskplanner.simulation.instance.start_order import start_order


class Running(NamedTuple):
    """By job: those under way that need a scarce resource, and of these, those that must take turns.

    `pause` is the time from the end of its record until it may go on, unless it `waits` for what differs by scenario.
    """

    jobs: Flags
    crowded: Flags
    waits: Flags
    pause: Floats


def is_on_record(job: Job, project: Project) -> bool:
    latest, status = job.actual_finish or job.actual_start, project.status_date
    return latest is not None and (status is None or latest.date() <= status.date())


def after_the_record(network: TemporalNetwork) -> Floats:
    """By job, when the recorded work on its resources ends. Without a status date, nothing else keeps it from that."""
    project, timed = network.project, network.project.timed_jobs()
    total, until = defaultdict[str, float](float), defaultdict[str, float](float)
    for place, job in enumerate(project.jobs):
        recorded = network.recorded_until(place) if is_on_record(job, project) else 0
        took_time = job.actual_start and recorded > network.clock.of(job.actual_start)
        for resource, amount in job.demands.items() if took_time or job.id in timed else ():
            total[resource] += amount
            until[resource] = max(until[resource], recorded if amount else 0)
    scarce = {each.id: until[each.id] for each in project.resources if total[each.id] > each.capacity * CAPACITY_SLACK}
    return floats(
        [
            max((scarce.get(resource, 0) for resource, amount in job.demands.items() if amount), default=0)
            if job.id in timed and not is_on_record(job, project)
            else 0
            for job in project.jobs
        ]
    )


def running_jobs(network: TemporalNetwork, policy: Policy, started: Flags) -> Running:
    demands, owners = policy.demands, policy.demands.owners
    jobs = started & (np.diff(demands.first) > 0)
    load = np.bincount(demands.resource, demands.amount * jobs[owners], len(demands.capacity))
    overloaded = (load > demands.capacity * CAPACITY_SLACK)[demands.resource]
    pause, working = np.zeros(len(jobs)), network.clock.working
    waits = np.diff(policy.incoming.first) + np.diff(policy.waits.first) > 0
    for job in np.flatnonzero(jobs).tolist():
        pause[job] = working(policy.not_before[job]) - working(network.recorded_until(job))
    for job in np.flatnonzero(started & (policy.finish_floor > 0)).tolist():
        waits[job] |= working(policy.finish_floor[job]) > working(policy.not_before[job]) + 1e-9
    return Running(jobs, jobs & (np.bincount(owners, overloaded, len(jobs)) > 0), waits, pause.round(9))


def able_to_hold(policy: Policy, wanted: Flags) -> Flags:
    """Of the jobs that are `wanted` to hold their resources, all but those whose doing so is a deadlock."""
    holding = wanted.copy()
    while len(order := start_order(policy._replace(holding=holding))) < len(holding):
        holding[np.setdiff1d(np.flatnonzero(holding), order)[-1]] = False
    for job in np.flatnonzero(wanted & ~holding).tolist():  # some only waited behind the one at fault
        holding[job] = True
        holding[job] = len(start_order(policy._replace(holding=holding))) == len(holding)
    return holding


def started_first(policy: Policy, first_jobs: Flags, started: Flags) -> ArcList:
    """Start-to-start arcs that keep jobs not yet `started` from the resources of `first_jobs`, where links do not."""
    demands, jobs, running = policy.demands, len(started), np.flatnonzero(first_jobs).tolist()
    first, other, ends, lag, _ = (column.tolist() for column in policy.incoming)
    needs = [demands.resource[demands.first[job] : demands.first[job + 1]].tolist() for job in range(jobs)]
    holders = [0] * len(demands.capacity)  # as bit sets
    behind = [0] * jobs
    for bit, place in enumerate(running):
        behind[place] = 1 << bit
        for resource in needs[place]:
            holders[resource] |= 1 << bit
    pairs = []
    for place in policy.order.tolist() if running else ():
        for arc in range(first[place], first[place + 1]):
            if not ends[arc] & (TO_FINISH | ACTUAL) and lag[arc] >= 0:
                behind[place] |= behind[other[arc]]
        for resource in () if started[place] else needs[place]:
            while rivals := holders[resource] & ~behind[place]:
                pairs.append((running[rivals.bit_length() - 1], place))
                behind[place] |= 1 << (rivals.bit_length() - 1)
    return plain_arcs(pairs, FROM_START)
