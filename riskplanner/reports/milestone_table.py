"""The milestones' odds as a table."""

from collections.abc import Container

from riskplanner.model.project.outline import outline
from riskplanner.model.results.milestones import Finish
from riskplanner.model.results.result import Result
from riskplanner.reports import wording
from riskplanner.reports.table import Figure, Table, tabulate
from riskplanner.reports.variances import Variances

#: As many as a summary of the forecast lists.
MOST_MILESTONES = 20


def milestone_table(result: Result, most: int | None = None, among: Container[str] | None = None) -> Table:
    """In the order of their planned dates. The `most` are those with due dates, then the highest in the outline."""
    project, shown = result.project, [each for each in result.milestones if among is None or each.id in among]
    names, levels = wording.distinct_names(project), {item.id: level for item, level, _ in outline(project)}
    summaries = {each.id for each in project.summaries}
    kinds = dict.fromkeys(sorted("summaries" if each.id in summaries else "milestones" for each in shown))
    title, hint = " and ".join(kinds).capitalize(), "Chance is that of meeting the date in your schedule."
    if most is not None and len(shown) > most:
        ranked = sorted(shown, key=lambda each: (each is not shown[-1], not each.due, levels[each.id], -each.p80.time))
        hint += f" These are the main {most} of {len(shown):,}."
        shown = [each for each in shown if each in ranked[:most]]

    variances = Variances(project)

    def when(finish: Finish) -> Figure:
        return Figure(wording.when(project, *finish), finish.date or finish.time)

    rows: list[list[str | Figure]] = [
        [
            each.id,
            names[each.id],
            variances.date_figure(each.id, finish=True),
            when(each.planned),
            variances.figure(each.id, each.planned.date, finish=True),
            Figure(wording.share(each.chance), each.chance),
            when(each.p50),
            when(each.p80),
            Figure(wording.date_text(project, each.due), each.due) if each.due else "",
            "" if each.chance_due is None else Figure(wording.share(each.chance_due), each.chance_due),
        ]
        for each in shown
    ]
    header = ["ID", "Name", "Baseline", "Your schedule", "Variance", "Chance", "P50", "P80", "Due", "Chance by then"]
    return tabulate(title, header, rows, hint, [each.id for each in shown]).trimmed()
