"""What hovering over a job tells. Qt reads a tooltip as HTML, so users' text is escaped."""

from html import escape

from riskplanner.formats import wording
from riskplanner.formats.notation import demands_text, duration_text
from riskplanner.model.plans import waits_by_job
from riskplanner.model.project import Project
from riskplanner.model.result import Result


def plain_tooltip(text: str) -> str:
    return f"<qt>{escape(text)}</qt>" if text else ""


def job_tooltip(project: Project, place: int, result: Result | None) -> str:
    job = project.jobs[place]
    rows = [
        ("Duration", f"{duration_text(job.duration, digits=4)} {project.unit}"),
        ("Needs", demands_text(job.demands, project.resource_labels())),
    ]
    if result is not None and result.plan is not None:
        row = result.schedule[place]
        starts, finishes = row.start_percentiles, row.finish_percentiles
        start = wording.when(project, row.start, finish=row.start == row.finish)
        rows += [
            ("Planned", f"{start} to {wording.when(project, row.finish)}"),
            ("Start, P10 to P90", " to ".join(wording.when(project, starts[p], finish=False) for p in ("p10", "p90"))),
            ("Finish, P10 to P90", " to ".join(wording.when(project, finishes[p]) for p in ("p10", "p90"))),
            ("Critical in", f"{wording.share(row.criticality)} of scenarios"),
            ("Also waits for", ", ".join(waits_by_job(result.plan).get(job.id, ()))),
        ]
    cells = "".join(f"<tr><td>{label}&nbsp;&nbsp;</td><td>{escape(text)}</td></tr>" for label, text in rows if text)
    return f"<b>{escape(job.label)}</b> ({escape(job.id)})<table style='white-space:pre'>{cells}</table>"
