"""A project's updates in words: what a newer export changes, and how the forecast has moved."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from msgspec.structs import replace

from riskplanner.formats.notes import Note, Notes
from riskplanner.formats.planners.shifts import work_between
from riskplanner.formats.planners.source import Imported
from riskplanner.model.project import edits
from riskplanner.model.project.baselines import own_finish
from riskplanner.model.project.changes import Change, changes
from riskplanner.model.project.parts import Job, Link
from riskplanner.model.project.project import Forecast, Project
from riskplanner.model.project.updating import PROGRESS, Update
from riskplanner.model.results.forecasts import as_of
from riskplanner.model.uncertainty.distributions import kind_of
from riskplanner.reports import wording
from riskplanner.reports.changes import change_texts
from riskplanner.reports.table import Figure, Table, tabulate
from riskplanner.reports.variances import variance_text


def updated(imported: Imported, newer: Imported) -> tuple[Imported, str]:
    """With the newer file's import report and what it has changed; and the latter in one line."""
    update = Update(imported.project, newer.project)
    made = update.whole() if update.is_schedule else update.progress_only()
    notes = update_notes(update, made, whole=update.is_schedule)
    line = "; ".join(map(note_heading, notes)) or "no job or link differs"
    if update.is_schedule:
        return newer._replace(project=made, format=imported.format, notes=(*newer.notes, *notes)), line
    only = Note("the update has no links, so only its progress is taken")
    return imported._replace(project=made, notes=(*imported.notes, only, *notes)), f"{only}; {line}"


def note_heading(note: Note) -> str:
    return note.text + f" ({len(note.subjects):,})" * bool(note.subjects)


def update_notes(update: Update, made: Project, *, whole: bool) -> tuple[Note, ...]:
    """How the updated project differs from the one before. It is `whole`, or has taken the progress only."""
    old, notes = update.project, Notes()
    if old.status_date and made.status_date and made.status_date < old.status_date:
        dates = (wording.date_text(old, each) for each in (made.status_date, old.status_date))
        notes.add("the update is older than the project: its status date is {}, not {}".format(*dates), decisive=True)
    if update.newer.status_date is None and made.status_date != old.status_date:
        notes.add("the update has no status date, so its latest actual date is taken for one", decisive=True)
    gone = {job.id for job in update.missing if whole} - update.kept.keys()
    for job in update.missing:
        fate = "are removed, with their links" if gone else "stay as they were"
        notes.add(f"jobs that the update lacks {fate}", _title(job), decisive=bool(gone) or not job.actual_finish)
    for risk in (risk for risk in old.risks if gone.intersection(risk.jobs)):
        notes.add("risks that have lost a job stay in the register", risk.label, decisive=True)
    known = set(update.found.values())
    for job in (job for job in update.newer.jobs if job.id not in known):
        is_bare = whole and job.takes_time and kind_of(job.duration) == "fixed" and old.is_uncertain
        fate = "are added" + ", and have no range yet" * is_bare if whole else "are left out"
        notes.add(f"new jobs {fate}", _title(job), decisive=is_bare or not whole)
    for one, other in update.renumbered.items():
        notes.add("jobs that have another ID in the update are matched by their names", f"{one} is {other}")
    before = _under_new_ids(update, gone) if whole else old
    jobs = {job.id: job for job in before.jobs}
    for job in (job for job in made.jobs if job.id in jobs):
        if progress := _progress(jobs[job.id], job):
            notes.add(progress, _title(job), decisive=progress.endswith("back"))
        if job.name != jobs[job.id].name:
            notes.add("jobs that are renamed", f"{_title(jobs[job.id])} to {job.name}")
    both = jobs.keys() & made.ids() | {each.id for each in before.summaries}
    found = [change for change in changes(before, made) if _kind(change, both)]
    for change, text in zip(found, change_texts(found, before, made), strict=True):
        notes.add(_kind(change, both), _subject(change, text))
    return notes.all()


def _title(job: Job) -> str:
    return f"{job.id} {job.name}".strip()


def _under_new_ids(update: Update, gone: set[str]) -> Project:
    """A summary gives way where its id has become a job's."""
    project, taken = update.project, update.newer.ids() | update.project.ids()
    if not (update.missing or update.renumbered):
        return project
    jobs = {job.id for job in update.newer.jobs}
    aside = {each.id: edits.unique(each.id, taken) for each in project.summaries if each.id in jobs}
    bare = replace(project, runs=())
    return edits.remap_jobs(bare, {**aside, **dict.fromkeys(gone), **update.kept, **update.renumbered})


def _progress(old: Job, new: Job) -> str:
    if (old.actual_start and not new.actual_start) or (old.actual_finish and not new.actual_finish):
        return "jobs whose progress is taken back"
    if new.actual_finish and not old.actual_finish:
        return "jobs that have finished"
    if new.actual_start and not old.actual_start:
        return "jobs that have started"
    if (old.actual_start, old.actual_finish) != (new.actual_start, new.actual_finish):
        return "jobs with other actual dates"
    return "jobs that have gone on" * (old.remaining != new.remaining)


def _kind(change: Change, both: set[str]) -> str:
    """Empty for what is said otherwise: progress, and jobs that come or go with their links."""
    part, is_whole = change.part, change.field in ("added", "removed")
    if isinstance(part, Link):
        is_between = part.predecessor in both and part.successor in both
        return f"links that are {change.field if is_whole else 'changed'}" * is_between
    if isinstance(part, Job):
        what = {"demands": "resources", "calendar": "calendars", "duration": "durations"}.get(
            change.field, change.field
        )
        return f"{what.replace('_', ' ')} that are changed" * (not is_whole and change.field not in PROGRESS)
    return "other changes" * (change.field not in ("status_date", "jobs", "order of jobs", "outline"))


def _subject(change: Change, text: str) -> str:
    if isinstance(part := change.part, Link):
        return f"{part.predecessor} → {part.successor} ({part.type})"
    if isinstance(part, Job):
        return f"{part.id} {text}" if change.field == "duration" else _title(part)
    return text


def finish_moved(before: datetime | None, new: Project) -> str:
    """Of the planner's own schedule, beside the baseline's."""
    if (after := own_finish(new)) is None:
        return ""
    marks = {"before": before, "the baseline": new.baseline_finish}
    parts = [
        f"{wording.length(new, abs(late))} {'later' if late > 0 else 'sooner'} than {name}"
        if (late := round(work_between(new.own_calendar, mark, after) / new.units.minutes, 1))
        else f"as {name}"
        for name, mark in marks.items()
        if mark
    ]
    return f"Your schedule ends on {wording.date_text(new, after)}" + f": {', and '.join(parts)}" * bool(parts) + "."


def forecasts_table(project: Project, forecasts: Sequence[Forecast]) -> Table:
    slips = (work_between(project.own_calendar, one.p80, two.p80) for one, two in pairwise(forecasts))
    moved = [Figure(variance_text(slip), slip) for slip in (each / project.units.minutes for each in slips)]
    rows: list[list[str | Figure]] = [
        [
            *(Figure(wording.date_text(project, day), day) for day in (as_of(each, project), each.planned)),
            *(Figure(wording.date_text(project, day), day) for day in (each.p50, each.p80)),
            moved[number - 1] if number else "",
        ]
        for number, each in enumerate(forecasts)
    ]
    hint = f"P80 moved is in {wording.unit_name(project)}, since the update before."
    return tabulate("", ["Status date", "As planned", "P50", "P80", "P80 moved"], rows, hint)
