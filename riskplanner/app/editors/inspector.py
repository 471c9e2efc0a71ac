"""The selected job's name and duration, beside the job table and the network."""

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.document.state import Cell, State
from riskplanner.app.editors.duration_editor import DurationEditor
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.model.project import edits
from riskplanner.model.project.parts import Job
from riskplanner.model.time.calendars import ELAPSED
from riskplanner.model.uncertainty.distributions import Duration


class Inspector(QWidget):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        widgets.styled(self, "side")
        self._document = document
        self._shown: Job | None = None
        self._title, self._unit = widgets.label(role="heading", wrap=True), widgets.label(role="hint")
        self._empty = widgets.label("Select a job to see and shape its duration.", "hint", wrap=True)
        self.name, self.duration, self._form = QLineEdit(placeholderText="Name"), DurationEditor(), QWidget()
        self.name.setAccessibleName("Name of the job")
        widgets.stack(self._form, self._title, self.name, self._unit, self.duration, gap=8)
        widgets.stack(self, self._empty, self._form, margin=12).addStretch()
        self.setMinimumWidth(240)
        self.name.editingFinished.connect(self._rename)
        self.duration.entered.connect(self._set_duration)
        document.selected.connect(self._refresh)
        document.changed.connect(self._refresh)
        self._refresh()

    def redraw(self) -> None:
        self._shown = None
        self._refresh()

    def _refresh(self) -> None:
        job, units = self._document.selected_job, self._document.project.units
        self._unit.setText(f"Duration, in {'elapsed ' * (job is not None and job.calendar == ELAPSED)}{units.name}")
        before, self._shown = self._shown, job
        self._empty.setVisible(job is None)
        self._form.setVisible(job is not None)
        if job is not None and job != before:
            self._title.setText(f"Job {job.id}")
            self.name.setText(job.name)
            self.name.setCursorPosition(0)
            self.duration.show_duration(job.duration, units)

    def _rename(self) -> None:
        if self._shown is not None and self.name.isModified():
            self._change("Name", replace(self._shown, name=self.name.text().strip()))

    def _set_duration(self, duration: Duration) -> None:
        if self._shown is not None:
            self._change("Duration", replace(self._shown, duration=duration))

    def _change(self, column: str, job: Job) -> None:
        """This also mends the job's cell in the table, if that held a draft."""
        project, drafts = self._document.state
        kept = {cell: draft for cell, draft in drafts.items() if cell != Cell("job", job.id, column)}
        self._document.edit(f"edit {column.lower()}", State(edits.change_jobs(project, {job.id}, lambda _: job), kept))
