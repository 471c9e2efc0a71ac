"""The dialogs for a solver's options and for choosing solvers to compare, built from the registry."""

from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QSpinBox,
    QWidget,
)

from riskplanner.app.widgets import basic as widgets
from riskplanner.model.project import what_if
from riskplanner.model.project.project import Project
from riskplanner.model.results.runs import OptionValue
from riskplanner.solvers.contract import Choice, Count, Number, Option, Solver
from riskplanner.solvers.registry import GROUPS
from riskplanner.study.request import DEFAULT_SCENARIOS, MOST_SCENARIOS

_LARGEST = 2**31 - 1


class RunSettings(NamedTuple):
    """`options` are by solver. With `max_steps` 0, the time limit applies."""

    scenarios: int = DEFAULT_SCENARIOS
    seed: int = 0
    max_steps: int = 0
    options: Mapping[str, Mapping[str, OptionValue]] = {}


def _spin_box(value: int, least: int, most: int) -> QSpinBox:
    box = QSpinBox(minimum=least, maximum=most)
    box.setValue(value)
    return box


Field = QComboBox | QSpinBox | QDoubleSpinBox | QCheckBox


def _field(option: Option, value: OptionValue) -> Field:
    if isinstance(option, Choice):
        choices = QComboBox()
        for name, meaning in option.meanings.items():
            choices.addItem(f"{meaning} ({name})", name)
        choices.setCurrentIndex(choices.findData(value))
        return choices
    if isinstance(option, Count):
        return _spin_box(int(value), option.least, option.most)
    if isinstance(option, Number):
        number = QDoubleSpinBox(decimals=4, stepType=QDoubleSpinBox.StepType.AdaptiveDecimalStepType)
        number.setRange(option.least, option.most)
        number.setValue(float(value))
        return number
    switch = QCheckBox(option.label)
    switch.setChecked(bool(value))
    return switch


def _value(field: Field) -> OptionValue:
    if isinstance(field, QComboBox):
        return str(field.currentData())
    return field.isChecked() if isinstance(field, QCheckBox) else field.value()


class OptionsDialog(QDialog):
    def __init__(self, solver: Solver, settings: RunSettings, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Options")
        self._solver, self._settings = solver, settings
        form = QFormLayout(self, verticalSpacing=10)
        form.addRow(widgets.label(solver.title, "heading"))
        form.addRow(widgets.label(f"{solver.summary}\nMethod: {solver.source}.", "hint", wrap=True))
        values = solver.read_options(settings.options.get(solver.name, {}))
        self.fields = {option.name: _field(option, values[option.name]) for option in solver.options}
        for option in solver.options:
            field = self.fields[option.name]
            field.setToolTip(f"On the command line: --option {option.name}=…")
            if isinstance(field, QCheckBox):
                form.addRow(field)
            else:
                form.addRow(option.label, field)

        form.addRow(widgets.label("All solvers", "heading"))
        self.scenarios = _spin_box(settings.scenarios, 1, MOST_SCENARIOS)
        self.seed = _spin_box(settings.seed, 0, _LARGEST)
        self.max_steps = _spin_box(settings.max_steps, 0, _LARGEST)
        self.max_steps.setSpecialValueText("none: use the time limit")
        form.addRow("Scenarios to judge a plan on", self.scenarios)
        form.addRow("Seed of the scenarios", self.seed)
        form.addRow("Step limit, for a repeatable plan", self.max_steps)
        form.addRow(widgets.dialog_buttons(self, "OK"))
        self.resize(560, self.heightForWidth(560))

    def settings(self) -> RunSettings:
        own = {name: _value(field) for name, field in self.fields.items()}
        options = {**self._settings.options, self._solver.name: own}
        return RunSettings(self.scenarios.value(), self.seed.value(), self.max_steps.value(), options)


class CompareDialog(QDialog):
    def __init__(self, refusals: Mapping[str, str | None], project: Project, usual: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare")
        widgets.fit(self, 760, 760)
        intro = "Each tick is one run, with the time limit. All plans are judged on the same scenarios."
        layout = widgets.stack(self, widgets.label(intro, wrap=True), margin=16, gap=2)
        self.boxes: dict[str, QCheckBox] = {}
        self.buttons = widgets.dialog_buttons(self, "Run")
        listed, area = widgets.panel("page"), QScrollArea(widgetResizable=True)
        rows = widgets.stack(listed, margin=10, gap=2)
        for number, (heading, group) in enumerate(GROUPS.items()):
            rows.addWidget(widgets.label(heading, "heading"))
            for solver in group:
                refusal = refusals[solver.name]
                box = self.boxes[solver.name] = QCheckBox(f"{solver.title} ({solver.name})")
                box.setEnabled(refusal is None)
                box.setChecked(refusal is None and number == 0)
                box.toggled.connect(self._refresh)
                note = widgets.label(refusal or solver.summary, "hint", wrap=True)
                note.setIndent(24)
                rows.addSpacing(4)
                rows.addWidget(box)
                rows.addWidget(note)
            rows.addSpacing(14)
        area.setWidget(listed)
        layout.addSpacing(10)
        layout.addWidget(area, 3)
        self.what_ifs = QListWidget()
        labels = project.resource_labels()
        more = {what_if.one_more(each): f"{labels[each.id]}: one more" for each in project.resources}
        for text in what_if.offered(project):
            item = QListWidgetItem(more.get(text) or what_if.variant(project, text)[0], self.what_ifs)
            item.setData(Qt.ItemDataRole.UserRole, text)
            item.setCheckState(Qt.CheckState.Unchecked)
        self.what_ifs.itemChanged.connect(self._refresh)
        if self.what_ifs.count():
            layout.addSpacing(14)
            layout.addWidget(widgets.label(f"What if… (each solved by {usual})", "heading"))
            layout.addWidget(self.what_ifs, 1)
        layout.addSpacing(14)
        layout.addWidget(self.buttons)
        self._refresh()

    def chosen(self) -> list[str]:
        return [name for name, box in self.boxes.items() if box.isChecked()]

    def chosen_what_ifs(self) -> list[str]:
        items = map(self.what_ifs.item, range(self.what_ifs.count()))
        return [item.data(Qt.ItemDataRole.UserRole) for item in items if item.checkState() == Qt.CheckState.Checked]

    def _refresh(self) -> None:
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(
            bool(self.chosen() or self.chosen_what_ifs())
        )
