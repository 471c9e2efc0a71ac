"""What a newer export would change, before it does."""

from functools import cache

from PySide6.QtWidgets import QDialog, QRadioButton, QTreeWidget, QTreeWidgetItem, QWidget

from riskplanner.app.widgets import basic as widgets
from riskplanner.charts import theme
from riskplanner.formats.planners.source import Imported
from riskplanner.model.project.baselines import own_finish
from riskplanner.model.project.project import Project
from riskplanner.model.project.updating import Update
from riskplanner.reports import wording
from riskplanner.reports.import_report import dates_verdict
from riskplanner.reports.updates import finish_moved, update_notes


class UpdateDialog(QDialog):
    def __init__(self, update: Update, imported: Imported, title: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Update from {title}")
        self._update, self._imported = update, imported
        self._made = cache(lambda whole: update.whole() if whole else update.progress_only())
        self.whole = QRadioButton("Take the &schedule as the file has it: progress, jobs, durations, links and dates")
        self.progress = QRadioButton("Take only the &progress, and keep the project's own jobs and links")
        (self.whole if update.is_schedule else self.progress).setChecked(True)
        self.summary, self.changes = widgets.label(wrap=True), QTreeWidget()
        self.changes.setHeaderHidden(True)
        self.changes.setUniformRowHeights(True)
        self.changes.setAccessibleName("What changes")
        kept = widgets.label("Your ranges, risks, capacities, baseline and runs stay. Undo takes it all back.", "hint")
        parts = (self.whole, self.progress, self.summary, self.changes, kept, widgets.dialog_buttons(self, "Update"))
        widgets.stack(self, *parts, grow=self.changes, margin=12, gap=8)
        widgets.fit(self, 760, 520)
        self._show()
        self.whole.toggled.connect(self._show)

    @property
    def updated(self) -> Project:
        return self._made(self.whole.isChecked())

    def _show(self) -> None:
        old, new, whole = self._update.project, self.updated, self.whole.isChecked()
        dates = [wording.date_text(new, each) for each in (new.status_date, old.status_date) if each]
        status = f"The status date is {', and was '.join(dict.fromkeys(dates))}." * bool(new.status_date)
        verdict = dates_verdict(self._imported) * whole * bool(self._imported.differences)
        texts = (status, finish_moved(own_finish(old), new), verdict and wording.sentence(f"as imported, {verdict}"))
        self.summary.setText(" ".join(filter(None, texts)))
        self.changes.clear()
        notes = [
            *update_notes(self._update, new, whole=whole),
            *(each for each in self._imported.notes if each.decisive),
        ]
        for note in sorted(notes, key=lambda note: not note.decisive):
            text = wording.sentence(wording.without_flags(note.text))[:-1]
            item = QTreeWidgetItem(self.changes, [text + f" ({len(note.subjects):,})" * bool(note.subjects)])
            item.addChildren([QTreeWidgetItem([subject]) for subject in note.subjects])
            if note.decisive:
                item.setBackground(0, theme.WARNING_PALE)
                item.setExpanded(len(note.subjects) <= 5)
        if not notes:
            QTreeWidgetItem(self.changes, ["No job or link differs"])
