"""What the commands print and write."""

import io
import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from riskplanner.cli.flags import Exports, Judging
from riskplanner.cli.opening import Opened, offer
from riskplanner.formats.io import jsontext
from riskplanner.formats.io.files import check_writable
from riskplanner.formats.io.overwriting import UsedFile, is_same_file, refuse_replacing
from riskplanner.formats.native.result_json import overload_data, result_data
from riskplanner.model.results.decisions import Decisions
from riskplanner.model.results.result import Result
from riskplanner.model.validation.errors import InputError
from riskplanner.model.validation.overloads import Overloads
from riskplanner.reports import overrun_texts, wording
from riskplanner.reports.answer import figures_table, steps_table
from riskplanner.reports.locks import locks_table
from riskplanner.reports.milestone_table import MOST_MILESTONES, milestone_table
from riskplanner.reports.plan_changes import changes_data, decisions_table, moves_table, offer_text
from riskplanner.reports.report_options import ReportOptions
from riskplanner.reports.table import Table
from riskplanner.study.exporting import write_schedule

_MOST_MOVES = 5
#: A run's label, and its result.
Labelled = tuple[str, Result]


def say(text: str = "", end: str = "\n") -> None:
    """If the reader has left, as `head` does, the command goes on to write its files."""
    try:
        print(text, end=end, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def print_json(data: object) -> None:
    say(jsontext.dump(data, ascii_only=True), end="")


def print_table(table: Table) -> None:
    """Under its title and hint, if it has any. Nothing is wrapped or cut when the output goes to a file or a pipe."""
    if table.title:
        say(". ".join(filter(None, (table.title, table.hint))))
    grid = Grid(box=None, show_header=any(table.header), pad_edge=False)
    for column in table.columns:
        grid.add_column(Text(column.title), justify="right" if column.values else "left", overflow="fold")
    for row in table.rows:
        grid.add_row(*map(Text, row))
    text = io.StringIO()
    Console(file=text, width=Console().width if sys.stdout.isatty() else 10_000).print(grid)
    say("\n".join(line.rstrip() for line in text.getvalue().splitlines()))


def check_outputs(
    inputs: Sequence[UsedFile], judging: Judging, exports: Iterable[Path | None] = (), keep: Path | None = None
) -> None:
    """Before the search, so that none is wasted. `keep` is where the project is saved."""
    outputs = [UsedFile(path) for path in (judging.csv, judging.pdf, *exports) if path]
    outputs += [UsedFile(keep, native=True)] if keep else []
    for number, each in enumerate(outputs):
        refuse_replacing(each, inputs)
        if any(is_same_file(each.path, other.path) for other in outputs[:number]):
            raise InputError(f"{each.path}: writing there would replace another output of this command")
        check_writable(each.path)
    if judging.pdf:
        from riskplanner.charts.application import start_qt

        start_qt(window=False)


def write_pdf(groups: Sequence[tuple[int, Sequence[Labelled]]], path: Path, options: ReportOptions) -> None:
    """Each group is one project's runs, after the place of the one to show in full."""
    from riskplanner.charts import theme
    from riskplanner.charts.pdf.report import write_report
    from riskplanner.charts.plots.base import Series

    subjects = []
    for main, runs in groups:
        series = [Series(label, theme.run_colour(number), result) for number, (label, result) in enumerate(runs)]
        subjects.append((series[main], series))
    for note in write_report(subjects, path, options):
        print(f"riskplanner: {path}: {note}", file=sys.stderr)


def warn(opened: Opened, overloads: Overloads, *, as_json: bool, named: bool = False) -> None:
    """After the answer, or beside JSON on standard error."""
    lines = [f"Warning: {text}" for text in opened.warnings(overloads)] + offer(overloads)
    if as_json:
        sys.stderr.writelines(f"riskplanner: {opened.file.path}: {line}\n" for line in lines)
    elif lines:
        say("\n".join([f"{opened.file.path}:" * named, *lines]))


def answer_data(opened: Opened, result: Result) -> dict[str, object]:
    overloads = opened.overloads_under(result)
    return {**result_data(result), "warnings": opened.warnings(overloads), "overloads": overload_data(overloads)}


def for_report(opened: Opened, result: Result) -> Result:
    return replace(result, caveats=tuple(opened.warnings(opened.overloads_under(result))))


def deliver(
    opened: Opened, result: Result, judging: Judging, exports: Exports, report: ReportOptions, proof: str = ""
) -> None:
    """The result is printed first, so that a file that cannot be written does not lose it."""
    from riskplanner.study.decisions import find_decisions  # which needs numba

    decisions = find_decisions(result)
    if judging.as_json:
        print_json(answer_data(opened, result) | {"changes": result.plan and changes_data(result, decisions)})
    else:
        _print_summary(result, decisions, proof, details=exports.details)
    warn(opened, opened.overloads_under(result), as_json=judging.as_json)
    result = for_report(opened, result)
    if result.plan is None:
        return
    for ending, path in ((".csv", judging.csv), (".xlsx", exports.xlsx), (".xml", exports.xml)):
        for note in write_schedule(result, path, ending) if path else ():
            print(f"riskplanner: {path}: {note}", file=sys.stderr)
    if judging.pdf:
        write_pdf([(0, [(result.solver or "plan", result)])], judging.pdf, report)


def print_tables(*tables: Table) -> None:
    """Those that have rows, each after an empty line."""
    for table in tables:
        if table.columns:
            say()
            print_table(table)


def _print_summary(result: Result, decisions: Decisions, proof: str, *, details: bool) -> None:
    say(wording.answer(result))
    milestones = milestone_table(result, None if details else MOST_MILESTONES)
    print_tables(steps_table(result), figures_table(result, details=details), milestones)
    print_tables(moves_table(result, None if details else _MOST_MOVES), decisions_table(result, decisions))
    if offered := offer_text(result.project, decisions):
        say(f"{offered} --json has that plan, as changes.few_changes.")
    print_tables(locks_table(result.project, result.locks))
    for note in filter(None, (proof * details, *result.notes, overrun_texts.note(result))):
        say(f"Note: {note}")
