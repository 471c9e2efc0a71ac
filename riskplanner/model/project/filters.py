"""Choosing some of a project's jobs, for the table, the charts and the report."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from riskplanner.model.project import edits
from riskplanner.model.project.outline import outline
from riskplanner.model.project.parts import Job, Summary
from riskplanner.model.project.project import Project
from riskplanner.model.project.record import Record
from riskplanner.model.results.result import Result
from riskplanner.model.time.driving import Driven, Driving, early_driving
from riskplanner.model.time.floats import Timing, timings_of
from riskplanner.model.validation.errors import InputError

#: After a run, a job is critical if it decides the finish in this share of the scenarios, or more.
CRITICAL_SHARE = 0.1
Early = tuple[Mapping[str, Timing], Driving]
_SWITCHES = ("critical", "moved", "in-progress")


class Code(NamedTuple):
    name: str
    value: str


class JobFilter(Record, frozen=True, kw_only=True):
    """A job must meet all that is set. One with nothing set is false.

    A `moved` job is later in the plan than its links, dates and calendar ask. `path_to` is a job or a summary.
    """

    text: str = ""
    critical: bool = False
    moved: bool = False
    in_progress: bool = False
    resource: str | None = None
    codes: tuple[Code, ...] = ()
    path_to: str | None = None

    @classmethod
    def parse(cls, text: str) -> "JobFilter":
        """Like `critical; moved; in-progress; resource=Crane; code:Area=North; path=A1020; text=plaster`."""
        made = cls()
        for term in filter(None, map(str.strip, text.split(";"))):
            key, _, value = map(str.strip, term.partition("="))
            if term.lower() in _SWITCHES:
                made = replace(made, **{term.lower().replace("-", "_"): True})
            elif value and (field := {"text": "text", "resource": "resource", "path": "path_to"}.get(key.lower())):
                made = replace(made, **{field: value})
            elif value and key.lower().startswith("code:"):
                made = replace(made, codes=(*made.codes, Code(key[5:].strip(), value)))
            else:
                raise InputError(
                    f"the filter '{term}' is not one of {', '.join(_SWITCHES)}, "
                    "resource=NAME, code:NAME=VALUE, path=ID, text=WORDS"
                )
        return made

    def __bool__(self) -> bool:
        return self != JobFilter()

    def describe(self, project: Project) -> str:
        """Like `critical, Crane, driving path to A1020`."""
        switches = {"critical": self.critical, "moved by the plan": self.moved, "in progress": self.in_progress}
        parts = [
            self.path_to and f"driving path to {self.path_to}",
            *(words for words, is_set in switches.items() if is_set),
            self.resource and project.resource_labels().get(self.resource, self.resource),
            *(f"{name}: {value}" for name, value in self.codes),
            self.text and f"“{self.text}”",
        ]
        return ", ".join(filter(None, parts))


def found(project: Project, text: str) -> list[str]:
    """In the outline's order, the jobs and summaries that have each of the words in their id, name or codes."""
    words = text.casefold().split()
    texts = [(item.id, _text_of(item).casefold()) for item, _, _ in outline(project)] if words else []
    for word in words:
        texts = [pair for pair in texts if word in pair[1]]
    return [name for name, _ in texts]


def _text_of(item: Job | Summary) -> str:
    return f"{item.id} {item.name} {' '.join(item.codes.values()) if isinstance(item, Job) else ''}"


def kept(
    project: Project, wanted: JobFilter, result: Result | None = None, early: Early | None = None
) -> frozenset[str]:
    """The ids of the jobs that pass, and of the summaries above them. `early` is the project's, if known.

    Without a result, critical jobs are those with no float, the path is by links alone, and no job has moved.
    """
    jobs = {job.id for job in project.jobs}
    for passing in _criteria(project, wanted, result if result and result.plan else None, early):
        jobs &= passing
    return with_summaries(project, jobs)


def fitted(wanted: JobFilter, project: Project) -> JobFilter:
    """Without a resource, a code or a job that the project does not have."""
    names = project.code_names() if wanted.codes else ()
    return replace(
        wanted,
        resource=wanted.resource if edits.resource_named(project.resources, wanted.resource or "") else None,
        codes=tuple(code for code in wanted.codes if code.name in names),
        path_to=wanted.path_to if wanted.path_to and wanted.path_to in project.ids() else None,
    )


def with_summaries(project: Project, ids: Collection[str]) -> frozenset[str]:
    whole, parents = set(ids), {each.id: each.parent for each in project.summaries}
    rows: tuple[Job | Summary, ...] = (*project.jobs, *project.summaries) if parents else ()
    for above in {row.parent for row in rows if row.id in whole}:
        while above is not None:
            whole.add(above)
            above = parents[above]
    return frozenset(whole)


def needs_early_dates(wanted: JobFilter, result: Result | None) -> bool:
    return wanted.moved if result and result.plan else wanted.critical or wanted.path_to is not None


def _criteria(project: Project, wanted: JobFilter, result: Result | None, early: Early | None) -> Iterator[set[str]]:
    timings = early[0] if early else timings_of(project) if (wanted.moved if result else wanted.critical) else {}
    if wanted.text.strip():
        yield _with_jobs(project, set(found(project, wanted.text)))
    if wanted.critical and result:
        yield {row.job for row in result.schedule if row.criticality >= CRITICAL_SHARE}
    elif wanted.critical:
        yield {name for name, timing in timings.items() if timing.is_critical}
    if wanted.moved:
        rows = (row for row in (result.schedule if result else ()) if row.job in timings)
        yield {row.job for row in rows if row.finish > timings[row.job].finish + 1e-6}
    if wanted.in_progress:
        yield {job.id for job in project.jobs if job.actual_start and not job.actual_finish}
    if wanted.resource is not None:
        if (resource := edits.resource_named(project.resources, wanted.resource)) is None:
            raise InputError(f"the filter names the unknown resource '{wanted.resource}'")
        yield {job.id for job in project.jobs if resource.id in job.demands}
    for name, value in wanted.codes:
        if not any(name in job.codes for job in project.jobs):
            known = ", ".join(project.code_names()) or "none"
            raise InputError(f"the filter names the unknown activity code '{name}' (there are: {known})")
        yield {job.id for job in project.jobs if _is_value(job.codes.get(name, ""), value)}
    if wanted.path_to is not None:
        driving = result.driving if result else early[1] if early else early_driving(project)
        yield _path(driving, driving.last(project, wanted.path_to))


def _is_value(own: str, wanted: str) -> bool:
    """`B4 - Basement` may be asked for as `B4` or as `Basement` too."""
    return wanted.casefold() in (own.casefold(), *own.casefold().split(" - ", 1))


def _path(driving: Driving, last: Driven) -> set[str]:
    """With every branch, where several jobs drive one."""
    ids, waiting = {last.job}, [last]
    while waiting:
        drivers = [job for job in map(driving.jobs.__getitem__, waiting.pop().by) if job.job not in ids]
        ids.update(job.job for job in drivers)
        waiting += drivers
    return ids


def _with_jobs(project: Project, ids: set[str]) -> set[str]:
    """And all that is under the summaries among them."""
    for item, _, _ in outline(project):
        if item.parent in ids:
            ids.add(item.id)
    return ids
