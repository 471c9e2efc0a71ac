"""A plan as a project that any planning tool can follow."""

from collections.abc import Iterator
from contextlib import suppress

from msgspec.structs import replace

from riskplanner.model.project.parts import Constraint, Job, Link
from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import PartialOrder, Plan
from riskplanner.model.results.result import Result
from riskplanner.model.results.statistics import Floats
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.time.lagged_arcs import resolved
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.repair import planned_times


def plan_as_links(result: Result) -> Project:
    """The project, with what makes its links and dates alone give the plan's schedule.

    That is a link for each hand-over of resources and each lagged arc, and a start date for each job that links
    leave too early.
    """
    if result.plan is None:
        raise InputError("there is no plan, and so no schedule to write")
    project, instance = result.project, Instance(result.project)
    _, starts, finishes = (column[:, 0] for column in planned_times(instance, result.plan))
    order = result.plan if isinstance(result.plan, PartialOrder) else chain(instance, starts, finishes - starts)
    added = {arc: Link(predecessor=arc[0], successor=arc[1]) for arc in order.arcs}
    # MS Project allows one link between two jobs. The dates below stand in for a second.
    linked = {(link.predecessor, link.successor) for link in project.links if link.lag is not None}
    for link in _lagged_links(project, result.plan, starts, finishes):
        pair = link.predecessor, link.successor
        if pair not in linked and (pair not in added or link.type == "FS"):
            added[pair] = link
    links = list(added.values())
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


def _lagged_links(project: Project, plan: Plan, starts: Floats, finishes: Floats) -> Iterator[Link]:
    """Shortest first. A link's lag may run on a job's calendar: it is then what ends at the same moment as planned."""
    network, jobs = network_of(project), project.jobs
    for lag in sorted(resolved(network, plan.lagged_arcs).lags, key=lambda each: each.lag):
        link = Link(predecessor=jobs[lag.tail].id, successor=jobs[lag.head].id, type=lag.type, lag=lag.lag)
        if calendar := network.time_lag(lag.tail, lag.head, link, lag.lag).calendar:
            event = float((starts if lag.type == "SS" else finishes)[lag.tail])
            length = network.clock.work_between(calendar, event, network.lagged(lag, event, event, 0))
            link = replace(link, lag=round(length, 9))
        yield link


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
