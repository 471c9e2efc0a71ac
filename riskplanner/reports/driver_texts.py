"""Drivers as tables of a name and a figure, which a tornado chart draws."""

from collections.abc import Iterable, Sequence

from riskplanner.model.project.project import Project
from riskplanner.model.results.drivers import Gains, JobDriver, Reasons, Saving
from riskplanner.reports import wording
from riskplanner.reports.table import Figure, Table, tabulate

JOB_MEASURES = {
    "criticality": ("Criticality", "The share of scenarios in which the job is on the chain that decides the finish."),
    "sensitivity": ("Schedule sensitivity", "Criticality times the job's spread, as a share of the finish's spread."),
    "correlation": ("Correlation with the finish", "How closely the finish follows the job's length."),
}

#: A job's id or nothing, a label and a figure.
_Bar = tuple[str, str, Figure]


def _tornado(title: str, meaning: str, bars: Sequence[_Bar]) -> Table:
    return tabulate(title, ("", ""), (bar[1:] for bar in bars), meaning, [bar[0] for bar in bars])


def _measured(job: JobDriver, measure: str) -> Figure:
    value = getattr(job, measure)
    return Figure(wording.share(value) if measure == "criticality" else f"{value:.2f}", value)


def job_tornado(jobs: Sequence[JobDriver], project: Project, measure: str, most: int) -> Table:
    labels, ranked = wording.job_labels(project), sorted(jobs, key=lambda job: -abs(getattr(job, measure)))[:most]
    bars = [(job.id, labels[job.id], _measured(job, measure)) for job in ranked if abs(getattr(job, measure)) >= 0.005]
    return _tornado(*JOB_MEASURES[measure], bars)


def job_measures(jobs: Sequence[JobDriver], project: Project, most: int) -> Table:
    labels, shown = wording.job_labels(project), [job for job in jobs if job.criticality][:most]
    rows: list[list[str | Figure]] = [[labels[job.id], *(_measured(job, m) for m in JOB_MEASURES)] for job in shown]
    header = ["Job", *map(str.capitalize, JOB_MEASURES)]
    return tabulate("The most sensitive jobs", header, rows, JOB_MEASURES["criticality"][1], [job.id for job in shown])


def _decimals(savings: Iterable[Saving]) -> int:
    return 1 if not 0 < max((abs(each.saved) for each in savings), default=0) < 1 else 2


def _saved(saving: Saving, decimals: int) -> Figure:
    def amount(value: float) -> str:
        return f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")

    text = amount(saving.saved) + (f" ± {amount(saving.margin)}" if saving.margin else "")
    mitigation = "" if saving.by_mitigation is None else f" (mitigation: {amount(saving.by_mitigation)})"
    return Figure(text + mitigation, saving.saved)


def gain_tornado(gains: Gains, project: Project, most: int) -> Table:
    """Jobs, risks and weather on one scale. A job whose gain is nothing, or within its margin, is left out."""
    labels, decimals = wording.job_labels(project), _decimals([*gains.durations, *gains.risks, *gains.weather])
    clear = [each for each in gains.durations if round(each.saved, decimals) > 0 and each.saved > (each.margin or 0)]
    named = [
        *((each.id, labels[each.id], each) for each in clear),
        *(("", f"Risk: {each.name}", each) for each in gains.risks),
        *(("", f"Weather: {each.name}", each) for each in gains.weather),
    ]
    named.sort(key=lambda bar: -bar[2].saved)
    cases = {
        "that job alone takes just its planned duration": gains.durations,
        "that risk does not strike": gains.risks,
        "that weather never stops work": gains.weather,
    }
    meaning = "Nothing that is uncertain delays it."
    if any(cases.values()):
        meaning = f"{wording.unit_name(project).capitalize()} gained if {', or '.join(filter(cases.get, cases))}."
    if gains.together is not None:
        together = wording.length(project, round(gains.together, decimals))
        meaning += f" Gains do not add up: the {len(gains.durations)} jobs that were tried gain {together} together."
    if unclear := sum(abs(each.saved) < (each.margin or 0) for each in gains.durations):
        meaning += f" {unclear} of them gain too little to tell."
    bars = [(job, label, _saved(saving, decimals)) for job, label, saving in named[:most]]
    return _tornado("What brings the P80 finish forward", meaning, bars)


def resource_tornado(savings: Sequence[Saving], project: Project, most: int) -> Table:
    """Those that gain anything."""
    unit, decimals = wording.unit_name(project).capitalize(), _decimals(savings)
    bars = [
        ("", each.name, _saved(each, decimals)) for each in savings if round(each.saved, decimals) > (each.margin or 0)
    ]
    return _tornado(
        "One more of a resource", f"{unit} of P80 gained with one more unit, replanned quickly.", bars[:most]
    )


def reason_tornado(reasons: Reasons, project: Project, job: str) -> Table:
    lost = (
        f" Bad weather costs it {wording.length(project, reasons.lost_to_weather)} on average."
        if reasons.lost_to_weather > 1e-6
        else ""
    )
    bars = [("", text, Figure(wording.share(share), share)) for text, share in reasons.shares]
    return _tornado(f"What holds the start of {job}", f"By share of scenarios.{lost}", bars)
