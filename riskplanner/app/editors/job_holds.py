"""What holds the selected job: as planned at once, and after a run by share of the scenarios."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QPushButton

from riskplanner.app.document.document import Document
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page
from riskplanner.app.workers import tasks
from riskplanner.model.project.filters import JobFilter
from riskplanner.model.results.drivers import Reasons
from riskplanner.reports import wording
from riskplanner.reports.driving_path import cause_text

_MOST_REASONS = 4


class JobHolds(Page):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        self.setObjectName("")
        self._document, self._runs = document, runs
        self._asked: object = None
        self.planned, self.shares = widgets.label(wrap=True), widgets.label(role="hint", wrap=True)
        self.path = QPushButton()
        self._timer = QTimer(self, interval=250, singleShot=True)  # the cursor may be only passing
        widgets.stack(self, widgets.heading("What holds it"), self.planned, self.path, self.shares, gap=4)
        self._timer.timeout.connect(self._ask)
        self.path.clicked.connect(self._toggle_path)
        for signal in (document.selected, document.changed, document.filtered, document.timings.changed):
            signal.connect(self.invalidate)
        runs.changed.connect(self.invalidate)

    def refresh(self) -> None:
        document, result, name = self._document, self._document.result, self._document.selection
        self.path.setText("Show all jobs" if name == document.filter.path_to else "Show only its driving path")
        early = document.timings
        project, driving = (result.project, result.driving) if result else (early.project, early.driving)
        job, timing = next((each for each in driving.jobs if each.job == name), None), early.known.get(name or "")
        lines = [cause_text(project, driving, job)] if job else []
        if timing and timing.total_float is not None:
            slack = wording.length(project, timing.total_float)
            lines.append(f"total float{', with resources ignored' * bool(result)}: {slack}")
        self.planned.setText("\n".join(map(wording.sentence, lines)))
        may_vary = result and job and job.cause not in ("done", "progress") and project.is_uncertain
        asked = (result, name) if may_vary else None
        if asked != self._asked:
            self._asked = asked
            self._runs.inquiries.drop("holds")
            self._timer.stop()
            self.shares.setText("By share of the scenarios…")
            if asked:
                self._timer.start()
        self.shares.setVisible(asked is not None)

    def _ask(self) -> None:
        result, name = self._document.result, self._document.selection
        if result and name and (result, name) == self._asked:
            self._runs.inquiries.ask("holds", partial(tasks.reasons, result, name), self._take)
        else:
            self._asked = None

    def _take(self, reasons: Reasons | None, failure: str | None) -> None:
        if reasons is None:
            self.shares.setText(wording.sentence(failure or "there is no answer"))
            return
        lines = [
            f"{wording.share(share)}  {wording.shortened(text, 80)}" for text, share in reasons.shares[:_MOST_REASONS]
        ]
        if reasons.lost_to_weather > 1e-6:
            lines.append(
                f"Bad weather costs it {wording.length(self._document.project, reasons.lost_to_weather)} on average."
            )
        self.shares.setText("\n".join(["By share of the scenarios:", *lines]))

    def _toggle_path(self) -> None:
        widgets.finish_typing()
        document = self._document
        document.set_filter(
            JobFilter(path_to=None if document.filter.path_to == document.selection else document.selection)
        )
