"""A plan as a project that any planning tool can follow."""

from contextlib import suppress

from msgspec.structs import replace

from riskplanner.model.project.parts import Constraint, Job, Link
from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.result import Result
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.solvers.common.chaining import chain


def plan_as_links(result: Result) -> Project:
    """The project, with what makes its links and dates alone give the plan's schedule.

    That is a link for each hand-over of resources, and a start date for each job that links leave too early.
    """
    if result.plan is None:
        raise InputError("there is no plan, and so no schedule to write")
    project, instance = result.project, Instance(result.project)
    _, starts, finishes = (column[:, 0] for column in schedules(compile_plan(instance, result.plan), instance.planned))
    order = result.plan if isinstance(result.plan, PartialOrder) else chain(instance, starts, finishes - starts)
    links = [Link(predecessor=giver, successor=taker) for giver, taker in order.arcs]
    try:
        project = replace(project, links=(*project.links, *links))
    except InputError:  # a summary orders more than its jobs need: the dates below stand in for such a link
        for link in links:
            with suppress(InputError):
                project = replace(project, links=(*project.links, link))
    # A date can change which job starts a summary, and so set further jobs free.
    for _ in range(10 if project.start else 0):
        project, before = _held_to(project, starts.tolist()), project
        if project == before or not project.summaries:
            break
    return project


def _held_to(project: Project, starts: list[float]) -> Project:
    """With a date for each job that would otherwise start sooner."""
    free = network_of(project)

    def held(job: Job, start: float) -> Job:
        date = free.clock.date(start, finish=False)
        if date is None or job.actual_finish:
            return job
        if job.actual_start:
            return replace(job, resume=max(date, job.actual_start))
        kept = (each for each in job.constraints if not each.holds_back)
        return replace(job, constraints=(Constraint(type="start-no-earlier", date=date), *kept))

    rows = zip(project.jobs, starts, free.needs_holding(starts, slack=1e-7), strict=True)
    return replace(project, jobs=tuple(held(job, start) if is_early else job for job, start, is_early in rows))
