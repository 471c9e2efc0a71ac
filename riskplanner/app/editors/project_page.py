"""The project's name, unit, deadline and dates."""

import re
from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtCore import QDate, QSignalBlocker, SignalInstance
from PySide6.QtWidgets import QCheckBox, QComboBox, QDateEdit, QFormLayout, QLineEdit, QSpinBox, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page
from riskplanner.formats.notation import dates as date_notation
from riskplanner.formats.notation import jobs as notation
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import Calendar
from riskplanner.model.time.dates import UNITS
from riskplanner.model.validation.errors import InputError
from riskplanner.reports import wording

_LAG_CALENDARS = {
    "successor": "The successor's calendar, as in MS Project",
    "predecessor": "The predecessor's calendar, as in Primavera",
    "project": "The project's calendar",
}


class ProjectPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.name, self.unit, self.lags = QLineEdit(placeholderText="Untitled project"), QComboBox(), QComboBox()
        self.unit.addItems(UNITS)
        for rule, title in _LAG_CALENDARS.items():
            self.lags.addItem(title, rule)
        self.deadline, self._deadline_note = QLineEdit(placeholderText="none"), widgets.label(role="hint", wrap=True)
        self.dated, self.start = QCheckBox("Use dates, starting on"), QDateEdit(date=QDate.currentDate())
        self.start.setCalendarPopup(True)
        self.start.setDisplayFormat("yyyy-MM-dd")
        self.start.setKeyboardTracking(False)
        self.status, self.day = QLineEdit(placeholderText="none"), QLineEdit()
        self.disrupted = QSpinBox(maximum=100_000)
        self.disrupted.setKeyboardTracking(False)
        self.message = widgets.label(role="error", wrap=True)

        body = QWidget(maximumWidth=720)
        form = QFormLayout(body, verticalSpacing=12, horizontalSpacing=18)
        form.addRow(widgets.label("Project", "heading"))
        form.addRow("Name", self.name)
        form.addRow("Durations are in", self.unit)
        form.addRow("Deadline", self.deadline)
        form.addRow("", self._deadline_note)
        form.addRow("Disrupted jobs", self.disrupted)
        note = widgets.label("So many of the jobs that have a disruption are lengthened in each scenario.", "hint")
        form.addRow("", note)
        self._form, self._of_disruptions = form, (self.disrupted, note)
        form.addRow(widgets.label("Dates", "heading"))
        self.start.setAccessibleName("Start date")
        form.addRow(self.dated, self.start)
        form.addRow("Status date", self.status)
        form.addRow(
            "", widgets.label("The last day that progress is known for. Remaining work begins after it.", "hint")
        )
        form.addRow("Hours in a day", self.day)
        form.addRow("Lags run on", self.lags)
        form.addRow(self.message)
        widgets.stack(self, body, margin=14).addStretch()

        self._on(self.name.editingFinished, "edit name", lambda old: replace(old, name=self.name.text().strip()))
        self._on(self.unit.activated, "change unit", lambda old: replace(old, unit=self.unit.currentText()))
        self._on(self.lags.activated, "change lags", lambda old: replace(old, lag_calendar=self.lags.currentData()))
        self._on(self.deadline.editingFinished, "set deadline", self._with_deadline)
        self._on(
            self.disrupted.valueChanged,
            "set disruptions",
            lambda old: replace(old, disrupted_jobs=self.disrupted.value()),
        )
        self._on(self.status.editingFinished, "set status date", self._with_status)
        self._on(self.day.editingFinished, "set hours in a day", self._with_day)
        self._on(self.start.dateChanged, "set start", self._with_start)
        self._on(self.dated.clicked, "set start", self._with_start)
        document.changed.connect(self.invalidate)

    def refresh(self) -> None:
        project = self._document.project
        self.name.setText(project.name)
        self.unit.setCurrentText(project.unit)
        self.lags.setCurrentIndex(self.lags.findData(project.lag_calendar))
        self.deadline.setText("" if project.deadline is None else notation.number_text(project.deadline))
        note = f"In {wording.unit_name(project)} from the start" + (
            ", or a date like 2027-03-01." if project.start else "."
        )
        if project.start and project.deadline is not None:
            note += f" It is now {wording.when(project, project.deadline)}."
        self._deadline_note.setText(note)
        for part in self._of_disruptions:
            self._form.setRowVisible(part, any(job.disruption for job in project.jobs))
        with QSignalBlocker(self.disrupted):
            self.disrupted.setValue(min(project.disrupted_jobs, self.disrupted.maximum()))
        self.dated.setChecked(project.start is not None)
        if project.start:
            self.start.blockSignals(True)
            self.start.setDate(QDate(project.start.year, project.start.month, project.start.day))
            self.start.blockSignals(False)
        self.status.setText(date_notation.moment_text(project.status_date, finish=True))
        self.day.setText(notation.number_text(project.hours_per_day) if project.hours_per_day else "")
        self.day.setPlaceholderText(f"{project.own_calendar.usual_day() / 60:g}, as in the project's calendar")
        for field in (self.start, self.status, self.lags):
            field.setEnabled(project.start is not None)
        self.message.clear()

    def _on(self, signal: SignalInstance, step: str, change: Callable[[Project], Project]) -> None:
        def edit() -> None:
            try:
                self._document.edit(step, change(self._document.project))
                self.message.clear()
            except InputError as error:
                self.dated.setChecked(self._document.project.start is not None)
                self.message.setText(wording.sentence(f"not changed: {error}"))

        signal.connect(edit)

    def _with_deadline(self, project: Project) -> Project:
        text, timeline = self.deadline.text().strip(), project.timeline
        if not self.deadline.isModified():
            return project
        if timeline and not re.fullmatch(r"(\d*[.,])?\d*\s*\w*", text):
            moment = date_notation.parse_moment(text, finish=True)
            return replace(project, deadline=timeline.worked(timeline.minute_of(moment)))
        return replace(project, deadline=notation.parse_time(text, "the deadline", project.units) if text else None)

    def _with_status(self, project: Project) -> Project:
        text = self.status.text().strip()
        return replace(project, status_date=date_notation.parse_moment(text, finish=True) if text else None)

    def _with_day(self, project: Project) -> Project:
        text = self.day.text().strip()
        return replace(project, hours_per_day=notation.parse_number(text, "the hours") if text else None)

    def _with_start(self, project: Project) -> Project:
        if not self.dated.isChecked():
            return replace(project, start=None)
        calendar = project.calendar or (None if project.start else Calendar())
        return replace(project, start=self.start.date().toPython(), calendar=calendar)
