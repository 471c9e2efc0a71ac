"""Drivers as tables of a name and a figure, which a tornado chart draws."""

from collections.abc import Sequence

from riskplanner.model.project.project import Project
from riskplanner.model.results.drivers import Drivers, Reasons, Saving
from riskplanner.reports import wording
from riskplanner.reports.table import Figure, Table, tabulate

JOB_MEASURES = {
    "sensitivity": ("Schedule sensitivity", "Criticality times the job's spread, as a share of the finish's spread."),
    "criticality": ("Criticality", "The share of scenarios in which the job is on the chain that decides the finish."),
    "correlation": ("Correlation with the finish", "How closely the finish follows the job's length."),
}


#: An id, a label and a figure.
_Bar = tuple[str, str, Figure]


def _tornado(title: str, meaning: str, bars: Sequence[_Bar]) -> Table:
    return tabulate(title, ("", ""), (bar[1:] for bar in bars), meaning, [bar[0] for bar in bars])


def job_tornado(drivers: Drivers, measure: str, most: int) -> Table:
    title, meaning = JOB_MEASURES[measure]
    values = sorted(((getattr(job, measure), job) for job in drivers.jobs), key=lambda pair: -abs(pair[0]))[:most]
    bars = [
        (job.id, job.name, Figure(wording.share(value) if measure == "criticality" else f"{value:.2f}", value))
        for value, job in values
        if abs(value) >= 0.005
    ]
    return _tornado(f"Jobs: {title.lower()}", meaning, bars)


def _saved(saving: Saving, label: str) -> _Bar:
    def amount(value: float) -> str:
        return f"{round(value, 1) + 0.0:.1f}"

    mitigation = "" if saving.by_mitigation is None else f" (mitigation: {amount(saving.by_mitigation)})"
    return saving.id, label, Figure(amount(saving.saved) + mitigation, saving.saved)


def hazard_tornado(drivers: Drivers, project: Project, most: int) -> Table:
    named = [(each, each.name) for each in drivers.risks] + [
        (each, f"Weather: {each.name}") for each in drivers.weather
    ]
    bars = [_saved(*pair) for pair in sorted(named, key=lambda pair: -pair[0].saved)[:most]]
    meaning = f"The {wording.unit_name(project)} that the P80 finish gains without each."
    return _tornado("Risks and weather", meaning, bars)


def resource_tornado(drivers: Drivers, project: Project, most: int) -> Table:
    meaning = f"The {wording.unit_name(project)} that the P80 finish gains with one more unit, replanned quickly."
    return _tornado("Resources", meaning, [_saved(each, each.name) for each in drivers.resources[:most]])


def reason_tornado(reasons: Reasons, project: Project, job: str) -> Table:
    lost = (
        f" Bad weather costs it {wording.length(project, reasons.lost_to_weather)} on average."
        if reasons.lost_to_weather > 1e-6
        else ""
    )
    bars = [("", text, Figure(wording.share(share), share)) for text, share in reasons.shares]
    return _tornado(f"What holds the start of {job}", f"By share of scenarios.{lost}", bars)
