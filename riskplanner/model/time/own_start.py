"""One job's early start, from the dates of its predecessors, with no pass over the whole project."""

from collections.abc import Mapping
from datetime import datetime

from msgspec.structs import replace

from riskplanner.model.project.outline import outline, row_numbers
from riskplanner.model.project.parts import Constraint, Job, Link
from riskplanner.model.project.project import Project
from riskplanner.model.time.floats import Timing, timings_of


def early_start(project: Project, job: Job, known: Mapping[str, Timing]) -> datetime | None:
    """If the project had that job in place of the one with its id, or besides. `known` are the others' dates.

    Only a link to the finish of a summary above the job takes the whole pass.
    """
    jobs, parents = {each.id: each for each in project.jobs}, {each.id: each.parent for each in project.summaries}
    heads, parent = {job.id}, job.parent
    while parent is not None:
        heads.add(parent)
        parent = parents[parent]
    links = [link for link in project.links if link.successor in heads and link.lag is not None]
    if any(link.successor in parents and link.type[1] == "F" for link in links):
        return timings_of(replace(project, jobs=tuple((jobs | {job.id: job}).values())))[job.id].early_start
    links = [
        replace(link, predecessor=tail, successor=job.id)
        for link in links
        for tail in (_ends(project, link, known) if link.predecessor in parents else [link.predecessor])
    ]
    few = {job.id: replace(job, parent=None)}
    for link in links:
        timing, held = known.get(link.predecessor), list[Constraint]()
        if timing and timing.early_start and timing.early_finish:
            held.append(Constraint(type="start-no-earlier", date=timing.early_start))
            held.append(Constraint(type="finish-no-earlier", date=timing.early_finish))
        few[link.predecessor] = replace(jobs[link.predecessor], parent=None, constraints=tuple(held))
    small = replace(project, jobs=tuple(few.values()), links=tuple(links), summaries=(), risks=(), correlations=())
    return timings_of(small)[job.id].early_start


def _ends(project: Project, link: Link, known: Mapping[str, Timing]) -> list[str]:
    """The jobs that stand for the link's summary: the first to start, or on each calendar the last to finish."""
    rows, first = outline(project), row_numbers(project)[link.predecessor]
    jobs = [item for item, _, _ in rows[first : rows[first].end] if isinstance(item, Job) and item.id in known]
    if link.type[0] == "S":
        jobs.sort(key=lambda job: (not job.actual_start, known[job.id].early_start or datetime.min))
        return [job.id for job in jobs[:1]]
    jobs.sort(key=lambda job: known[job.id].early_finish or datetime.min)
    return list({job.calendar: job.id for job in jobs}.values())
