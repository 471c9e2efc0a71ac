"""What a result adds to its project's task list."""

from datetime import datetime

from riskplanner.formats.io.spreadsheet import Cell, Sheet
from riskplanner.formats.task_lists.extras import FORECAST, MILESTONES
from riskplanner.formats.task_lists.writing import Schedule
from riskplanner.model.project.outline import outline, spans
from riskplanner.model.results.plans import priorities, waits_by_job
from riskplanner.model.results.result import Result
from riskplanner.model.validation.errors import InputError
from riskplanner.reports.milestone_table import milestone_table
from riskplanner.reports.plan_tables import plan_tables, sequences, takes_over
from riskplanner.reports.variances import Variances
from riskplanner.reports.wording import answer, key_figures, without_flags


def schedule_of(result: Result, *, with_sheets: bool) -> Schedule:
    return Schedule(_scheduled(result), _sheets(result) if with_sheets else [])


def _scheduled(result: Result) -> dict[str, dict[str, Cell]]:
    """By job and summary."""
    if result.plan is None:
        raise InputError("there is no plan, and so no schedule to write")
    rows, schedule = outline(result.project), result.schedule
    starts, finishes = {row.job: row.start for row in schedule}, {row.job: row.finish for row in schedule}
    first, last = (
        {row.job: getattr(row, name) or datetime.max for row in schedule} for name in ("start_date", "finish_date")
    )
    spans(rows, starts, finishes)
    spans(rows, first, last)
    cells: dict[str, dict[str, Cell]] = {
        name: {
            "start": round(starts[name], 6),
            "finish": round(finishes[name], 6),
            "start_date": None if first[name] == datetime.max else first[name],
            "finish_date": None if last[name] == datetime.max else last[name],
            "duration": round(finishes[name] - starts[name], 6),
        }
        for name in starts
    }
    variances = Variances(result.project)
    for name in cells if variances else ():
        for end, dates in (("start", first), ("finish", last)):
            moment, finish = None if dates[name] == datetime.max else dates[name], end == "finish"
            cells[name][f"baseline_{end}"] = variances.agreed(name, finish=finish)
            cells[name][f"{end}_variance"] = variances.of(name, moment, finish=finish)
    waits, places = waits_by_job(result.plan), priorities(result.plan)
    labels, taken, turns = result.project.resource_labels(), takes_over(result), dict[str, list[tuple[str, int]]]()
    for machine, queue in sequences(result).items():
        for turn, row in enumerate(queue, 1):
            turns.setdefault(row.job, []).append((labels[machine], turn))
    for row in schedule:
        own = turns.get(row.job, [])
        cells[row.job] |= {
            "criticality": round(row.criticality, 6),
            **{f"start_{name}": round(value, 6) for name, value in row.start_percentiles.items()},
            **{f"finish_{name}": round(value, 6) for name, value in row.finish_percentiles.items()},
            "finish_p80_date": row.finish_percentile_dates["p80"],
            "priority": places.get(row.job),
            "waits_for": ", ".join(waits.get(row.job, ())),
            "not_before": result.plan.not_before.get(row.job),
            "buffer": round(row.buffer, 6) or None,
            "machine": ", ".join(machine for machine, _ in own),
            "sequence": own[0][1] if len(own) == 1 else ", ".join(str(turn) for _, turn in own),
            "hand_overs": taken.get(row.job),
        }
    return cells


def _sheets(result: Result) -> list[Sheet]:
    told = [*key_figures(result), *(("Warning", without_flags(text)) for text in result.caveats)]
    tables = [milestone_table(result)._replace(title=MILESTONES), *plan_tables(result, for_storing=True)]
    return [Sheet(FORECAST, ["Forecast", answer(result)], told), *(table.sheet() for table in tables if table.columns)]
