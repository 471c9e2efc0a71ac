"""The page with the kinds of weather, their twelve months, and what the start month does to the finish."""

from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QSize
from PySide6.QtWidgets import (
    QComboBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QSpinBox,
    QWidget,
)

from riskplanner.app.document.document import Document
from riskplanner.app.editors.record_dialog import RecordDialog
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page
from riskplanner.app.widgets.pictures import offer_picture, plot_view
from riskplanner.app.workers import tasks
from riskplanner.charts.plots.seasons import MonthChart
from riskplanner.formats.io.files import read_bytes
from riskplanner.formats.io.overwriting import UsedFile
from riskplanner.formats.notation import risks as risk_notation
from riskplanner.formats.weather_records import Record
from riskplanner.model.project import edits
from riskplanner.model.results.drivers import Season
from riskplanner.model.uncertainty.hazards import Weather
from riskplanner.model.validation.errors import InputError, located
from riskplanner.reports import wording
from riskplanner.reports.assumptions import MONTHS

_EMPTY = (
    "Jobs such as lifts or paving can advance on workable days "
    "only.\nAdd a kind of weather, or derive one from a record."
)


class WeatherPage(Page):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        self._document, self._runs = document, runs
        self.choice, self.name, self.jobs = (
            QComboBox(minimumContentsLength=20),
            QLineEdit(),
            QLineEdit(placeholderText="IDs, as in 3, 7..12"),
        )
        self.choice.setAccessibleName("Kind of weather")
        self.months = [QSpinBox(maximum=100, suffix=" %", singleStep=5) for _ in MONTHS]
        self.workable, self.lengths = MonthChart(), MonthChart()
        self.message, self.season_note = widgets.label(role="error", wrap=True), widgets.label(role="hint", wrap=True)
        self._replay_note, self._monthly_only = (
            widgets.label(role="hint"),
            QPushButton("Use the monthly chances instead"),
        )
        self.add_action = widgets.action(self, "&Add weather", self._add, "plus")
        self.derive_action = widgets.action(self, "&From a record…", self._derive, "file-chart-outline")
        self.remove_action = widgets.action(
            self, "&Remove weather", lambda: self._change("remove weather", None), "delete-outline"
        )
        self.edit_actions = [self.add_action, self.derive_action, self.remove_action]

        self._body, self._empty = QWidget(), widgets.empty_note(_EMPTY)
        form, months, replay = QFormLayout(self._body, verticalSpacing=8), QHBoxLayout(), QHBoxLayout()
        months.addSpacing(56)
        for title, box in zip(MONTHS, self.months, strict=True):
            box.setAccessibleName(f"Workable days in {title}")
            box.setKeyboardTracking(False)
            box.valueChanged.connect(partial(self._set_month, title))
            months.addWidget(box, 1)
        replay.addWidget(self._replay_note, 1)
        replay.addWidget(self._monthly_only)
        views = [plot_view(chart.plot, "Chart by month") for chart in (self.workable, self.lengths)]
        for view in views:  # or the page would scroll to give each 480 pixels
            view.sizeHint = lambda: QSize(600, 135)
            view.setMinimumHeight(135)
        form.addRow("Name", self.name)
        form.addRow("Jobs", self.jobs)
        form.addRow(self.message)
        form.addRow(views[0])
        form.addRow(months)
        form.addRow(replay)
        for row in (widgets.label("Finish by start month", "heading"), self.season_note, views[1]):
            form.addRow(row)
        for view in views:
            offer_picture(view)
        widgets.stack(
            self, widgets.tool_strip(self.choice, *self.edit_actions), self._body, self._empty, grow=self._body
        ).setStretch(2, 1)

        self.choice.activated.connect(self.refresh)
        self.name.editingFinished.connect(self._rename)
        self.jobs.editingFinished.connect(self._assign)
        self._monthly_only.clicked.connect(lambda: self._change("edit weather", replace(self._shown(), replay=None)))
        document.changed.connect(self.invalidate)
        runs.ended.connect(self.invalidate)

    def _shown(self) -> Weather:
        return self._document.project.weather[self.choice.currentIndex()]

    def refresh(self) -> None:
        project, place = self._document.project, self.choice.currentIndex()
        self.choice.clear()
        self.choice.addItems([weather.id for weather in project.weather])
        self.choice.setCurrentIndex(min(max(place, 0), len(project.weather) - 1))
        self._body.setVisible(bool(project.weather))
        self._empty.setVisible(not project.weather)
        self.remove_action.setEnabled(bool(project.weather))
        if not project.weather:
            return
        weather = self._shown()
        self.name.setText(weather.id)
        self.jobs.setText(risk_notation.jobs_text(job.id for job in project.jobs if job.weather == weather.id))
        self.message.setVisible(False)
        for box, chance in zip(self.months, weather.monthly, strict=True):
            box.blockSignals(True)
            box.setValue(round(100 * chance))
            box.blockSignals(False)
            box.setEnabled(weather.replay is None)
        self.workable.show_workable(weather.monthly)
        replayed = (
            weather.replay
            and f"Scenarios replay the {len(weather.replay.days):,} recorded days from {weather.replay.first}."
        )
        self._replay_note.setText(
            replayed or "Each day is drawn by itself, and is the same for all jobs of this weather."
        )
        self._monthly_only.setVisible(weather.replay is not None)
        self._ask_for_seasons()

    def _ask_for_seasons(self) -> None:
        run = self._runs.current
        plan = run.result.plan if run and run.result and not (run.out_of_date or run.what_if) else None
        under = f"the plan of run {run.label}" if run and plan else "the priority rule"
        self.lengths.plot.clear()
        self.season_note.setText("Working it out…")

        def show(seasons: list[Season] | None, failure: str | None) -> None:
            self.season_note.setText(
                wording.sentence(
                    failure
                    or f"starting on the first of each month, under {under}; solid is P50, faint and numbered is P80"
                )
            )
            if seasons:
                self.lengths.show_lengths(seasons)

        self._runs.inquiries.ask("seasons", partial(tasks.seasons, self._document.project, plan), show)

    def _change(self, step: str, weather: Weather | None, jobs: str | None = None) -> None:
        project = self._document.project
        try:
            chosen = None if jobs is None else risk_notation.parse_jobs(jobs, project)
            self._document.edit(step, edits.change_weather(project, self._shown().id, weather, chosen))
        except InputError as error:
            self.message.setText(wording.sentence(f"not changed: {error}"))
            self.message.setVisible(True)

    def _rename(self) -> None:
        if self.name.isModified() and self.name.text().strip():
            self._change("rename weather", replace(self._shown(), id=self.name.text().strip()))

    def _assign(self) -> None:
        if self.jobs.isModified():
            self._change("assign weather", self._shown(), self.jobs.text())

    def _set_month(self, title: str, percent: int) -> None:
        monthly = (
            percent / 100 if month == title else chance
            for month, chance in zip(MONTHS, self._shown().monthly, strict=True)
        )
        self._change("edit weather", replace(self._shown(), monthly=tuple(monthly)))

    def _add(self, weather: Weather | None = None) -> None:
        project = self._document.project
        added = replace(
            weather or Weather(id="", monthly=(0.8,) * 12),
            id=edits.unique("Weather", {each.id for each in project.weather}),
        )
        self._document.edit("add weather", replace(project, weather=(*project.weather, added)))
        self.choice.setCurrentIndex(self.choice.count() - 1)
        self.refresh()
        self.name.setFocus()
        self.name.selectAll()

    def _derive(self) -> None:
        """The profile takes the place of the one shown, if there is one."""
        name, _ = QFileDialog.getOpenFileName(self, "Weather record", "", "Tables (*.csv *.txt *.xlsx);;All files (*)")
        if not name:
            return
        try:
            with located(name):
                record = Record(read_bytes(Path(name)))
        except InputError as error:
            widgets.ask(self, wording.without_flags(f"{error}."))
            return
        self._document.inputs.append(UsedFile(Path(name)))
        replaces = bool(self._document.project.weather)
        dialog = RecordDialog(record, self._shown().id if replaces else "", self)
        if widgets.accepted(dialog) and dialog.weather is not None:
            if replaces:
                self._change("derive weather", dialog.weather)
            else:
                self._add(dialog.weather)
