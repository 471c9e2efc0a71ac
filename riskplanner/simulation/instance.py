"""A project as flat arrays."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from riskplanner.model import checks
from riskplanner.model.distributions import planned
from riskplanner.model.project import Link, Project
from riskplanner.model.statistics import Floats
from riskplanner.simulation import arrays
from riskplanner.simulation.arrays import ArcList, Demands, Ints, Policy, Waits, floats, ints
from riskplanner.simulation.network import topological_order


class Instance:
    """What solvers and the judge work on. Jobs and resources are numbered in the project's order."""

    def __init__(self, project: Project) -> None:
        checks.refuse(checks.errors(project))
        self.project = project
        self.size = len(project.jobs)
        self.positions = project.positions()
        ordering = [link for link in project.links if link.lag is not None]
        limiting = [link for link in project.links if link.max_lag is not None]
        self.links = self._arc_list(ordering, floats([link.lag for link in ordering]))
        self.max_lags = self._arc_list(limiting, floats([link.max_lag for link in limiting]))
        self.demands = _scarce_demands(project)
        incoming = arrays.pack(self.links, self.size, incoming=True)
        outgoing = arrays.pack(self.links, self.size, incoming=False)
        #: Every job as early as its links allow, with resources ignored. Other policies build on this.
        self.links_only = Policy(
            method=arrays.BY_NETWORK,
            order=topological_order(incoming, outgoing),
            incoming=incoming,
            outgoing=outgoing,
            waits=Waits(np.zeros(self.size + 1, np.int64), ints([0]), ints([])),
            demands=self.demands,
            not_before=np.zeros(self.size),
            max_lags=self.max_lags,
        )

    @cached_property
    def planned(self) -> Floats:
        return floats([planned(job.duration) for job in self.project.jobs])

    @property
    def has_conflicts(self) -> bool:
        """Whether any resource can run short."""
        return len(self.demands.amount) > 0

    def ids(self, jobs: Ints) -> tuple[str, ...]:
        return tuple(self.project.jobs[job].id for job in jobs.tolist())

    def _arc_list(self, links: Sequence[Link], lags: Floats) -> ArcList:
        positions, ends = self.positions, arrays.ENDS
        return ArcList(
            ints([positions[link.predecessor] for link in links]),
            ints([positions[link.successor] for link in links]),
            ints([ends[link.type] for link in links]),
            lags,
        )


def _scarce_demands(project: Project) -> Demands:
    """Leave out milestones' demands, and resources of which there is enough for all jobs at once."""
    numbers = {resource.id: number for number, resource in enumerate(project.resources)}
    capacity = floats([resource.capacity for resource in project.resources])
    entries = floats(
        [
            (place, numbers[resource], amount)
            for place, job in enumerate(project.jobs)
            for resource, amount in job.demands.items()
            if amount > 0 and job.takes_time
        ]
    ).reshape(-1, 3)
    job, resource, amount = ints(entries[:, 0]), ints(entries[:, 1]), entries[:, 2]
    scarce = (np.bincount(resource, amount, len(capacity)) > capacity)[resource]
    first = arrays.first_of(np.bincount(job[scarce], minlength=len(project.jobs)))
    return Demands(first, resource[scarce], amount[scarce], capacity)
