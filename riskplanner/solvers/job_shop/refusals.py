"""Which projects the searches take. Importing this does not import numba."""

from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import Objective

MOST_JOBS_IN_A_TREE = 1000
MOST_JOBS_IN_A_WALK = 5000


def _too_large(project: Project, most: int) -> str | None:
    count = len(project.jobs)
    return f"it takes up to {most:,} jobs, and the project has {count:,}; use auto-pos" if count > most else None


def tree_refusal(project: Project, _objective: Objective) -> str | None:
    return _too_large(project, MOST_JOBS_IN_A_TREE)


def tabu_refusal(project: Project, _objective: Objective) -> str | None:
    return _too_large(project, MOST_JOBS_IN_A_WALK) or _not_machines(project)


def _not_machines(project: Project) -> str | None:
    """A resource that never runs short does not matter."""
    timed, demands = project.timed_jobs(), dict[str, list[float]]()
    for job in project.jobs:
        for name, amount in job.demands.items():
            if amount > 0 and job.id in timed:
                demands.setdefault(name, []).append(amount)
    for resource in project.resources:
        amounts, room = sorted(demands.get(resource.id, ())), resource.capacity * (1 + 1e-9)
        if sum(amounts[:2]) <= room < sum(amounts):
            other = "bb-i-bs or auto-pos" if len(project.jobs) <= MOST_JOBS_IN_A_TREE else "auto-pos"
            return f"it needs single machines, and resource '{resource.label}' can serve two jobs at once; use {other}"
    return None
