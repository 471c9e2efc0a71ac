"""What keeps a well-formed project from being scheduled, and what merely deserves a look."""

from collections.abc import Iterator
from typing import NamedTuple

from riskplanner.model.errors import InputError
from riskplanner.model.project import Project


class Problem(NamedTuple):
    text: str
    job: str | None = None


def overdemands(project: Project) -> Iterator[Problem]:
    """Jobs that could never start."""
    resources = {resource.id: resource for resource in project.resources}
    for job in project.jobs:
        for needed, amount in job.demands.items():
            resource = resources[needed]
            if amount > resource.capacity and job.takes_time:
                yield Problem(
                    f"job '{job.id}' needs {amount:g} of '{resource.label}', "
                    f"whose capacity is only {resource.capacity:g}",
                    job.id,
                )


def unsimulated(project: Project) -> Iterator[Problem]:
    """Parts that a project file can hold but the simulation would leave out."""
    parts = {
        "weather": any(job.weather is not None for job in project.jobs),
        "risks": bool(project.risks),
        "correlations": bool(project.correlations),
    }
    if any(parts.values()):
        names = ", ".join(name for name, present in parts.items() if present)
        yield Problem(f"the project has {names}, which this version keeps in the file but cannot simulate")


def errors(project: Project) -> Iterator[Problem]:
    """Everything that stands between the project and a forecast."""
    if not project.jobs:
        yield Problem("the project has no jobs")
    yield from overdemands(project)
    yield from unsimulated(project)


def refuse(problems: Iterator[Problem]) -> None:
    """Raise the first of the problems, if there is one."""
    for problem in problems:
        raise InputError(problem.text)
