"""What hovering over a job tells. Qt reads a tooltip as HTML, so users' text is escaped."""

from datetime import datetime
from html import escape

from riskplanner.formats.notation.dates import constraints_text
from riskplanner.formats.notation.jobs import demands_text, duration_text, link_ending
from riskplanner.model.project.outline import outline
from riskplanner.model.project.parts import Link
from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import waits_by_job
from riskplanner.model.results.result import Result
from riskplanner.model.time.floats import Timing
from riskplanner.reports import wording
from riskplanner.reports.plan_tables import takes_over


def plain_tooltip(text: str) -> str:
    return f"<qt>{escape(text)}</qt>" if text else ""


def link_tooltip(project: Project, link: Link) -> str:
    labels = {row.item.id: row.item.label for row in outline(project)}
    ending = link_ending(link, project.units).strip() or "FS"
    return plain_tooltip(f"{labels[link.predecessor]} → {labels[link.successor]} ({ending})")


def job_tooltip(project: Project, place: int, result: Result | None, own: Timing | None = None) -> str:
    job = project.jobs[place]
    agreed = (job.baseline.start, job.baseline.finish) if job.baseline else ()
    rows = [
        ("Duration", f"{duration_text(job.duration, digits=4)} {project.unit}"),
        ("Calendar", job.calendar or ""),
        ("Constraint", constraints_text(job.constraints)),
        ("Baseline", " to ".join(wording.date_text(project, each) for each in agreed)),
        ("Done", wording.share(1 - job.remaining) if job.actual_start else ""),
        ("Needs", demands_text(job.demands, project.resource_labels())),
    ]
    if own is not None:
        ends = ((own.start, own.early_start), (own.finish, own.early_finish))
        rows += [
            ("Your own dates" if result else "Dates", " to ".join(wording.when(project, *end) for end in ends)),
            ("Total float", "" if own.total_float is None else wording.length(project, own.total_float)),
        ]
    if result is not None and result.plan is not None:
        row = result.schedule[place]

        def span(times: dict[str, float], dates: dict[str, datetime | None]) -> str:
            return " to ".join(wording.when(project, times[name], dates[name]) for name in ("p10", "p90"))

        planned = (
            wording.when(project, *pair) for pair in ((row.start, row.start_date), (row.finish, row.finish_date))
        )
        rows += [
            ("Planned", " to ".join(planned)),
            ("Start, P10 to P90", span(row.start_percentiles, row.start_percentile_dates)),
            ("Finish, P10 to P90", span(row.finish_percentiles, row.finish_percentile_dates)),
            ("Buffer before it", wording.length(project, row.buffer) if row.buffer > 0 else ""),
            ("Critical in", f"{wording.share(row.criticality)} of scenarios"),
            ("Also waits for", ", ".join(waits_by_job(result.plan).get(job.id, ()))),
            ("Takes over", takes_over(result).get(job.id, "")),
            *(
                (f"Maximum lag from {lag.link.predecessor}", f"broken in {wording.share(lag.broken)} of scenarios")
                for lag in result.max_lags
                if lag.link.successor == job.id
            ),
        ]
    cells = "".join(
        f"<tr><td>{escape(label)}&nbsp;&nbsp;</td><td>{escape(text)}</td></tr>" for label, text in rows if text
    )
    return f"<b>{escape(job.label)}</b> ({escape(job.id)})<table style='white-space:pre'>{cells}</table>"
