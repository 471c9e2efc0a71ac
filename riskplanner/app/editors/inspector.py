"""The selected job's panel: its name and range, what holds it, its links and its progress."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.document.state import Cell, State
from riskplanner.app.editors.duration_editor import DurationEditor
from riskplanner.app.editors.job_columns import THREE_POINTS
from riskplanner.app.editors.job_holds import JobHolds
from riskplanner.app.editors.job_links import JobLinks
from riskplanner.app.editors.job_sheet import JobSheet
from riskplanner.app.editors.sheet import Entry
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page
from riskplanner.charts import theme
from riskplanner.charts.tooltips import plain_tooltip
from riskplanner.model.project import edits
from riskplanner.model.project.parts import Job
from riskplanner.model.time.calendars import ELAPSED
from riskplanner.model.uncertainty.distributions import Duration
from riskplanner.reports.wording import sentence

_PROGRESS = ("Actual start", "% done", "Remaining", "Actual finish", "Constraint")


class Inspector(Page):
    """Its fields are cells of the job table, and take the same text."""

    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        self._document, self._sheet = document, JobSheet(document.state)
        self._selected: str | None = None
        self._drawn: object = None
        self._title, self._unit = widgets.label(role="heading", wrap=True), widgets.heading()
        self._empty = widgets.label("Select a job to see and shape its duration.", "hint", wrap=True)
        self.fields = {column: QLineEdit() for column in ("Name", *_PROGRESS)}
        self.name, self.message = self.fields["Name"], widgets.label(role="error", wrap=True)
        self.name.setPlaceholderText("Name")
        self.name.setAccessibleName("Name of the job")
        self.duration, self.holds, self.links = DurationEditor(), JobHolds(document, runs), JobLinks(document)
        self._progress, self._form, content = QWidget(), QWidget(), widgets.panel("side")
        form = QFormLayout(self._progress)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(widgets.heading("Progress and dates"))
        for column, field in self.fields.items():
            field.editingFinished.connect(partial(self._enter, column))
            if field is not self.name:
                form.addRow(column, field)
                field.setToolTip(plain_tooltip(self._sheet.hint(column)))
        form.addRow(self.message)
        parts = (self._title, self.name, self._unit, self.duration, self.holds, self.links, self._progress)
        widgets.stack(self._form, *parts, gap=6)
        widgets.stack(content, self._empty, self._form, margin=10).addStretch()
        area = widgets.scrolling(content)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        widgets.stack(self, area)
        self.setMinimumWidth(240)
        self.duration.entered.connect(self._set_duration)
        document.selected.connect(self.invalidate)
        document.changed.connect(self.invalidate)

    def redraw(self) -> None:
        self._drawn = None
        super().redraw()

    def refresh(self) -> None:
        document, project = self._document, self._document.project
        if self._sheet.state is not document.state:
            self._sheet = JobSheet(document.state)
        row = self._sheet.places.get(document.selection or "")
        self._empty.setVisible(row is None)
        self._form.setVisible(row is not None)
        before, self._selected = self._selected, None if row is None else document.selection
        if row is None:
            return
        item = self._sheet.rows[row].item
        job = item if isinstance(item, Job) else None
        self._title.setText(f"{'Job' if job else 'Summary'} {item.id}")
        for part in (self._unit, self.duration):
            part.setVisible(job is not None)
        self._progress.setVisible(job is not None and project.start is not None)
        if job is not None and (job.id, job.duration, job.calendar, project.units) != self._drawn:
            self._drawn = (job.id, job.duration, job.calendar, project.units)
            self._unit.setText(f"Duration, in {'elapsed ' * (job.calendar == ELAPSED)}{project.unit}")
            self.duration.show_duration(job.duration, project.units)
        self._show_fields(row, is_other=before != item.id)
        self.links.show_links(self._sheet, item.id)

    def _show_fields(self, row: int, *, is_other: bool) -> None:
        sheet, causes = self._sheet, []
        for column, field in self.fields.items():
            draft = sheet.state.drafts.get(Cell("job", sheet.ids[row], column))
            text = draft.text if draft else sheet.text(row, column)
            cause = draft.cause if draft else sheet.doubt(row, column)
            if is_other or (text != field.text() and not field.isModified()):
                field.setText(text)
                field.setCursorPosition(0)
            ground = theme.ALARM_PALE if draft else theme.WARNING_PALE
            style = f"QLineEdit {{ background: {ground.name()}; }}" if cause else ""
            if style != field.styleSheet():
                field.setStyleSheet(style)
            causes += [sentence(cause)] if cause else []
        self.message.setText(" ".join(causes))

    def _enter(self, column: str) -> None:
        field, sheet = self.fields[column], JobSheet(self._document.state)
        if field.isModified() and self._selected and self._selected in sheet.places:
            field.setModified(False)
            entry = Entry(sheet.places[self._selected], column, field.text().strip())
            self._document.edit(f"edit {column.lower()}", sheet.filled([entry]))

    def _set_duration(self, duration: Duration) -> None:
        """This also mends the job's cells in the table, if they held drafts."""
        (project, drafts), job = self._document.state, self._selected or ""
        own = {Cell("job", job, column) for column in ("Duration", *THREE_POINTS)}
        changed = edits.change_jobs(project, {job}, lambda each: replace(each, duration=duration))
        self._document.edit("edit duration", State(changed, {cell: drafts[cell] for cell in drafts if cell not in own}))
