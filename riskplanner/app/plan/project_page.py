"""The project's name, unit, dates and deadline."""

import re
from collections.abc import Callable
from datetime import date
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QDate
from PySide6.QtWidgets import QCheckBox, QComboBox, QDateEdit, QFormLayout, QHBoxLayout, QLineEdit, QWidget

from riskplanner.app import widgets
from riskplanner.app.document import Document
from riskplanner.app.page import Page
from riskplanner.formats import notation, wording
from riskplanner.model.dates import MINUTES, WEEKDAYS, Calendar
from riskplanner.model.errors import InputError
from riskplanner.model.project import Project

_DATE = r"\d{4}-\d{1,2}-\d{1,2}"


def _parse_date(text: str) -> date:
    try:
        return date(*map(int, text.split("-") if re.fullmatch(_DATE, text) else (0, 0, 0)))
    except ValueError:
        raise InputError(f"'{text}' is not a date; type one like 2027-03-01") from None


class ProjectPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.name, self.unit = QLineEdit(placeholderText="Untitled project"), QComboBox()
        self.unit.addItems(list(MINUTES))
        self.deadline, self._deadline_note = QLineEdit(placeholderText="none"), widgets.label(role="hint", wrap=True)
        self.dated, self.start = (QCheckBox("Show dates, starting on"), QDateEdit())
        self.start.setCalendarPopup(True)
        self.start.setDisplayFormat("yyyy-MM-dd")
        self.start.setKeyboardTracking(False)
        self.start.setDate(QDate.currentDate())
        self.workdays = {day: QCheckBox(day.capitalize()) for day in WEEKDAYS}
        self.holidays, self.message = (
            QLineEdit(placeholderText="2027-03-26, 2027-03-29"),
            widgets.label(role="error", wrap=True),
        )

        body = QWidget(maximumWidth=680)
        form = QFormLayout(body, verticalSpacing=12, horizontalSpacing=18)
        form.addRow(widgets.label("Project", "heading"))
        form.addRow("Name", self.name)
        form.addRow("Durations are in", self.unit)
        form.addRow("Deadline", self.deadline)
        form.addRow("", self._deadline_note)
        form.addRow(widgets.label("Dates", "heading"))
        form.addRow(self.dated, self.start)
        days = QHBoxLayout()
        for box in self.workdays.values():
            days.addWidget(box)
        form.addRow("Working days", days)
        form.addRow("Holidays", self.holidays)
        form.addRow(self.message)
        widgets.stack(self, body, margin=14).addStretch()

        self.name.editingFinished.connect(partial(self._edit, "edit name", self._with_name))
        self.unit.activated.connect(lambda: self._edit("change unit", self._with_unit))
        self.deadline.editingFinished.connect(partial(self._edit, "set deadline", self._with_deadline))
        for signal in (
            self.start.dateChanged,
            self.holidays.editingFinished,
            self.dated.clicked,
            *(box.clicked for box in self.workdays.values()),
        ):
            signal.connect(lambda: self._edit("edit dates", self._with_dates))
        document.changed.connect(self.invalidate)

    def refresh(self) -> None:
        project = self._document.project
        calendar = project.calendar or (Calendar(workdays=WEEKDAYS) if project.start else Calendar())
        self.name.setText(project.name)
        self.unit.setCurrentText(project.unit)
        self.deadline.setText("" if project.deadline is None else notation.number_text(project.deadline))
        note = f"In {wording.unit_name(project)} from the start" + (
            ", or a date like 2027-03-01." if project.start else "."
        )
        if project.start and project.deadline is not None:
            note += f" It is now {wording.when(project, project.deadline)}."
        self._deadline_note.setText(note)
        self.dated.setChecked(project.start is not None)
        if project.start:
            self.start.blockSignals(True)
            self.start.setDate(QDate(project.start.year, project.start.month, project.start.day))
            self.start.blockSignals(False)
        for day, box in self.workdays.items():
            box.setChecked(day in calendar.workdays)
        self.holidays.setText(", ".join(day.isoformat() for day in calendar.holidays))
        for field in (self.start, self.holidays, *self.workdays.values()):
            field.setEnabled(project.start is not None)
        self.message.clear()

    def _edit(self, step: str, change: Callable[[Project], Project]) -> None:
        try:
            self._document.edit(step, change(self._document.project))
            self.message.clear()
        except InputError as error:
            self.message.setText(wording.sentence(f"not changed: {error}"))

    def _with_name(self, project: Project) -> Project:
        return replace(project, name=self.name.text().strip())

    def _with_unit(self, project: Project) -> Project:
        return replace(project, unit=self.unit.currentText())

    def _with_deadline(self, project: Project) -> Project:
        text, timeline = self.deadline.text().strip(), project.timeline
        if timeline and re.fullmatch(_DATE, text):
            return replace(project, deadline=timeline.worked((_parse_date(text) - timeline.origin.date()).days + 1))
        return replace(project, deadline=notation.parse_time(text, "the deadline", project.unit) if text else None)

    def _with_dates(self, project: Project) -> Project:
        if not self.dated.isChecked():
            return replace(project, start=None)
        calendar = Calendar(
            workdays=tuple(day for day, box in self.workdays.items() if box.isChecked()),
            holidays=tuple(sorted({_parse_date(text) for text in re.findall(r"[^,;\s]+", self.holidays.text())})),
        )
        return replace(project, start=self.start.date().toPython(), calendar=calendar)
