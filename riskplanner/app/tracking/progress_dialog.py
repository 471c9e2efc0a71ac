"""Recording progress up to a new status date, on the jobs that were due."""

from collections.abc import Iterable
from datetime import date, datetime
from functools import cached_property
from typing import ClassVar

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QHBoxLayout, QHeaderView, QLineEdit, QPushButton, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.document.state import State
from riskplanner.app.editors.job_sheet import JobSheet
from riskplanner.app.editors.sheet_view import SheetView
from riskplanner.app.widgets import basic as widgets
from riskplanner.formats.notation.dates import moment_text, parse_moment
from riskplanner.model.project.baselines import Dates
from riskplanner.model.project.outline import Row
from riskplanner.model.project.parts import Job, Summary
from riskplanner.model.project.progress import Outset, Recorder
from riskplanner.model.project.project import Project
from riskplanner.model.validation.errors import InputError
from riskplanner.reports import wording
from riskplanner.reports.updates import finish_moved

_PLANNED, _TYPED = ("Planned start", "Planned finish"), ("% done", "Remaining", "Actual start", "Actual finish")
_WIDEST = {"ID": "A10000", "Actual start": "2028-08-28 08:00", "Actual finish": "2028-08-28 08:00"}


class _Draft(Document):
    """The project while its progress is typed, with an undo history of its own."""

    outset = Outset()
    listed = frozenset[str]()


class _ProgressSheet(JobSheet):
    """The job table's own cells, in the order of the planned starts."""

    main_column: ClassVar[str] = _TYPED[0]
    headers: ClassVar = {title.casefold(): title for title in _TYPED}

    def following(self, document: Document) -> "_ProgressSheet":
        assert isinstance(document, _Draft)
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
        return "As planned before this update." if column in _PLANNED else super().hint(column)

    def is_editable(self, row: int, column: str) -> bool:
        return row < len(self.rows) and column in _TYPED

    def text_of(self, item: Job | Summary, column: str) -> str:
        if column in _PLANNED:
            return wording.date_text(self.state.project, self.outset.planned[item.id][_PLANNED.index(column)])
        return self._names[item.id] if column == "Name" else super().text_of(item, column)

    def without(self, rows: Iterable[int]) -> State:
        """The jobs stay, as they were before this update."""
        project, ids = self.state.project, {self.ids[row] for row in rows}
        jobs = tuple(self.outset.jobs[job.id] if job.id in ids else job for job in project.jobs)
        drafts = {cell: draft for cell, draft in self.state.drafts.items() if cell.id not in ids}
        return State(replace(project, jobs=jobs), drafts)


class _ProgressView(SheetView):
    """It has no row to add a job in."""

    def __init__(self, draft: _Draft) -> None:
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


class ProgressDialog(QDialog):
    """`since` is the status date that the `sources` of planned dates are as of."""

    def __init__(self, project: Project, since: datetime | None, sources: dict[str, Dates], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Record progress")
        self._before, self._since, self._sources = replace(project, status_date=since), since, list(sources.values())
        self.draft = draft = _Draft(self)
        self.view, self.status, self.source = _ProgressView(draft), QLineEdit(), QComboBox()
        self.everything, self.source_label = QCheckBox("Also jobs that were &not due"), widgets.label("Planned dates")
        self.selected, self.others = QPushButton("Selected as s&cheduled"), QPushButton("All &others as scheduled")
        self.selected.setToolTip("The selected jobs have gone as planned, up to the status date")
        self.others.setToolTip("The jobs that you have not touched have gone as planned, up to the status date")
        self.summary, self.message = widgets.label(wrap=True), widgets.label(role="error", wrap=True)
        self._hint, self._buttons = widgets.label(role="hint"), widgets.dialog_buttons(self, "Record")
        self.status.setFixedWidth(140)
        self.source.addItems(list(sources))
        self._put_together()

        moved = project.status_date if project.status_date != since else None
        self.status.setText(moment_text(moved, finish=True) or str(self._usual_date()))
        draft.open(project, None)
        self._set_status()
        draft.history.clear()
        self.status.editingFinished.connect(self._set_status)
        self.status.returnPressed.connect(self.view.setFocus)
        self.source.currentIndexChanged.connect(self._list)
        self.everything.toggled.connect(self._list)
        self.selected.clicked.connect(lambda: self._as_scheduled(self.view.selected_rows()))
        self.others.clicked.connect(lambda: self._as_scheduled(self._untouched()))
        self.view.selectionModel().currentChanged.connect(self._show_hint)
        self.view.paste_refused.connect(self.message.setText)
        self.finished.connect(draft.inquiries.shut_down)
        draft.changed.connect(self._list)
        self._list()
        self.view.fit()
        self.status.selectAll()
        self.status.setFocus()

    def _put_together(self) -> None:
        top, bottom, title = QHBoxLayout(), QHBoxLayout(), widgets.label("&Status date")
        title.setBuddy(self.status)
        self.source_label.setBuddy(self.source)
        for part in (title, self.status, self.source_label, self.source, widgets.spacer(), self.everything):
            top.addWidget(part)
        for part in (self.source_label, self.source):
            part.setVisible(self.source.count() > 1)
        for part in (self.selected, self.others, self._buttons):
            bottom.addWidget(part)
        layout = widgets.stack(self, self.view, self._hint, self.message, self.summary, margin=12, gap=6)
        layout.insertLayout(0, top)
        layout.addLayout(bottom)
        self.setTabOrder(self.status, self.view)
        widgets.action(self, "Undo", self.draft.history.undo, keys=QKeySequence.StandardKey.Undo)
        widgets.action(self, "Redo", self.draft.history.redo, keys="Ctrl+Y")
        widgets.action(self, "Record", self.accept, keys="Ctrl+Return")
        widgets.fit(self, 1200, 620)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter ends a cell or the date, and never the dialog."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def accept(self) -> None:
        widgets.finish_typing()
        if self._set_status() and not self.draft.state.drafts:
            super().accept()

    def reject(self) -> None:
        widgets.finish_typing()
        is_touched = self.draft.project.jobs != self._before.jobs
        if not is_touched or widgets.choose(self, "Discard the progress that you have typed?", "Discard") == 0:
            super().reject()

    def _usual_date(self) -> date:
        """Today if the work is under way, or else a month on."""
        first = self._since.date() if self._since else self._before.start or date.today()
        last = max((end.date() for _, end in self._sources[0].values()), default=first)
        months = 12 * first.year + first.month
        later = date(months // 12, months % 12 + 1, min(first.day, 28))
        return date.today() if first < date.today() <= last else later

    def _set_status(self) -> bool:
        project = self.draft.project
        try:
            moment = parse_moment(self.status.text(), finish=True)
            if project.start and moment.date() < project.start:
                raise InputError(f"{moment:%Y-%m-%d} is before the project's start, {project.start}")
        except InputError as error:
            self.message.setText(wording.sentence(f"status date: {error}"))
            self.message.show()
            return False
        self.draft.edit("set status date", replace(project, status_date=moment))
        self._list()
        return True

    def _list(self) -> None:
        draft, project, jobs = self.draft, self.draft.project, {job.id: job for job in self._before.jobs}
        draft.outset = outset = Outset(self._since, self._sources[self.source.currentIndex()], jobs)
        touched = {job.id for job in project.jobs if job != jobs[job.id]} | {cell.id for cell in draft.state.drafts}
        due = outset.due(project.status_date or datetime.min)
        draft.listed = frozenset(touched | (outset.due(datetime.max) if self.everything.isChecked() else due))
        self.view.cells.follow()
        if self.view.currentIndex().row() not in range(len(draft.listed)):
            self.view.move_to(0, self.view.cells.titles.index(_TYPED[0]))
        if project.status_date and not self.status.hasFocus():
            self.status.setText(moment_text(project.status_date, finish=True))
        self.message.setText(
            " ".join(wording.sentence(each.text) for each in draft.problems if each.cell in draft.state.drafts)
        )
        self.message.setVisible(bool(self.message.text()))
        told = f"{len(due & touched):,} of {wording.counted(len(due), 'job')} due updated"
        rest = "; the others' work goes on after the status date" * bool(due - touched)
        self.summary.setText(f"{told if due else 'No job was due'}{rest}. {finish_moved(self._before, project)}")
        self.others.setEnabled(bool(due - touched))
        self._show_hint()

    def _show_hint(self) -> None:
        cells = self.view.cells
        self._hint.setText(cells.sheet.hint(cells.titles[max(self.view.currentIndex().column(), 0)]))

    def _untouched(self) -> list[int]:
        sheet, before = self.view.cells.sheet, self.draft.outset.jobs
        same = {job.id for job in self.draft.project.jobs if job == before[job.id]}
        return [row for row, name in enumerate(sheet.ids) if name in same]

    def _as_scheduled(self, rows: Iterable[int]) -> None:
        ids = {self.view.cells.sheet.ids[row] for row in rows}
        self.draft.edit("update as scheduled", Recorder(self.draft.project, self.draft.outset).as_scheduled(ids))
        self.view.setFocus()
