"""Recording progress up to a new status date, on the jobs that were due."""

from collections.abc import Iterable
from datetime import date, datetime

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QHBoxLayout, QLineEdit, QPushButton, QWidget

from riskplanner.app.tracking.progress_sheet import ProgressView, Workpad
from riskplanner.app.widgets import basic as widgets
from riskplanner.formats.notation.dates import moment_text, parse_moment
from riskplanner.model.project.baselines import Dates, own_finish
from riskplanner.model.project.progress import Outset, Recorder
from riskplanner.model.project.project import Project
from riskplanner.model.validation.errors import InputError
from riskplanner.reports import wording
from riskplanner.reports.updates import finish_moved


class ProgressDialog(QDialog):
    """`since` is the status date that the `sources` of planned dates are as of."""

    def __init__(self, project: Project, since: datetime | None, sources: dict[str, Dates], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Record progress")
        self._before, self._since, self._sources = replace(project, status_date=since), since, list(sources.values())
        self._finish = own_finish(self._before)
        self.draft = draft = Workpad(self)
        self.view, self.status, self.source = ProgressView(draft), QLineEdit(), QComboBox()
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
        self._hint.setMinimumWidth(1)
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
        self.status.setModified(False)
        self.draft.edit("set status date", replace(project, status_date=moment))
        self.message.setVisible(bool(self.draft.problems))
        return True

    def _list(self) -> None:
        draft, project, jobs = self.draft, self.draft.project, {job.id: job for job in self._before.jobs}
        draft.outset = outset = Outset(self._since, self._sources[self.source.currentIndex()], jobs, draft.standing)
        touched = {job.id for job in project.jobs if job != jobs[job.id]} | {cell.id for cell in draft.state.drafts}
        due = outset.due(project.status_date or datetime.min)
        draft.listed = frozenset(touched | (outset.due(datetime.max) if self.everything.isChecked() else due))
        self.view.cells.follow()
        if self.view.currentIndex().row() not in range(len(draft.listed)):
            self.view.go_home()
        if project.status_date and not self.status.isModified():  # as after an undo
            self.status.setText(moment_text(project.status_date, finish=True))
        self.message.setText(" ".join(wording.sentence(each.text) for each in draft.problems))
        self.message.setVisible(bool(self.message.text()))
        told = f"{len(due & touched):,} of {wording.counted(len(due), 'job')} due updated"
        rest = "; the others' work goes on after the status date" * bool(due - touched)
        self.summary.setText(f"{told if due else 'No job was due'}{rest}. {finish_moved(self._finish, project)}")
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
