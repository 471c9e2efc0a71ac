"""How a study is going, and what it has found so far."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPlainTextEdit, QProgressBar

from riskplanner.app.document import targets
from riskplanner.app.results.text_table import TextTable
from riskplanner.app.runs.study import Study
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page
from riskplanner.app.workers import waiting
from riskplanner.reports import wording
from riskplanner.reports.comparison import write_comparison
from riskplanner.study.trials import Tried, study_table


class StudyPage(Page):
    def __init__(self, study: Study, another: QAction) -> None:
        super().__init__()
        self._study, self.table, self._hint = study, TextTable("Study"), widgets.hint_strip("")
        self.state, self.progress = widgets.label(), QProgressBar(textVisible=False)
        self.progress.setFixedSize(160, 8)
        self.progress.setAccessibleName("Progress of the study")
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("Failures and warnings")
        self.notes.setMaximumHeight(100)
        self.stop_action = widgets.action(self, "Stop the study", study.stop, "stop")
        self.go_on_action = widgets.action(self, "Go on", study.go_on, "play-outline")
        self.export_action = widgets.action(self, "Export its runs as CSV…", self._export, "file-delimited-outline")
        commands = [self.stop_action, self.go_on_action, self.export_action]
        self.tools = widgets.tool_strip(*commands, self.progress, self.state, widgets.spacer(), another)
        self.edit_actions, self.lead = [*commands, *self.table.actions()], self.table
        widgets.stack(self, self.tools, self.table, self.notes, self._hint, grow=self.table)
        self._timer = QTimer(self, interval=200)
        self._timer.timeout.connect(self._show_progress)
        study.changed.connect(self.invalidate)

    def refresh(self) -> None:
        study = self._study
        if study.design is None:
            return
        self.table.show_table(table := study_table(study.design, study.done))
        self._hint.setText(table.hint)
        told = []
        for (subject, _, solver), outcome in study.done.items():
            if isinstance(outcome, Tried):
                told += [f"{subject}: {text}" for text in outcome.warnings]
            else:
                told.append(wording.without_flags(outcome if subject in outcome else f"{subject}, {solver}: {outcome}"))
        self.notes.setPlainText("\n".join(dict.fromkeys(told)))
        self.notes.setVisible(bool(told))
        self.stop_action.setVisible(study.busy)
        self.go_on_action.setVisible(bool(study.left) and study.stopped)
        self.export_action.setEnabled(any(isinstance(each, Tried) for each in study.done.values()))
        self._timer.start()
        self._show_progress()

    def _show_progress(self) -> None:
        study, done = self._study, len(self._study.done)
        self.progress.setMaximum(100 * (done + len(study.left)))
        self.progress.setValue(int(100 * (done + study.monitor.progress * (study.busy and not study.is_waiting))))
        text = f" {done} of {wording.counted(done + len(study.left), 'run')} done"
        if study.is_waiting:
            text += "; waiting for this project's run"
        elif study.busy:
            text += f"; now {study.left[0].solver} on {wording.shortened(study.left[0].subject, 30)}"
        else:
            self._timer.stop()
        self.state.setText(text)

    def _export(self) -> None:
        if path := targets.choose_target(self, "Export the study", "CSV files", Path("study.csv")):
            rows = [each.cells for each in self._study.done.values() if isinstance(each, Tried)]
            waiting.attempt(self, partial(write_comparison, rows, path))
