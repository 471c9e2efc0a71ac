"""An export is read back before it is written, so that no date changes without a word."""

from msgspec.structs import replace

from riskplanner.formats.notes import Notes
from riskplanner.formats.projects import import_data
from riskplanner.model.project.project import Project
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.validation.errors import InputError

# Dates are kept to the minute, and each of two may be rounded. Without dates, this is in the project's unit.
_MINUTES, _UNITS = 2, 1e-6
MOVED = "a job's planned dates are not the same when this file is opened again"


def _times(project: Project) -> list[tuple[float, ...]]:
    """By job, in minutes since the year 1 if there are dates."""
    network = network_of(project)
    starts, finishes, _ = network.early_times()
    if project.start is None:
        return list(zip(starts, finishes, strict=True))
    return [
        tuple((each - each.min).total_seconds() / 60 if each else 0 for each in dates)
        for dates in network.all_dates(starts, finishes)
    ]


def moved_jobs(project: Project, again: Project) -> list[str]:
    """Those that are gone, or have other early dates. A format may trim an id, so it need not be the same."""
    if project.start is None and again.start is not None:
        project = replace(project, start=again.start)
    theirs = {" ".join(job.id.split()): times for job, times in zip(again.jobs, _times(again), strict=True)}
    slack = _MINUTES if project.start else _UNITS
    return [
        job.id
        for job, ours in zip(project.jobs, _times(project), strict=True)
        if (other := theirs.get(" ".join(job.id.split()))) is None
        or any(abs(one - two) > slack for one, two in zip(ours, other, strict=True))
    ]


def note_changes(project: Project, content: bytes, notes: Notes) -> None:
    try:
        again = import_data(content, project.name).project
    except InputError as error:
        notes.add("riskplanner cannot open this file again; keep a .riskplan file too", str(error))
    else:
        for job in moved_jobs(project, again):
            notes.add_job(MOVED, job)
