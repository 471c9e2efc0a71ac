"""The answer, step by step: from the planner's own finish, through what resource limits add, to the forecast."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import STABILITY, Objective
from riskplanner.model.results.plans import DESCRIPTIONS
from riskplanner.model.results.result import Result
from riskplanner.reports import overrun_texts, wording
from riskplanner.reports.table import Figure, Table, tabulate


class Step(NamedTuple):
    """`text` is its date, or else its time. It `adds` so much working time to the step before, by its `cause`."""

    label: str
    text: str
    time: float
    date: datetime | None
    adds: float
    meaning: str
    cause: str = ""


def steps(result: Result) -> list[Step]:
    """None without a plan. A step that the project or the plan does not have is left out."""
    project, makespan, found = result.project, result.makespan, list[Step]()
    if result.plan is None or makespan is None:
        return found

    def add(label: str, time: float, date: datetime | None, meaning: str, cause: str = "") -> None:
        text = wording.when(project, time, date) if project.start else wording.length(project, time)
        adds = round(time - found[-1].time, 6) + 0.0 if found else 0.0
        found.append(Step(label, text, time, date, adds, meaning, cause or label.removeprefix("With ")))

    add("Your schedule", *result.own_finish, "Links and dates alone, with every job taking its planned duration.")
    last, limited = result.last_job, result.without_resources is not None
    later = round(last.finish - found[0].time, 6) > 0
    if later and any(each.cause in ("hold", "lagged-arc") for each, _, _ in result.driving.path(project)):
        meaning = "The plan also holds jobs back" + ", and keeps within capacities" * limited + "."
        add("With limits and buffers" if limited else "With buffers", last.finish, last.finish_date, meaning)
    elif limited:
        add("With resource limits", last.finish, last.finish_date, "Jobs also wait until their resources are free.")
    elif later:
        meaning = "Jobs also wait for their turn in the plan."
        add("In the plan's order", last.finish, last.finish_date, meaning, "the plan's order")
    percent, own = Objective.parse(result.objective.name).percent or 80, result.without_overrun or result
    sure = f"{percent:g} % sure"
    if own.makespan and (own.makespan.sd or round(own.makespan.mean - last.finish, 6)):
        meaning = f"With all that is uncertain in the jobs, {percent:g} % of the simulated outcomes finish by then."
        label = sure if own is result else f"{sure} {wording.FROM_RANGES}"
        add(label, own.makespan.percentile(percent), own.finish_date(percent), meaning, "uncertainty")
    if own is not result and project.overrun is not None:
        label, meaning = f"{sure} {wording.with_overrun(project)}", overrun_texts.source(project.overrun)
        add(label, makespan.percentile(percent), result.finish_date(percent), meaning, "overrun")
    return found


def after_baseline(project: Project, found: Sequence[Step]) -> Sequence[Step]:
    """With the baseline's finish before them, if there is one."""
    agreed, timeline = project.baseline_finish, project.timeline
    if not (found and agreed and timeline):
        return found
    time = timeline.worked_by(agreed)
    first = Step("Baseline", wording.date_text(project, agreed), time, agreed, 0, "The finish that was agreed.")
    return [first, found[0]._replace(adds=round(found[0].time - time, 6) + 0.0), *found[1:]]


def beside_steps(result: Result, found: Sequence[Step]) -> str:
    """The answer in words. With an overrun, the steps have both figures, so it says what each step adds."""
    if result.without_overrun is None or result.makespan is None or result.objective.name == STABILITY.name:
        return wording.answer(result)
    last, project = found[-1], result.project
    adds = ", ".join(f"{each.cause} {wording.change(project, each.adds).split()[0]}" for each in found if each.adds)
    sure = f"{Objective.parse(result.objective.name).percent or 80:g} % sure to finish"
    told = f"{sure} {'by' if project.start else 'within'} {last.text}{wording.other_odds(result, result.makespan)}."
    return f"{told} In {wording.unit_name(project)}: {adds}." if adds else told


def steps_table(result: Result) -> Table:
    rows: list[list[str | Figure]] = [
        [
            step.label,
            Figure(step.text, step.date or step.time),
            Figure(wording.change(result.project, step.adds), step.adds) if number else "",
        ]
        for number, step in enumerate(after_baseline(result.project, steps(result)))
    ]
    return tabulate("", ("", "", ""), rows)


def figures_table(result: Result, *, details: bool) -> Table:
    """With `details`, also the margins of sampling error and the sample."""
    if result.plan is None or result.makespan is None:
        return Table()
    origin = f"by {result.solver} in {result.seconds:.1f} s, {result.status}" if result.solver else "as given"
    rows = wording.key_figures(result, details=details)[0 if details else 1 :]
    rows.append(("Plan", f"{DESCRIPTIONS[result.plan.kind][0]}, {origin}"))
    rows += [("Scenarios", f"{result.makespan.scenarios:,}, seed {result.seed}")] * details
    return tabulate("", ("", ""), rows, "± is the 95 % margin of sampling error." * details)
