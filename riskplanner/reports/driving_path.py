"""The driving path to a job, as a table."""

from riskplanner.model.project.project import Project
from riskplanner.model.time.driving import Cause, Driven, Driving
from riskplanner.reports import wording
from riskplanner.reports.table import Figure, Table, tabulate

_CAUSES: dict[Cause, str] = {
    "link": "{type} link from {by}",
    "hand-over": "Takes over {resources} from {by}",
    "resource": "Waits for {resources}, from {by}",
    "order": "The plan puts it after {by}",
    "lagged-arc": "The plan holds it back, counting from {by}",
    "hold": "The plan holds it back",
    "constraint": "Its date constraint",
    "past": "Follows work that is done",
    "progress": "Under way",
    "now": "{now}",
    "done": "Finished",
}


def cause_text(project: Project, driving: Driving, job: Driven, *, brief: bool = False) -> str:
    """Why the job starts when it does, in a few words. If `brief`, they do not name the job that drives it."""
    labels = project.resource_labels() if job.resources else {}
    text = _CAUSES[job.cause].removesuffix(" from {by}").partition(",")[0] if brief else _CAUSES[job.cause]
    return text.format(
        type=job.type,
        by=driving.jobs[job.by[0]].job if job.by else "",
        resources=", ".join(labels.get(name, name) for name in job.resources),
        now="The status date" if project.status_date else "The project's start",
    )


def path_table(project: Project, driving: Driving, name: str | None = None, *, brief: bool = False) -> Table:
    """To a job, to the last job of a summary, or by default to the project's. If `brief`, it has no dates."""
    steps, names = driving.path(project, name), wording.distinct_names(project)
    rows: list[list[str | Figure]] = [
        [
            job.job,
            names.get(job.job, ""),
            cause_text(project, driving, job, brief=brief),
            Figure(wording.when(project, job.start, job.start_date), job.start_date or job.start),
            Figure(wording.when(project, job.finish, job.finish_date), job.finish_date or job.finish),
            Figure(wording.tenths(adds), adds),
            Figure(wording.tenths(waits), waits) if waits else "",
        ]
        for job, adds, waits in steps
    ]
    header = ["ID", "Name", "Driven by", "Start", "Finish", "Adds", "Of that, waiting"]
    hint = (
        f"If all goes to plan, these steps add up to the {wording.length(project, sum(step.adds for step in steps))} "
        f"from the {'status date' if project.status_date else 'start'}."
    )
    title = f"Driving path to {'the finish' if name is None else name}"
    table = tabulate(title, header, rows, hint, [step.driven.job for step in steps])
    return table._replace(columns=[table.columns[place] for place in (0, 1, 5, 2)]) if brief else table.trimmed()
