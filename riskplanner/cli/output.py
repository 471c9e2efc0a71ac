"""What the commands print and write."""

import io
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal

from rich.console import Console
from rich.table import Table
from rich.text import Text

from riskplanner.cli.flags import Exports, Judging
from riskplanner.formats import jsontext, wording
from riskplanner.formats.files import check_writable
from riskplanner.formats.result_json import result_data
from riskplanner.model.errors import InputError
from riskplanner.model.plans import DESCRIPTIONS
from riskplanner.model.result import Result
from riskplanner.study.exporting import write_schedule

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


def print_table(rows: Sequence[Sequence[str]], *, header: bool = True, right: Sequence[int] = ()) -> None:
    """Nothing is wrapped or cut when the output goes to a file or a pipe."""
    table = Table(box=None, show_header=header, pad_edge=False)
    for number, title in enumerate(rows[0]):
        table.add_column(Text(title), justify="right" if number in right else "left", overflow="fold")
    for row in rows[header:]:
        table.add_row(*map(Text, row))
    text = io.StringIO()
    Console(file=text, width=Console().width if sys.stdout.isatty() else 10_000).print(table)
    say("\n".join(line.rstrip() for line in text.getvalue().splitlines()))


def check_outputs(inputs: Sequence[Path], judging: Judging, exports: Iterable[Path | None] = ()) -> None:
    """Before the search, so that none is wasted."""
    taken = [path.resolve() for path in inputs]
    for path in filter(None, (judging.csv, judging.pdf, *exports)):
        if path.resolve() in taken:
            raise InputError(f"{path}: writing there would replace another file of this command")
        check_writable(path)
        taken.append(path.resolve())
    if judging.pdf:
        from riskplanner.charts.application import start_qt

        start_qt(window=False)


def write_pdf(groups: Sequence[tuple[int, Sequence[Labelled]]], path: Path, paper: Literal["a4", "letter"]) -> None:
    """Each group is one project's runs, after the place of the one to show in full."""
    from riskplanner.charts import theme
    from riskplanner.charts.plots import Series
    from riskplanner.charts.report import write_report

    subjects = []
    for main, runs in groups:
        series = [Series(label, theme.run_colour(number), result) for number, (label, result) in enumerate(runs)]
        subjects.append((series[main], series))
    write_report(subjects, path, paper)


def deliver(result: Result, judging: Judging, exports: Exports, proof: str = "") -> None:
    """The result is printed first, so that a file that cannot be written does not lose it."""
    if judging.as_json:
        print_json(result_data(result))
    else:
        _print_summary(result, proof)
    if result.plan is None:
        return
    for ending, path in ((".csv", judging.csv), (".xlsx", exports.xlsx), (".xml", exports.xml)):
        for note in write_schedule(result, path, ending) if path else ():
            print(f"riskplanner: {path}: {note}", file=sys.stderr)
    if judging.pdf:
        write_pdf([(0, [(result.solver or "plan", result)])], judging.pdf, judging.paper)


def _print_summary(result: Result, proof: str) -> None:
    say(wording.answer(result))
    if result.plan is not None and result.makespan is not None:
        origin = f"by {result.solver} in {result.seconds:.1f} s, {result.status}" if result.solver else "as given"
        rows = [
            *wording.key_figures(result),
            ("Plan", f"{DESCRIPTIONS[result.plan.kind][0]}, {origin}"),
            ("Scenarios", f"{result.makespan.scenarios:,}, seed {result.seed}"),
        ]
        say()
        print_table(rows, header=False)
    for note in filter(None, (proof, *result.notes)):
        say(f"Note: {note}")
