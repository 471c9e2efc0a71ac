"""What a newer export would change, before it does."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QDialog, QRadioButton, QTreeWidget, QTreeWidgetItem, QWidget

from riskplanner.app.widgets import basic as widgets
from riskplanner.charts import theme
from riskplanner.formats.notes import Note
from riskplanner.formats.planners.source import Imported
from riskplanner.model.project.baselines import own_finish
from riskplanner.model.project.project import Project
from riskplanner.model.project.updating import Update
from riskplanner.model.validation.errors import InputError
from riskplanner.reports import wording
from riskplanner.reports.import_report import dates_verdict
from riskplanner.reports.updates import finish_moved, note_heading, update_notes


class UpdateDialog(QDialog):
    def __init__(self, project: Project, imported: Imported, title: str, parent: QWidget) -> None:
        update = Update(project, imported.project)
        super().__init__(parent)
        self.setWindowTitle(f"Update from {title}")
        self._project, self._imported, self.updated = project, imported, project
        self.whole = QRadioButton("Take the &schedule as the file has it: progress, jobs, durations, links and dates")
        self.keep = QCheckBox(f"But &keep the jobs that it lacks ({len(update.missing):,})")
        self.keep.setStyleSheet("QCheckBox { margin-left: 22px; }")
        self.progress = QRadioButton("Take only the &progress, and keep the project's own jobs and links")
        (self.whole if update.is_schedule else self.progress).setChecked(True)
        self.summary, self.changes = widgets.label(wrap=True), QTreeWidget()
        self.changes.setHeaderHidden(True)
        self.changes.setUniformRowHeights(True)
        self.changes.setAccessibleName("What changes")
        kept = widgets.label("Your ranges, risks, capacities, baseline and runs stay. Undo takes it all back.", "hint")
        self._buttons = widgets.dialog_buttons(self, "Update")
        parts = (self.whole, self.keep, self.progress, self.summary, self.changes, kept, self._buttons)
        widgets.stack(self, *parts, grow=self.changes, margin=12, gap=8)
        self.keep.setVisible(bool(update.missing))
        widgets.fit(self, 760, 520)
        self._show()
        for choice in (self.whole, self.keep):
            choice.toggled.connect(self._show)

    def _show(self) -> None:
        whole, imported, refusal = self.whole.isChecked(), self._imported, ""
        self.keep.setEnabled(whole)
        self.changes.clear()
        try:
            update = Update(self._project, imported.project, keep_missing=self.keep.isChecked())
            self.updated = update.whole() if whole else update.progress_only()
            guesses = (note for note in imported.notes if note.decisive)
            self._list([*update_notes(update, self.updated, whole=whole), *guesses])
        except InputError as error:
            refusal = wording.sentence(f"the project cannot be updated in this way: {error}")
        self.summary.setText(refusal or self._outcome())
        widgets.restyle(self.summary, "role", "error" * bool(refusal))
        self._buttons.button(self._buttons.StandardButton.Ok).setEnabled(not refusal)

    def _outcome(self) -> str:
        old, new, imported = self._project, self.updated, self._imported
        dates = dict.fromkeys(wording.date_text(new, each) for each in (new.status_date, old.status_date) if each)
        parts = [f"The status date is {', and was '.join(dates)}."] * bool(new.status_date)
        parts.append(finish_moved(own_finish(old), new))
        if self.whole.isChecked() and imported.differences:
            parts.append(wording.sentence(dates_verdict(imported)))
        return " ".join(parts)

    def _list(self, notes: Sequence[Note]) -> None:
        for note in sorted(notes, key=lambda note: not note.decisive) or [Note("no job or link differs")]:
            item = QTreeWidgetItem(self.changes, [wording.sentence(wording.without_flags(note_heading(note)))[:-1]])
            item.addChildren([QTreeWidgetItem([subject]) for subject in note.subjects])
            if note.decisive:
                item.setBackground(0, theme.WARNING_PALE)
                item.setExpanded(len(note.subjects) <= 5)
