"""Setting the baseline."""

from collections.abc import Collection

from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QWidget

from riskplanner.app.widgets import basic as widgets
from riskplanner.model.project.baselines import Dates
from riskplanner.model.project.project import Project
from riskplanner.reports import wording


class BaselineDialog(QDialog):
    """`sources` are the dates that can be taken, by their titles."""

    def __init__(self, project: Project, sources: dict[str, Dates], selected: Collection[str], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Set the baseline")
        self._project, self._sources = project, list(sources.values())
        lacking = {job.id for job in project.jobs if not job.baseline}
        scopes = {"All jobs": {job.id for job in project.jobs}, "Selected jobs": set(selected)}
        if 0 < len(lacking) < len(project.jobs):
            scopes = {"Jobs that have none": lacking} | scopes
        self._scopes = [ids for ids in scopes.values() if ids]
        self.source, self.scope, self._effect = QComboBox(), QComboBox(), widgets.label(role="hint", wrap=True)
        self.source.addItems([*sources, "Those of another file…"])
        self.scope.addItems([f"{title} ({len(ids):,})" for title, ids in scopes.items() if ids])
        form = QFormLayout(self, verticalSpacing=10)
        form.addRow(widgets.label("A baseline keeps these dates, to hold later ones against. It changes no forecast."))
        form.addRow("Dates", self.source)
        form.addRow("For", self.scope)
        form.addRow(self._effect)
        form.addRow(widgets.dialog_buttons(self, "Set"))
        for box in (self.source, self.scope):
            box.currentIndexChanged.connect(self._show_effect)
        self._show_effect()

    @property
    def dates(self) -> Dates | None:
        """None for those of another file."""
        return [*self._sources, None][self.source.currentIndex()]

    @property
    def ids(self) -> set[str]:
        return self._scopes[self.scope.currentIndex()]

    def _show_effect(self) -> None:
        project, dates = self._project, self.dates
        end = dates and max((dates[name][1] for name in self.ids if name in dates), default=None)
        replaced = sum(bool(job.baseline) for job in project.jobs if job.id in self.ids)
        self._effect.setText(
            (f"They end on {wording.date_text(project, end)}." if end else "Its jobs are matched by their IDs.")
            + f" This replaces the baseline of {wording.counted(replaced, 'job')}." * bool(replaced)
        )
