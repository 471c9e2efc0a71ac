"""`drivers` and `weather`."""

from pathlib import Path
from typing import Annotated

import msgspec
import typer
from msgspec.structs import replace

from riskplanner.cli import flags, output
from riskplanner.formats.io.files import read_bytes, write_atomically
from riskplanner.formats.io.overwriting import UsedFile, refuse_replacing
from riskplanner.formats.io.spreadsheet import csv_bytes
from riskplanner.formats.native.result_json import read_plan
from riskplanner.formats.notation import risks as risk_notation
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.saving import save
from riskplanner.formats.weather_records import Record, profile
from riskplanner.model.project import edits
from riskplanner.model.validation.errors import InputError, located
from riskplanner.reports import assumptions, driver_texts, wording
from riskplanner.reports.answer import steps_table
from riskplanner.reports.driver_sheet import explanation_sheet, explanations
from riskplanner.reports.driving_path import path_table
from riskplanner.reports.milestone_table import milestone_table
from riskplanner.reports.table import Column, Table, tabulate
from riskplanner.study.request import DEFAULT_SCENARIOS

_MOST_BARS = 15


def drivers(
    file: flags.File,
    reading: flags.Reading,
    plan: flags.PlanFile = None,
    job: Annotated[
        str | None, typer.Option(help="The driving path to this job or summary, its odds, and what holds its start.")
    ] = None,
    start_months: Annotated[
        bool, typer.Option("--start-months", help="Also the finish for a start in each month.")
    ] = False,
    seed: flags.Seed = 0,
    scenarios: flags.Scenarios = DEFAULT_SCENARIOS,
    as_json: flags.Json = False,
    csv: Annotated[Path | None, typer.Option(help="Write all lists as one CSV file.")] = None,
) -> None:
    """Show what drives the finish, in days: jobs, risks, weather, resources, milestones and the driving path."""
    opened, given = reading.opened(file), read_plan(plan) if plan else None
    project = opened.project
    output.check_outputs([*opened.inputs, UsedFile(plan or file)], flags.Judging(csv=csv))
    opened.point_to_check()
    from riskplanner.study import drivers as analysis
    from riskplanner.study import replaying, seasons, simulating

    with located(file):
        result = simulating.simulate(project, given, scenarios=scenarios, seed=seed)
        part, found = replaying.part_of(result, job) if job else None, analysis.find_drivers(result)
        reasons = analysis.why_it_starts(result, job) if job in project.positions() else None
        months = seasons.by_start_month(project, given, seed=seed) if start_months else []
    lists = explanations(result, found, job)
    if as_json:
        finish = part and part.makespan and {f"p{each}": part.makespan.percentile(each) for each in (50, 80, 95)}
        by_month = [{**each._asdict(), "start": each.start.isoformat()} for each in months]
        output.print_json(
            {
                **lists,
                "together": found.gains.together,
                "scenarios": found.gains.scenarios,
                "finish": finish,
                "reasons": reasons and reasons._asdict(),
                "start_months": by_month or None,
            }
        )
    else:
        by_start = [(str(start), f"P50 {p50:.0f}, P80 {p80:.0f}") for start, p50, p80 in months]
        output.say(wording.answer(result))
        output.print_tables(
            steps_table(result),
            driver_texts.gain_tornado(found.gains, project, _MOST_BARS),
            driver_texts.resource_tornado(found.resources, project, _MOST_BARS),
            driver_texts.job_measures(found.jobs, project, _MOST_BARS),
            milestone_table(result),
            path_table(project, result.driving, job),
            driver_texts.reason_tornado(reasons, project, f"job {job}") if reasons else Table(),
            tabulate(f"The finish of {job}.", ("", ""), wording.key_figures(part, details=False) if part else []),
            tabulate("Calendar days to the finish, by start.", ("", ""), by_start),
        )
    output.warn(opened, opened.overloads_under(result), as_json=as_json)
    if csv:
        write_atomically(csv, csv_bytes(explanation_sheet(lists)))


def weather(
    record: Annotated[Path, typer.Argument(help="A table of dates and readings, as CSV or Excel.", metavar="RECORD")],
    limits: Annotated[str, typer.Argument(help="For working, as in 'wind < 10 and waves < 1.5'.", metavar="LIMITS")],
    name: Annotated[str, typer.Option(help="The weather's id.")] = "weather",
    replay: Annotated[bool, typer.Option("--replay", help="Keep the days themselves, and so the storms.")] = False,
    site: Annotated[str | None, typer.Option(help="The place, if the record has several.")] = None,
    hours: Annotated[
        tuple[int, int], typer.Option(metavar="FROM TO", help="Only readings from this hour to that one count.")
    ] = (0, 24),
    skip_gaps: Annotated[bool, typer.Option("--skip-gaps", help="Leave out days with missing readings.")] = False,
    date_order: flags.Order = None,
    into: Annotated[
        Path | None, typer.Option(help="Put it into this .riskplan file, in place of any of its name.")
    ] = None,
    jobs: Annotated[str | None, typer.Option(help="With --into: the jobs that have it, as in '3, 7..12'.")] = None,
    as_json: flags.Json = False,
) -> None:
    """Derive the chance of workable days from a weather record."""
    with located(record):
        table = Record(read_bytes(record), ReadingOptions(date_order=date_order))
        derived = profile(
            name, table.workable_days(table.limits(limits), site, hours), replay=replay, skip_gaps=skip_gaps
        )
    if into is not None:
        if into.suffix.lower() != ".riskplan":
            raise InputError(f"{into}: weather can be put only into a .riskplan file")
        opened = flags.Reading().opened(into)
        refuse_replacing(UsedFile(into, native=True), [UsedFile(record), opened.file])
        project = opened.project
        if not any(each.id == name for each in project.weather):
            project = replace(project, weather=(*project.weather, derived))
        with located(into):
            project = edits.change_weather(
                project, name, derived, None if jobs is None else risk_notation.parse_jobs(jobs, project)
            )
        save(project, into)
    if as_json:
        output.print_json(msgspec.to_builtins(derived))
    else:
        months = zip(assumptions.MONTHS, derived.monthly, strict=True)
        output.print_table(Table("", [Column(month, [wording.share(each)], [each]) for month, each in months]))
