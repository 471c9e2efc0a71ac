"""Giving many jobs a percentage range at once."""

from collections.abc import Container
from functools import partial

from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QSpinBox, QWidget

from riskplanner.app.widgets import basic as widgets
from riskplanner.formats.notation.jobs import number_text
from riskplanner.model.project import edits
from riskplanner.model.project.project import Project
from riskplanner.model.uncertainty.distributions import Pert, Triangular, kind_of
from riskplanner.model.uncertainty.ranges import three_point, with_range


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
        self._scopes = [set(ids) for ids in scopes.values()]
        self.scope, self.shape = QComboBox(), QComboBox()
        self.scope.addItems([f"{name} ({len(ids)})" for name, ids in scopes.items()])
        self.scope.setCurrentIndex(1 if prefer_selected else 0 if self._scopes[0] else 2)
        self.shape.addItems(["PERT: extremes are rare", "Triangular: extremes are likelier"])
        self.shorter = QSpinBox(minimum=0, maximum=100, value=20, singleStep=5, suffix=" % shorter")
        self.longer = QSpinBox(minimum=0, maximum=2000, value=50, singleStep=5, suffix=" % longer")
        self._example = widgets.label(role="hint")

        form = QFormLayout(self, verticalSpacing=10)
        form.addRow(widgets.label("Each job's planned duration becomes its most likely one."))
        for title, field in (
            ("Apply to", self.scope),
            ("Best case", self.shorter),
            ("Worst case", self.longer),
            ("Shape", self.shape),
        ):
            form.addRow(title, field)
        form.addRow(self._example)
        form.addRow(widgets.dialog_buttons(self, "Apply"))
        self.shorter.valueChanged.connect(self._show_example)
        self.longer.valueChanged.connect(self._show_example)
        self._show_example()

    def _factors(self) -> tuple[float, float]:
        return 1 - self.shorter.value() / 100, 1 + self.longer.value() / 100

    def _show_example(self) -> None:
        low, high = (number_text(10 * factor, 6) for factor in self._factors())
        self._example.setText(f"A job of 10 {self._project.unit} will take from {low} to {high}.")

    def applied(self) -> Project:
        rule = three_point(Triangular if self.shape.currentIndex() else Pert, *self._factors())
        return edits.change_jobs(self._project, self._scopes[self.scope.currentIndex()], partial(with_range, rule=rule))
