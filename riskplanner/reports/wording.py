"""Figures in a planner's words, the same on the command line, in the window and in reports."""

import math
import re
from collections import Counter
from datetime import datetime

from riskplanner.model.project.parts import Job, Summary
from riskplanner.model.project.project import Project
from riskplanner.model.results.deadline_curve import DeadlineCurve
from riskplanner.model.results.objective import STABILITY, Objective
from riskplanner.model.results.result import Result
from riskplanner.model.results.runs import Finding
from riskplanner.model.results.statistics import Makespan
from riskplanner.model.uncertainty.overrun import History

FROM_RANGES = "from your ranges"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")


def without_flags(text: str) -> str:
    """A message for the window, where the command line's flags mean nothing."""
    return re.sub(r" \(--[a-z][^()]*\)", "", text)


def shortened(text: str, most: int) -> str:
    """On one line."""
    line = " ".join(text.split())
    return line if len(line) <= most else f"{line[: most - 1]}…"


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def size(project: Project) -> str:
    parts = {"job": project.jobs, "link": project.links, "resource": project.resources}
    return ", ".join(counted(len(items), thing) for thing, items in parts.items())


def distinct_names(project: Project) -> dict[str, str]:
    """By job and summary. A name that several have is followed by that of its summary."""
    items: tuple[Summary | Job, ...] = (*project.summaries, *project.jobs)
    names, counts = {item.id: item.name for item in items}, Counter(item.name for item in items)
    return {
        item.id: f"{item.name} ({above})"
        if item.name and counts[item.name] > 1 and (above := names.get(item.parent or ""))
        else item.name
        for item in items
    }


def job_labels(project: Project) -> dict[str, str]:
    return {key: f"{key} {name}".strip() for key, name in distinct_names(project).items()}


def figure(value: float, *, trim: bool = True) -> str:
    """To one decimal, or to three digits where that is more."""
    decimals = 1 if abs(value) >= 10 or value == 0 else min(2 - math.floor(math.log10(abs(value))), 6)
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if trim else text


def tenths(value: float) -> str:
    """For a column of times, whose points are to line up."""
    return f"{round(value, 1) + 0.0:.1f}".replace("-", "−")


def share(value: float) -> str:
    """0 % and 100 % are kept for never and always."""
    percent = round(100 * value)
    if percent == 0 and value > 0:
        return "< 1 %"
    return "> 99 %" if percent == 100 and value < 1 else f"{percent} %"


def unit_name(project: Project) -> str:
    return f"working {project.unit}" if project.start and (project.calendar or project.unit != "days") else project.unit


def length(project: Project, time: float) -> str:
    text = figure(time)
    return f"{text} {unit_name(project).removesuffix('s') if text == '1' else unit_name(project)}"


def change(project: Project, time: float) -> str:
    """With its sign, and no finer than is worth saying."""
    size = round(abs(time), 0 if abs(time) >= 10 and project.start else 1) or abs(time)
    return f"{'−' if time < 0 else '+'}{length(project, size)}" if size else "no later"


def date_text(project: Project, moment: datetime) -> str:
    return f"{moment.day} {moment:%b} {moment.year}" + ("" if project.unit == "days" else f" {moment:%H:%M}")


def when(project: Project, time: float, moment: datetime | None = None, *, finish: bool = True) -> str:
    """A date where the project has dates, else the bare number. `moment` is the date, if that is known."""
    if moment is None and (timeline := project.timeline):
        moment = timeline.moment(time, finish=finish)
    return figure(time) if moment is None else date_text(project, moment)


def when_in_full(project: Project, time: float, moment: datetime | None = None) -> str:
    return f"{when(project, time, moment)} ({length(project, time)})" if project.start else length(project, time)


def sure_by(result: Result, percent: float) -> str:
    """The date or time by which so many percent of the scenarios finish."""
    return (
        when(result.project, result.makespan.percentile(percent), result.finish_date(percent))
        if result.makespan
        else ""
    )


def with_overrun(project: Project) -> str:
    """What the figures that have the overrun are called, beside those `FROM_RANGES`."""
    if isinstance(project.overrun, History):
        return "as your projects have gone"
    return "as such projects have gone" if project.overrun == "typical" else "with your overrun"


def _sure_in_full(result: Result, percent: float) -> str:
    assert result.makespan is not None
    return when_in_full(result.project, result.makespan.percentile(percent), result.finish_date(percent))


def answer(result: Result) -> str:
    """The result in one sentence."""
    project, makespan = result.project, result.makespan
    if makespan is None:
        if result.status == "infeasible":
            return "No plan keeps all links and capacities: that is proved."
        return "No plan was found in the time given."
    objective = Objective.parse(result.objective.name)
    if objective == STABILITY and result.stability_cost is not None:
        last = result.last_job
        return (
            f"Late starts cost {figure(result.stability_cost)} on average; the buffered plan ends "
            f"{'on' if project.start else 'after'} {when_in_full(project, last.finish, last.finish_date)}"
            f"{other_odds(result, makespan)}."
        )
    percent = objective.percent if objective.kind == "percentile" else 80
    by = "by" if project.start else "within"
    finish = f"finish {by} {_sure_in_full(result, percent)}"
    if own := result.without_overrun:
        alone = FROM_RANGES if project.is_uncertain else "if all goes to plan"
        finish += f" {with_overrun(project)}, and {by} {sure_by(own, percent)} {alone}"
    return (f"{percent:g} % sure to {finish}" if makespan.sd else f"Will {finish}") + f"{other_odds(result, makespan)}."


def other_odds(result: Result, makespan: Makespan) -> str:
    text = ""
    if result.on_time is not None:
        met = f"met in {share(result.on_time)} of scenarios" if makespan.sd else "met" if result.on_time else "missed"
        text += f"; the deadline is {met}"
    if result.project.has_max_lags and result.lag_broken is not None:
        text += f"; a maximum lag is broken in {share(result.lag_broken)} of scenarios"
    if missed := sum(lock.late > 0 for lock in result.locks):
        text += f"; the plan misses {counted(missed, 'locked start')}"
    return text


def percents(result: Result) -> list[float]:
    """The percentiles to show: the usual ones, and the one that was aimed for."""
    return sorted({50, 80, 95, Objective.parse(result.objective.name).percent or 80})


def later_deadline(project: Project, curve: DeadlineCurve) -> str:
    deadlines, costs, own, same_order = curve
    return (
        f"With {length(project, deadlines[own + 1] - deadlines[own])} more, the cost of late starts goes from "
        f"{figure(costs[own])} to {figure(costs[own + 1])}. Each point has its own buffers"
        + (", and this plan's order." if same_order else ", and the best order that a short search finds.")
    )


def _finding(project: Project, finding: Finding) -> str:
    if finding.kind == "number":
        return f"{finding.value:,.0f}" if finding.value % 1 == 0 else figure(finding.value)
    return when_in_full(project, finding.value) if finding.kind == "finish" else f"{figure(100 * finding.value)} %"


def _average_date(result: Result, makespan: Makespan) -> datetime | None:
    """Between the earliest finish and the latest, also where those lie outside the project's working time."""
    timeline, first = result.project.timeline, result.finish_date(0)
    moment = timeline.moment(makespan.mean, finish=True) if timeline else None
    return moment and first and min(max(moment, first), result.finish_date(100) or datetime.max)


def key_figures(result: Result, *, details: bool = True) -> list[tuple[str, str]]:
    """Labels and values. The `details` are the solver's findings, and 95 % margins for sampling error."""
    project, makespan = result.project, result.makespan
    if makespan is None:
        return []

    def with_margin(value: float, error: float, moment: datetime | None = None) -> str:
        margin = f" ± {float(f'{1.96 * error:.1g}'):g}" if error and details else ""
        text = f"{figure(value)}{margin} {unit_name(project)}" if margin else length(project, value)
        return f"{when(project, value, moment)} ({text})" if project.start else text

    last = result.last_job
    rows = [
        ("If all goes to plan", when_in_full(project, last.finish, last.finish_date)),
        ("Average finish", with_margin(makespan.mean, makespan.mean_error, _average_date(result, makespan))),
        *(
            (
                f"{percent:g} % sure (P{percent:g})",
                with_margin(
                    makespan.percentile(percent), makespan.percentile_error(percent), result.finish_date(percent)
                ),
            )
            for percent in percents(result)
        ),
    ]
    if project.deadline is not None and result.on_time is not None:
        rows += [("Deadline", when_in_full(project, project.deadline)), ("Chance on time", share(result.on_time))]
    among = (job for job in project.jobs if result.part is None or job.id in result.part)
    if (agreed := max((job.baseline.finish for job in among if job.baseline), default=None)) and project.timeline:
        chance = makespan.chance_by(project.timeline.worked_by(agreed))
        rows.append(("Baseline finish", f"{date_text(project, agreed)} ({share(chance)} chance)"))
    if project.is_uncertain and (own := result.without_overrun):
        rows += [(f"P{percent:g} {FROM_RANGES}", _sure_in_full(own, percent)) for percent in percents(result)]
        rows += [(f"Chance on time {FROM_RANGES}", share(own.on_time))] if own.on_time is not None else []
    if (reference := result.without_resources) and reference.makespan:
        rows.append(
            ("P80 if resources had no limit", when_in_full(project, reference.makespan.p80, reference.finish_date(80)))
        )
    if project.has_max_lags and result.lag_broken is not None:
        rows.append(("Chance of breaking a lag", share(result.lag_broken)))
        jobs = {job.id: job.label for job in project.jobs}
        for lag in result.max_lags[:3]:
            if lag.broken:
                rows.append((f"Broken: {jobs[lag.link.predecessor]} → {jobs[lag.link.successor]}", share(lag.broken)))
    if result.stability_cost is not None:
        rows.append(("Cost of late starts", figure(result.stability_cost)))
    return rows + [(finding.label, _finding(project, finding)) for finding in result.findings if details]
