"""What solvers look at to refuse a project. Importing this does not import numba."""

import heapq

from riskplanner.model.project.parts import Resource
from riskplanner.model.project.project import Project


def too_many_jobs(project: Project, most: int, instead: str = "auto") -> str | None:
    count = len(project.jobs)
    return f"it takes up to {most:,} jobs, and the project has {count:,}; use {instead}" if count > most else None


def scarce_resources(project: Project) -> list[tuple[Resource, dict[str, float]]]:
    """Those that can run short, each with its demands by job."""
    timed, demands = project.timed_jobs(), {each.id: dict[str, float]() for each in project.resources}
    for job in project.jobs:
        for resource, amount in job.demands.items():
            if amount > 0 and job.id in timed:
                demands[resource][job.id] = amount
    room = ((each, each.capacity * (1 + 1e-9)) for each in project.resources)
    return [(each, demands[each.id]) for each, capacity in room if sum(demands[each.id].values()) > capacity]


def is_machine(resource: Resource, demands: dict[str, float]) -> bool:
    """Whether no two of the demands fit together."""
    return sum(heapq.nsmallest(2, demands.values())) > resource.capacity * (1 + 1e-9)
