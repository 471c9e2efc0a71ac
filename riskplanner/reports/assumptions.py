"""What a forecast rests on, as tables of text for the report."""

from collections import Counter

from riskplanner.formats.notation.jobs import number_text
from riskplanner.formats.notation.risks import chance_text, effect_text, jobs_text
from riskplanner.model.project.project import Project
from riskplanner.model.results.result import Result
from riskplanner.model.time.calendars import WEEKDAYS, Calendar, hours_of
from riskplanner.model.uncertainty.distributions import kind_of
from riskplanner.model.validation.health import cautions
from riskplanner.reports import overrun_texts, wording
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


def general(result: Result) -> Table:
    project = result.project
    kinds = Counter(kind_of(job.duration) for job in project.jobs if job.takes_time)
    rows = [["Size", wording.size(project)]]
    if project.start:
        rows += [
            ["Start", f"{project.start.day} {project.start:%b %Y}"],
            ["Working time", _calendar(project.own_calendar)],
        ]
        rows += [[f"Calendar {each.id}", _calendar(each)] for each in project.calendars]
    if project.status_date:
        rows.append(["Status date", f"{wording.date_text(project, project.status_date)}; only later work is uncertain"])
    rows.append(
        ["Durations", ", ".join(f"{count} {'PERT' if kind == 'pert' else kind}" for kind, count in kinds.most_common())]
    )
    rows.append(
        [
            "Capacities",
            ", ".join(f"{each.label} {number_text(each.capacity, 4)}" for each in project.resources) or "No limits",
        ]
    )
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
    rows += [["Warning", wording.without_flags(text)] for text in result.caveats]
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
