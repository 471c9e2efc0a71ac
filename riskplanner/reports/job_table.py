"""The schedule as a table of text, for the report."""

from datetime import datetime

from riskplanner.formats.notation.jobs import demands_text, duration_text
from riskplanner.model.results.plans import priorities, waits_by_job
from riskplanner.model.results.result import Result
from riskplanner.reports import wording
from riskplanner.reports.table import Column, Table, tabulate
from riskplanner.reports.variances import Variances


def job_table(result: Result) -> Table:
    """Columns with nothing in them are left out."""
    project, schedule = result.project, result.schedule
    if result.plan is None:
        return Table("Jobs")
    labels, waits, places = project.resource_labels(), waits_by_job(result.plan), priorities(result.plan)
    # The same in all rows, so that the points line up.
    decimals = len(wording.figure(result.last_job.finish / 10, trim=False).partition(".")[2])

    def times(title: str, pairs: list[tuple[float, datetime | None]]) -> Column:
        keys = [time for time, _ in pairs]
        if project.start:
            return Column(title, [wording.when(project, *pair) for pair in pairs], keys)
        return Column(title, [f"{time:.{decimals}f}" for time in keys], keys)

    held = [result.plan.not_before.get(row.job, 0.0) for row in schedule]
    buffers = [row.buffer for row in schedule]
    variances = Variances(project)
    late = ([variances.figure(row.job, row.finish_date, finish=True)] for row in schedule)
    columns = [
        Column("ID", [job.id for job in project.jobs]),
        Column("Name", [job.name for job in project.jobs]),
        Column("Duration", [duration_text(job.duration, digits=3) for job in project.jobs]),
        times("Start", [(row.start, row.start_date) for row in schedule]),
        times("Finish", [(row.finish, row.finish_date) for row in schedule]),
        *tabulate("", ["Variance"], late).columns,
        times("P80 finish", [(row.finish_percentiles["p80"], row.finish_percentile_dates["p80"]) for row in schedule]),
        Column("Critical", [wording.share(row.criticality) for row in schedule], [row.criticality for row in schedule]),
        Column(
            "Priority", [str(places.get(row.job, "")) for row in schedule], [places.get(row.job, 0) for row in schedule]
        ),
        Column("Not before", [wording.when(project, time, finish=False) if time else "" for time in held], held),
        Column("Buffer", [wording.figure(time) if time > 0 else "" for time in buffers], buffers),
        Column("Also waits for", [", ".join(waits.get(row.job, ())) for row in schedule]),
        Column("Resources", [demands_text(job.demands, labels) for job in project.jobs]),
    ]
    hint = "Start and finish are as planned. Critical is the share of scenarios in which the job decides the finish."
    hint += " Variance is the working time by which it finishes after its baseline." * bool(variances)
    return Table("Jobs", columns, hint, [row.job for row in schedule]).trimmed()
