"""A task list beside the project that it gives, for the window's mapping step."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import islice
from typing import NamedTuple

from riskplanner.formats import projects
from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.assembly import assemble
from riskplanner.formats.planners.source import Imported
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.task_lists.doubts import Question
from riskplanner.formats.task_lists.reading import Reader
from riskplanner.model.project.outline import outline
from riskplanner.model.project.parts import Job
from riskplanner.model.project.project import Project
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.validation.errors import InputError
from riskplanner.reports import caveats, wording
from riskplanner.reports.import_report import dates_verdict

RESULT_TITLES = ("ID", "Name", "Duration", "Predecessors", "Start", "Finish")
_SHOWN_ROWS, _SHOWN_GUESSES = 60, 3


class Preview(NamedTuple):
    """`verdict` sums the result up, or says why there is none. `fields` are by column, from 0.

    `rows` and `jobs` are the first of the list and of the result. `guesses` change it, and are not among `questions`.
    """

    verdict: str
    sheets: Sequence[str] = ()
    headers: Sequence[str] = ()
    rows: Mapping[int, list[str]] = {}
    fields: Mapping[int, str] = {}
    questions: Sequence[Question] = ()
    guesses: Sequence[str] = ()
    jobs: Sequence[Sequence[str]] = ()
    imported: Imported | None = None


def preview(data: bytes, name: str, options: ReadingOptions) -> Preview:
    notes = Notes()
    tables = projects.task_list_tables(data, options, notes)
    shown = Preview("", [table.name for table in tables if table.rows])
    try:
        reader = Reader(tables, options, notes)
    except InputError as error:
        return shown._replace(verdict=str(error))
    try:
        imported = projects.completed(assemble(reader.source(), projects.TASK_LIST, notes), name, options)
        jobs, finish = _result(imported.project)
        verdict = ". ".join(
            filter(None, (f"{wording.size(imported.project)}; {finish}", dates_verdict(imported).capitalize()))
        )
        subjects = tuple(question.subject for question in reader.questions.asked)
        others = tuple(note for note in imported.notes if not note.text.startswith(subjects))
        guesses = caveats.guesses(imported._replace(notes=others))
        shown = shown._replace(verdict=verdict, jobs=jobs, guesses=guesses[:_SHOWN_GUESSES], imported=imported)
    except InputError as error:
        shown = shown._replace(verdict=str(error))
    layout = reader.roles.layout
    return shown._replace(
        headers=layout.headers,
        rows=dict(islice(layout.rows.items(), _SHOWN_ROWS)),
        fields={column.index: field for field, columns in reader.roles.columns.items() for column in columns},
        questions=reader.questions.asked,
    )


def _result(project: Project) -> tuple[list[list[str]], str]:
    """Its first rows, and when it ends."""
    network = network_of(project)
    starts, finishes, _ = network.early_times()
    dates = network.all_dates(starts, finishes)

    def when(time: float, date: datetime | None) -> str:
        return f"{date:%a} {date.day} {date:%b %Y}" if date else notation.number_text(time, 6)

    places = {job.id: place for place, job in enumerate(project.jobs)}
    incoming, ids, rows = project.incoming(), project.ids(), []
    for item, level, _ in outline(project)[:_SHOWN_ROWS]:
        cells = [
            item.id,
            "    " * level + item.name,
            "",
            notation.links_text(incoming.get(item.id, ()), ids, project.units),
        ]
        if isinstance(item, Job):
            place = places[item.id]
            cells[2] = (
                f"{notation.duration_text(item.duration, 6)} {project.unit[0] if project.unit != 'minutes' else 'min'}"
            )
            cells += [when(starts[place], dates[place][0]), when(finishes[place], dates[place][1])]
        rows.append(cells)
    last = max(range(len(finishes)), key=finishes.__getitem__, default=None)
    if last is None:
        return rows, "nothing to do"
    end = when(finishes[last], dates[last][1])
    return rows, f"the last job finishes on {end}" if dates[last][
        1
    ] else f"the last job finishes after {end} {project.unit}"
