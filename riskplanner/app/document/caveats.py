"""What must be said with the open project's answer, kept up to date, and the strip that says it."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from riskplanner.app.document.capacity_dialog import CapacityDialog
from riskplanner.app.document.document import Document
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.model.validation.overloads import Choice, Overloads, with_capacities
from riskplanner.reports import caveats, wording


class Caveats(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        #: Those whose capacities are still as the file has them.
        self.overloads = Overloads()
        #: The resources that the planner has chosen to leave overloaded.
        self.kept: frozenset[str] = frozenset()
        self._progress: list[str] = []
        self._asked_for: object = None
        self._timer = QTimer(self, interval=300, singleShot=True)
        self._timer.timeout.connect(self._ask)
        document.changed.connect(self._follow)
        document.opened.connect(self._begin_anew)

    @property
    def undecided(self) -> Overloads:
        resources = tuple(each for each in self.overloads.resources if each.resource.id not in self.kept)
        return self.overloads._replace(resources=resources)

    def texts(self, *, of_overloads: bool = True) -> list[str]:
        imported, overloads = self._document.imported, self.undecided
        if imported is None:
            return self._progress
        headline = caveats.of_overloads(imported.project, overloads, most=0) if of_overloads else []
        return [*headline, *self._progress, *map(wording.without_flags, caveats.guesses(imported))]

    def offer_choices(self, parent: QWidget) -> None:
        if self._document.imported and self.overloads.resources:
            dialog = CapacityDialog(self._document.imported.project, self.overloads, parent)
            if widgets.accepted(dialog):
                self._decide(dialog.choices(), {each.resource.id: each.peak for each in dialog.overloads.resources})

    def _decide(self, choices: Mapping[str, Choice], peaks: Mapping[str, float]) -> None:
        """Once one capacity is lifted the next binds, so those left as they were are shown again with new figures."""
        self.kept = frozenset(choices if set(choices.values()) == {"keep"} else ())
        self._document.edit("change capacities", with_capacities(self._document.project, choices, peaks))
        self.changed.emit()

    def _begin_anew(self) -> None:
        self.overloads, self.kept, self._progress, self._asked_for = Overloads(), frozenset(), [], None
        self._follow()
        self.changed.emit()

    def _follow(self) -> None:
        document = self._document
        document.inquiries.drop("progress")
        if self._asked_for != document.project.resources:
            document.inquiries.drop("overloads")
            self._asked_for = None
            still = set(document.project.resources)
            resources = tuple(each for each in self.overloads.resources if each.resource in still)
            self._take_overloads(self.overloads._replace(resources=resources), None)
        if document.is_large:
            self._timer.start()
        else:
            self._ask()

    def _ask(self) -> None:
        project, imported = self._document.project, self._document.imported
        if any(job.actual_start for job in project.jobs):
            self._work_out("progress", partial(caveats.of_progress, project), self._take_progress)
        elif self._progress:
            self._take_progress([], None)
        if self._asked_for is None and imported and caveats.states_usage(imported):
            self._work_out("overloads", partial(caveats.overloads_of, imported, project), self._take_overloads)
        self._asked_for = project.resources

    def _work_out(self, topic: str, work: Callable[[], Any], take: Callable[[Any, str | None], None]) -> None:
        if self._document.is_large:
            self._document.inquiries.ask(topic, work, take)
        else:
            take(work(), None)

    def _take_progress(self, texts: list[str] | None, _failure: str | None) -> None:
        if (texts or []) != self._progress:
            self._progress = texts or []
            self.changed.emit()

    def _take_overloads(self, overloads: Overloads | None, _failure: str | None) -> None:
        if (overloads or Overloads()) != self.overloads:
            self.overloads = overloads or Overloads()
            self.changed.emit()


class CaveatStrip(QWidget):
    """It stands under the answer, with the first warning. What is dismissed stays away, until it changes.

    Once there is an answer, its steps say what the overloads cost.
    """

    def __init__(self, document: Document, runs: Runs, known: Caveats) -> None:
        super().__init__()
        widgets.styled(self, "caveats")
        self._known, self._runs, self._dismissed = known, runs, set[str]()
        self.text, self.choose, self.details = (
            widgets.label(wrap=True),
            QPushButton("Capacities…"),
            QPushButton("Check"),
        )
        self.text.setAccessibleName("Warnings")
        close = widgets.close_button("Dismiss the warnings", self._dismiss)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 3, 6, 3)
        layout.addWidget(self.text, 1)
        for button in (self.choose, self.details, close):
            layout.addWidget(button)
        self.choose.clicked.connect(lambda: known.offer_choices(self))
        document.opened.connect(self._show_anew)
        known.changed.connect(self._refresh)
        runs.changed.connect(self._refresh)
        self._refresh()

    def _dismiss(self) -> None:
        self._dismissed.update(self._known.texts())
        self._refresh()

    def _show_anew(self) -> None:
        self._dismissed.clear()
        self._refresh()

    def _refresh(self) -> None:
        is_unanswered = not any(run.series for run in self._runs.all)
        known = self._known.texts(of_overloads=is_unanswered)
        texts = [wording.shortened(text, 300) for text in known if text not in self._dismissed]
        self.text.setText(texts[0] if texts else "")
        self.details.setText(f"{len(texts) - 1} more in Check" if len(texts) > 1 else "Check")
        self.choose.setVisible(is_unanswered and bool(self._known.undecided.resources))
        self.setVisible(bool(texts))
