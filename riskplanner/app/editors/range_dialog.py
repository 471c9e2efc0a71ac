"""Giving many jobs a percentage range at once, which may be that of a named class."""

from collections.abc import Container
from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QHBoxLayout, QPushButton, QSpinBox, QWidget

from riskplanner.app.widgets import basic as widgets
from riskplanner.formats.notation.jobs import number_text
from riskplanner.model.project import edits
from riskplanner.model.project.project import Project
from riskplanner.model.uncertainty.distributions import kind_of
from riskplanner.model.uncertainty.range_classes import SUGGESTED, RangeClass, check_classes, class_of
from riskplanner.model.uncertainty.ranges import rule_of, with_class, with_range
from riskplanner.model.validation.errors import InputError
from riskplanner.reports import wording


class RangeDialog(QDialog):
    def __init__(
        self,
        project: Project,
        selected: list[str],
        parent: QWidget,
        *,
        prefer_selected: bool,
        shown: Container[str] | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Give a range")
        self._project = project
        timed = [job for job in project.jobs if job.takes_time and (shown is None or job.id in shown)]
        jobs = "jobs" if shown is None else "filtered jobs"
        scopes = {
            f"{jobs.capitalize()} with a fixed duration": [job.id for job in timed if kind_of(job.duration) == "fixed"],
            "Selected jobs": selected,
            f"All {jobs}": [job.id for job in timed],
        }
        self._scopes = [*map(set, scopes.values()), set[str]()]
        self.scope, self.shape, self.name = QComboBox(), QComboBox(), QComboBox(editable=True)
        self.scope.addItems([f"{name} ({len(ids)})" for name, ids in scopes.items()])
        self.scope.addItems(["No further jobs: only change the class"] * bool(project.range_classes))
        self.scope.setCurrentIndex(1 if prefer_selected else 0 if self._scopes[0] else 2)
        self.shape.addItems(["PERT: extremes are rare", "Triangular: extremes are likelier"])
        self.shorter = QSpinBox(minimum=0, maximum=100, value=20, singleStep=5, suffix=" % shorter")
        self.longer = QSpinBox(minimum=0, maximum=2000, value=50, singleStep=5, suffix=" % longer")
        self.remove, self._buttons = QPushButton("Remove", autoDefault=False), widgets.dialog_buttons(self, "Apply")
        self.remove.setToolTip("Remove the class. Its jobs keep their ranges")
        self._example = widgets.label(role="hint", wrap=True)
        self._example.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.name.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self._list_classes()

        form, naming = QFormLayout(self, verticalSpacing=10), QHBoxLayout()
        naming.addWidget(self.name, 1)
        naming.addWidget(self.remove)
        self.name.setAccessibleName("Class")
        form.addRow(widgets.label("Each job's planned duration becomes its most likely one."))
        form.addRow("Apply to", self.scope)
        form.addRow("Class", naming)
        for title, field in (("Best case", self.shorter), ("Worst case", self.longer), ("Shape", self.shape)):
            form.addRow(title, field)
        form.addRow(self._example)
        form.addRow(self._buttons)
        self.name.currentTextChanged.connect(self._take_class)
        self.remove.clicked.connect(self._remove_class)
        for signal in (self.shorter.valueChanged, self.longer.valueChanged, self.shape.currentIndexChanged):
            signal.connect(self._show_example)
        self._show_example()

    def _list_classes(self) -> None:
        """The project's own, and then the suggestions that are like none of them."""
        own = self._project.range_classes
        ranges = {(each.low, each.high, each.kind) for each in own}
        self._classes = {each.name.casefold(): each for each in own}
        for each in (each for each in SUGGESTED if (each.low, each.high, each.kind) not in ranges):
            self._classes.setdefault(each.name, each)
        self.name.clear()
        self.name.addItems(["", *(each.name for each in self._classes.values())])
        if field := self.name.lineEdit():
            field.setPlaceholderText("None. Choose one, or type a new name")

    def _named(self) -> RangeClass | None:
        return self._classes.get(self.name.currentText().strip().casefold())

    def _percents(self, named: RangeClass) -> tuple[int, int]:
        return round(100 * (1 - named.low)), round(100 * (named.high - 1))

    def _take_class(self) -> None:
        if named := self._named():
            shorter, longer = self._percents(named)
            self.shorter.setValue(shorter)
            self.longer.setValue(longer)
            self.shape.setCurrentIndex(int(named.kind == "triangular"))
        self._show_example()

    def _remove_class(self) -> None:
        kept = tuple(each for each in self._project.range_classes if each is not self._named())
        self._project = replace(self._project, range_classes=kept)
        self._list_classes()
        self.scope.setCurrentIndex(self.scope.count() - 1)

    def _range(self) -> RangeClass:
        """A class whose figures are as shown keeps the digits that are not."""
        named, shorter, longer = self._named(), self.shorter.value(), self.longer.value()
        made = RangeClass(
            name=named.name if named else self.name.currentText().strip() or "none",
            low=(100 - shorter) / 100,
            high=(100 + longer) / 100,
            kind="triangular" if self.shape.currentIndex() else "pert",
        )
        return named if named and (*self._percents(named), named.kind) == (shorter, longer, made.kind) else made

    def _show_example(self) -> None:
        project, wanted, named, refusal = self._project, self._range(), self._named(), ""
        low, high = (number_text(10 * factor, 6) for factor in (wanted.low, wanted.high))
        text, own = f"A job of 10 {project.unit} will take from {low} to {high}.", project.range_classes
        if named in own and named != wanted:
            count = sum(job.takes_time and class_of(job.duration, own) is named for job in project.jobs)
            text += f" This changes the class, and the {wording.counted(count, 'job')} in it."
        try:
            check_classes([*(each for each in own if each is not named), wanted] if self._has_name else ())
        except InputError as error:
            refusal = wording.sentence(str(error))
        self._example.setText(refusal or text)
        widgets.restyle(self._example, "role", "error" if refusal else "hint")
        self._buttons.button(self._buttons.StandardButton.Ok).setEnabled(not refusal)
        self.remove.setEnabled(named in own)

    @property
    def _has_name(self) -> bool:
        return bool(self.name.currentText().strip())

    def applied(self) -> Project:
        ids = self._scopes[self.scope.currentIndex()]
        if self._has_name:
            return with_class(self._project, self._range(), ids)
        return edits.change_jobs(self._project, ids, partial(with_range, rule=rule_of(self._range())))
