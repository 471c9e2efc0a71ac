"""The table in which a period's progress is typed."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import ClassVar

from msgspec.structs import replace
from PySide6.QtWidgets import QHeaderView

from riskplanner.app.document.document import Document
from riskplanner.app.document.state import State, problems
from riskplanner.app.editors.job_sheet import JobSheet
from riskplanner.app.editors.sheet import Entry
from riskplanner.app.editors.sheet_view import SheetView
from riskplanner.model.project import edits
from riskplanner.model.project.outline import Row
from riskplanner.model.project.parts import Job, Summary
from riskplanner.model.project.progress import Outset
from riskplanner.model.project.project import Project
from riskplanner.reports import wording

_PLANNED, _TYPED = ("Planned start", "Planned finish"), ("% done", "Remaining", "Actual start", "Actual finish")
_WIDEST = {"ID": "A10000", "Actual start": "2028-08-28 08:00", "Actual finish": "2028-08-28 08:00"}
# A code that marks a job as known not to have moved. Being part of the state, it follows undo.
_STANDING = "\0standing"


class Workpad(Document):
    """The project while its progress is typed, with an undo history of its own."""

    outset = Outset()
    listed = frozenset[str]()

    def show_state(self, state: State) -> None:
        """It needs no early dates or filter."""
        self.state = state
        self.problems = list(islice(problems(state), len(state.drafts)))
        self.changed.emit()

    @property
    def standing(self) -> frozenset[str]:
        return frozenset(job.id for job in self.project.jobs if _STANDING in job.codes)

    @property
    def recorded(self) -> Project:
        return edits.change_jobs(self.project, self.standing, _unmarked)


def _unmarked(job: Job) -> Job:
    return replace(job, codes={name: value for name, value in job.codes.items() if name != _STANDING})


class _ProgressSheet(JobSheet):
    """The job table's own cells, in the order of the planned starts."""

    main_column: ClassVar[str] = _TYPED[0]
    headers: ClassVar = {title.casefold(): title for title in _TYPED}

    def following(self, document: Document) -> "_ProgressSheet":
        assert isinstance(document, Workpad)
        sheet = _ProgressSheet(document.state, shown=document.listed)
        sheet.outset = document.outset
        return sheet

    @cached_property
    def titles(self) -> list[str]:
        return ["ID", "Name", "Duration", *_PLANNED, *_TYPED]

    @cached_property
    def rows(self) -> list[Row]:
        planned, shown = self.outset.planned, self._shown or ()
        return sorted((row for row in self.outline if row.item.id in shown), key=lambda row: planned[row.item.id])

    @cached_property
    def _names(self) -> dict[str, str]:
        return wording.distinct_names(self.state.project)

    def hint(self, column: str) -> str:
        if column == _TYPED[0]:
            return "100 finishes the job, and fills in its dates. In an empty cell, 0 says that it has not started."
        return "As planned before this update." if column in _PLANNED else super().hint(column)

    def is_editable(self, row: int, column: str) -> bool:
        return row < len(self.rows) and column in _TYPED

    def text_of(self, item: Job | Summary, column: str) -> str:
        if column in _PLANNED:
            return wording.date_text(self.state.project, self.outset.planned[item.id][_PLANNED.index(column)])
        if column == _TYPED[0] and isinstance(item, Job) and _STANDING in item.codes and not item.actual_start:
            return "0"
        return self._names[item.id] if column == "Name" else super().text_of(item, column)

    def filled(self, entries: Sequence[Entry]) -> State:
        """An entry that leaves a job as it was says that it has not moved."""
        project, drafts = super().filled(entries)
        typed = {self.ids[row] for row, _, text in entries if text.strip()} - {cell.id for cell in drafts}

        def marked(job: Job) -> Job:
            job = _unmarked(job)
            is_standing = job.id in typed and job == self.outset.jobs[job.id]
            return replace(job, codes=job.codes | {_STANDING: "yes"}) if is_standing else job

        return State(edits.change_jobs(project, {self.ids[row] for row, _, _ in entries}, marked), drafts)

    def without(self, rows: Iterable[int]) -> State:
        """The jobs stay, as they were before this update."""
        project, ids = self.state.project, {self.ids[row] for row in rows}
        jobs = tuple(self.outset.jobs[job.id] if job.id in ids else job for job in project.jobs)
        drafts = {cell: draft for cell, draft in self.state.drafts.items() if cell.id not in ids}
        return State(replace(project, jobs=jobs), drafts)


class ProgressView(SheetView):
    """It has no row to add a job in."""

    def __init__(self, draft: Workpad) -> None:
        super().__init__(draft, _ProgressSheet, [])
        self.remove_action.setText("Take &back this update")
        self.verticalHeader().hide()
        self.setAccessibleName("Jobs to update")
        header = self.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self._hidden = 0
        self.cells.dataChanged.connect(self._hide_last_row)

    def move_to(self, row: int, column: int) -> None:
        super().move_to(min(row, max(len(self.cells.sheet.ids) - 1, 0)), column)

    def go_home(self) -> None:
        self.move_to(0, self.cells.titles.index(_TYPED[0]))

    def fit(self) -> None:
        """Names get what is left."""
        cells, width = self.cells, self.fontMetrics().horizontalAdvance
        for column, title in enumerate(cells.titles):
            texts = (cells.sheet.heading(title), _WIDEST.get(title, ""), cells.text(0, column) + "0")
            self.setColumnWidth(column, min(max(map(width, texts)) + 20, 170))

    def _hide_last_row(self) -> None:
        self.setRowHidden(self._hidden, False)
        self._hidden = len(self.cells.sheet.ids)
        self.setRowHidden(self._hidden, True)
