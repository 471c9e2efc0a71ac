"""Choosing what goes into a report."""

from datetime import date

from PySide6.QtCore import QDate
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDateEdit,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QWidget,
)

from riskplanner.app.widgets import basic as widgets
from riskplanner.model.project.filters import JobFilter
from riskplanner.model.results.result import Result
from riskplanner.model.validation.errors import LARGEST_NUMBER, InputError
from riskplanner.reports import wording
from riskplanner.reports.report_options import SECTIONS, Period, ReportOptions


def _choice(texts: dict[str, str], chosen: str) -> QComboBox:
    box = QComboBox()
    for name, text in texts.items():
        box.addItem(text, name)
    box.setCurrentIndex(box.findData(chosen))
    return box


def _end_field(value: date | float) -> QDateEdit | QDoubleSpinBox:
    if isinstance(value, date):
        field = QDateEdit(QDate(value.year, value.month, value.day))
        field.setCalendarPopup(True)
        field.setDisplayFormat("d MMM yyyy")
        return field
    return QDoubleSpinBox(maximum=LARGEST_NUMBER, decimals=1, value=value)


def _value(field: QDateEdit | QDoubleSpinBox) -> date | float:
    if isinstance(field, QDateEdit):
        return date(field.date().year(), field.date().month(), field.date().day())
    return field.value()


class ReportDialog(QDialog):
    """It begins with `last`. `wanted` is the window's filter, and `runs` the number that would be compared."""

    def __init__(self, result: Result, last: ReportOptions, wanted: JobFilter, runs: int, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export report")
        project, self._wanted = result.project, wanted
        self._project, self._is_usual = project, last.sections is None
        uses_resources = any(job.demands for job in project.jobs)
        offered = {
            "milestones": bool(result.milestones),
            "updates": bool(last.trend(result)),
            "variances": project.baseline_finish is not None,
            "comparison": runs > 1,
            "resources": uses_resources,
            "sequences": uses_resources or project.has_max_lags,
        }
        self.sections = {name: QCheckBox(title) for name, title in SECTIONS.items()}
        self._listed, grid = [name for name in SECTIONS if offered.get(name, True)], QGridLayout()
        grid.setHorizontalSpacing(18)
        for number, name in enumerate(self._listed):
            column, row = divmod(number, (len(self._listed) + 1) // 2)
            grid.addWidget(self.sections[name], row, column)
            self.sections[name].clicked.connect(self._leave_the_usual)
        self._tick(last.sections_for(project))

        described = wording.shortened(wanted.describe(project), 50).replace("&", "&&") or "none is set"
        self.filtered, self.within = QCheckBox(f"Only the &filter's: {described}"), QCheckBox("Only f&rom")
        self.filtered.setEnabled(bool(wanted))
        now, end = project.status_date or project.start, result.finish_date(95)
        last_time = result.makespan.p95 if result.makespan else 0.0
        self.first, self.last = _end_field(now or 0.0), _end_field(end or now or last_time)
        period = QHBoxLayout()
        for part in (self.within, self.first, widgets.label("until"), self.last):
            period.addWidget(part)
        period.addStretch()
        period.setSpacing(8)
        for field, name in ((self.first, "From"), (self.last, "Until")):
            field.setAccessibleName(name)
            field.setEnabled(False)
            self.within.toggled.connect(field.setEnabled)
        self.text_size = _choice({"small": "Small", "normal": "Normal", "large": "Large"}, last.text_size)
        self.paper = _choice({"a4": "A4", "letter": "Letter"}, last.paper)
        self._error = widgets.label(role="error")

        form = QFormLayout(self, verticalSpacing=12, horizontalSpacing=16)
        grid.setVerticalSpacing(4)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        form.addRow(widgets.label("The first page has the answer and its odds. Choose what follows it.", "hint"))
        form.addRow("Sections", grid)
        form.addRow("Jobs", self.filtered)
        form.addRow("", period)
        form.addRow("&Text size", self.text_size)
        form.addRow("&Paper", self.paper)
        form.addRow(self._error)
        form.addRow(widgets.dialog_buttons(self, "Export…"))
        self.filtered.toggled.connect(self._follow_the_usual)
        self.within.toggled.connect(self._follow_the_usual)

    def _tick(self, names: frozenset[str]) -> None:
        for name, box in self.sections.items():
            box.setChecked(name in names)

    def _leave_the_usual(self) -> None:
        self._is_usual = False

    def _follow_the_usual(self) -> None:
        self._tick(self.options().sections_for(self._project))

    def options(self) -> ReportOptions:
        ticked = frozenset(name for name, box in self.sections.items() if box.isChecked())
        return ReportOptions(
            self.paper.currentData(),
            self.text_size.currentData(),
            None if self._is_usual else ticked,
            Period(_value(self.first), _value(self.last)) if self.within.isChecked() else Period(),
            self._wanted if self.filtered.isChecked() else JobFilter(),
        )

    def accept(self) -> None:
        try:
            self.options().check(self._project)
        except InputError as error:
            self._error.setText(wording.sentence(str(error)))
        else:
            super().accept()
