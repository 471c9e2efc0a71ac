"""What a plan means for the resources and the maximum lags, as tables for the window and the exports."""

from datetime import datetime

from riskplanner.formats.notation.jobs import link_ending, number_text
from riskplanner.formats.task_lists.extras import HAND_OVERS, HOLDS, MAX_LAGS, SEQUENCES
from riskplanner.model.project.routings import has_only_routings, machines_of, orders_of
from riskplanner.model.results.plans import Flow, PartialOrder
from riskplanner.model.results.result import Result, ScheduledJob
from riskplanner.reports import wording
from riskplanner.reports.table import Figure, Table, tabulate


def sequences(result: Result) -> dict[str, list[ScheduledJob]]:
    """By machine, its jobs as they are planned to start."""
    project = result.project
    queues: dict[str, list[ScheduledJob]] = {machine.id: [] for machine in machines_of(project)}
    timed = project.timed_jobs() if queues else set()
    rows = sorted(zip(result.schedule, project.jobs, strict=True), key=lambda pair: (pair[0].start, pair[0].finish))
    for row, job in rows:
        for resource, units in job.demands.items():
            if units and resource in queues and job.id in timed:
                queues[resource].append(row)
    return queues


def flows(result: Result) -> list[Flow]:
    """Those between jobs. A plan that is a list fixes none, and one from a file may name what is not there."""
    jobs, resources = result.project.positions(), result.project.resource_labels()
    given = result.plan.flows if isinstance(result.plan, PartialOrder) else ()
    return [flow for flow in given if flow.giver in jobs and flow.taker in jobs and flow.resource in resources]


def takes_over(result: Result) -> dict[str, str]:
    """By job, like `2 Crew from 5, 1 Crane from 3`."""
    labels, texts = result.project.resource_labels(), dict[str, list[str]]()
    for flow in flows(result):
        texts.setdefault(flow.taker, []).append(
            f"{number_text(flow.units, 4)} {labels[flow.resource]} from {flow.giver}"
        )
    return {job: ", ".join(own) for job, own in texts.items()}


def plan_tables(result: Result, *, for_storing: bool = False) -> list[Table]:
    """Those that have rows. Only a shop has machines, but a workbook's sheets keep their names."""
    on_machines = for_storing or has_only_routings(result.project)
    tables = _sequences(result, "machine" if on_machines else "resource"), _hand_overs(result), _max_lags(result)
    return [table for table in (*tables, _holds(result)) if table.columns]


def _time(result: Result, time: float, date: datetime | None) -> Figure:
    return Figure(wording.when(result.project, time, date), date or time)


def _names(result: Result) -> dict[str | None, str]:
    return {job.id: f"{job.id} {job.name}".strip() for job in result.project.jobs}


def _sequences(result: Result, word: str) -> Table:
    fixed = isinstance(result.plan, PartialOrder)
    hint = f"Each {word} takes its jobs in this sequence" + (
        ", whatever the durations." if fixed else " if all goes to plan. Under this kind of plan, delays may change it."
    )
    queues, labels, names = sequences(result), result.project.resource_labels(), _names(result)
    orders = orders_of(result.project) if queues and word == "machine" else []
    order_of = {job.id: order.label for order in orders for job in order.jobs} if 1 < len(orders) < len(names) else {}
    header = [word.capitalize(), "Turn", *["Order"] * bool(order_of), "Job", "Start", "Finish"]
    turns = [(machine, turn, row) for machine, queue in queues.items() for turn, row in enumerate(queue, 1)]
    rows: list[list[str | Figure]] = [
        [
            labels[machine],
            Figure(str(turn), turn),
            *([order_of[row.job]] if order_of else []),
            names[row.job],
            _time(result, row.start, row.start_date),
            _time(result, row.finish, row.finish_date),
        ]
        for machine, turn, row in turns
    ]
    return tabulate(
        SEQUENCES if word == "machine" else "Resource sequences", header, rows, hint, [row.job for _, _, row in turns]
    )


def _hand_overs(result: Result) -> Table:
    hint = "When a job finishes, it passes these units on. Whatever else a job needs, it takes from stock."
    labels, names, jobs = result.project.resource_labels(), _names(result), {row.job: row for row in result.schedule}
    passed = sorted(flows(result), key=lambda each: (labels[each.resource], jobs[each.taker].start))
    rows = [
        (
            labels[flow.resource],
            Figure(number_text(flow.units, 4), flow.units),
            names[flow.giver],
            names[flow.taker],
            _time(result, jobs[flow.taker].start, jobs[flow.taker].start_date),
        )
        for flow in passed
    ]
    header = ["Resource", "Units", "From", "To", "Planned for"]
    return tabulate(HAND_OVERS, header, rows, hint, [flow.taker for flow in passed])


def _holds(result: Result) -> Table:
    """Those from events. One until a time is among the job's own dates."""
    hint = "Each job starts no sooner than this, however early or late the other job turns out."
    project, names, jobs = result.project, _names(result), {row.job: row for row in result.schedule}
    started = {job.id for job in project.jobs if job.actual_start}
    arcs = [arc for arc in (result.plan.lagged_arcs if result.plan else ()) if arc.successor not in started]
    arcs.sort(key=lambda arc: jobs[arc.successor].start)
    rows = [
        (
            names[arc.successor],
            Figure(wording.length(project, arc.lag), arc.lag),
            f"the {'start' if arc.type == 'SS' else 'finish'} of {names[arc.predecessor]}",
            _time(result, jobs[arc.successor].start, jobs[arc.successor].start_date),
        )
        for arc in arcs
    ]
    return tabulate(HOLDS, ["Job", "Waits", "After", "Planned for"], rows, hint, [arc.successor for arc in arcs])


def _max_lags(result: Result) -> Table:
    hint = "Broken is the share of scenarios in which the wait is too long. The limit is as planned."
    names, units = _names(result), result.project.units
    rows: list[list[str | Figure]] = [
        [
            names[lag.link.predecessor],
            names[lag.link.successor],
            link_ending(lag.link, units).strip(),
            _time(result, lag.limit, lag.limit_date),
            Figure(wording.share(lag.broken), lag.broken),
        ]
        for lag in result.max_lags
    ]
    header = ["From", "To", "Lag", "Limit", "Broken"]
    return tabulate(MAX_LAGS, header, rows, hint, [lag.link.successor for lag in result.max_lags])
