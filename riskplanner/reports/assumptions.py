"""What a forecast rests on, as tables of text for the report."""

from collections import Counter

from riskplanner.formats.notation.jobs import number_text
from riskplanner.formats.notation.risks import chance_text, effect_text, jobs_text
from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import DESCRIPTIONS
from riskplanner.model.results.result import Result
from riskplanner.model.time.calendars import WEEKDAYS, Calendar, hours_of
from riskplanner.model.validation.health import cautions
from riskplanner.reports import overrun_texts, wording
from riskplanner.reports.ranges import ranges_sentence
from riskplanner.reports.table import Figure, Table, tabulate

MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()


def _calendar(calendar: Calendar) -> str:
    days: dict[str, list[str]] = {}
    for day, periods in zip(WEEKDAYS, calendar.week(), strict=True):
        if periods:
            days.setdefault(", ".join(hours_of(periods)), []).append(day.capitalize())
    parts = [f"{' '.join(names)} {hours}" for hours, names in days.items()]
    parts += [f"public holidays of {calendar.country}"] * bool(calendar.country)
    special = len(calendar.holidays) + len(calendar.exceptions)
    return "; ".join(parts + [wording.counted(special, "exception")] * bool(special))


def in_short(project: Project) -> str:
    """What is uncertain."""
    others = {
        wording.counted(len(project.risks), "risk"): project.risks,
        "bad weather": project.has_weather,
        "disruptions": any(job.disruption for job in project.jobs),
        "jobs that run long together": project.correlations,
    }
    also = ", ".join(filter(others.get, others))
    return ranges_sentence(project) + f" Also allowed for: {also}." * bool(also)


def general(result: Result) -> Table:
    project = result.project
    calendars, needed = {job.calendar for job in project.jobs}, {name for job in project.jobs for name in job.demands}
    rows = [["Size", wording.size(project)]]
    if project.start:
        rows += [
            ["Start", f"{project.start.day} {project.start:%b %Y}"],
            ["Working time", _calendar(project.own_calendar)],
        ]
        rows += [[f"Calendar {each.id}", _calendar(each)] for each in project.calendars if each.id in calendars]
    if project.status_date:
        rows.append(["Status date", f"{wording.date_text(project, project.status_date)}; only later work is uncertain"])
    capacities = [f"{each.label}: {number_text(each.capacity, 4)}" for each in project.resources if each.id in needed]
    rows.append(["Capacities", "; ".join(capacities) or "No limits"])
    if result.plan and (capacities or result.plan.not_before or result.plan.lagged_arcs):
        name, rule = DESCRIPTIONS[result.plan.kind]
        rows.append(["Plan", f"{name.capitalize()}. {rule}"])
    groups = [f"{group.rho:g} among {jobs_text(group.jobs)}" for group in project.correlations]
    rows.append(["Correlation", "; ".join(groups) or "None: each duration is drawn by itself"])
    rows.append(
        [
            "Risks",
            f"{len(project.risks)}, as {'after' if project.mitigated else 'before'} mitigation"
            if project.risks
            else "None",
        ]
    )
    if exposed := sum(bool(job.disruption and job.disruption.weight) for job in project.jobs):
        rows.append(
            ["Disruptions", f"Each scenario lengthens {min(project.disrupted_jobs, exposed)} of {exposed} jobs"]
        )
    if project.overrun is not None:
        rows.append(["Overrun", overrun_texts.source(project.overrun)])
    rows += [["Note", text] for text in result.notes]
    rows += [
        ["Caution", f"{title}: {wording.counted(len(ids), 'job')}. {effect}"]
        for title, effect, ids in cautions(project)
    ]
    return tabulate("Assumptions", ["Subject", "Assumption"], rows)


def weather(project: Project) -> Table:
    jobs = Counter(job.weather for job in project.jobs)
    rows: list[list[str | Figure]] = [
        [
            each.id,
            str(jobs[each.id]),
            "recorded years" if each.replay else "day by day",
            *(Figure(wording.share(chance), chance) for chance in each.monthly),
        ]
        for each in project.weather
        if jobs[each.id]
    ]
    return tabulate("Weather", ["Workable days", "Jobs", "Drawn", *MONTHS], rows)


def risks(project: Project) -> Table:
    rows = []
    for risk in project.risks:
        after = risk.mitigated()
        mitigation = (
            f"{chance_text(after.probability)}, {effect_text(after.adds, after.factor)}" if risk.mitigation else ""
        )
        effect = effect_text(risk.adds, risk.factor)
        rows.append([risk.label, chance_text(risk.probability), effect, mitigation, jobs_text(risk.jobs)])
    return tabulate("Risks", ["Risk", "Chance", "Effect", "After mitigation", "Jobs"], rows)
