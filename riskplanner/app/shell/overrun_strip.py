"""The line under the answer that offers the typical overrun, or says how far the odds can be trusted."""

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.model.results.result import Result
from riskplanner.reports import overrun_texts, wording


class OverrunStrip(QWidget):
    """The offer to a new or imported project stands until its first answer, and again once odds are too narrow."""

    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        widgets.styled(self, "advice")
        self._document, self._runs = document, runs
        self._offered = self._dismissed = False
        self._answered: Result | None = None
        self.typical, self.text = QCheckBox("Allow for typical overrun"), widgets.label(wrap=True)
        layout = QHBoxLayout(self)
        layout.setSpacing(14)
        layout.setContentsMargins(12, 1, 10, 1)
        layout.addWidget(self.typical)
        layout.addWidget(self.text, 1)
        layout.addWidget(widgets.close_button("Dismiss the line about the overrun", self._dismiss))
        self.typical.clicked.connect(self._choose)
        document.opened.connect(self._begin_anew)
        for signal in (document.changed, runs.changed):
            signal.connect(self._refresh)
        self.hide()

    def _begin_anew(self) -> None:
        document = self._document
        self._offered = document.origin is None and bool(document.imported or not document.project.jobs)
        self._dismissed, self._answered = False, None
        self._refresh()

    def _choose(self, ticked: bool) -> None:
        self._offered = True
        self._document.edit("set overrun", replace(self._document.project, overrun="typical" if ticked else None))

    def _dismiss(self) -> None:
        self._dismissed = True
        self._refresh()

    def _refresh(self) -> None:
        project, run = self._document.project, self._runs.current
        result = run.result if run and not run.out_of_date else None
        if result and (self._answered is None or result.makespan is not self._answered.makespan):
            self._offered, self._answered = False, result
        offer = wording.without_flags(overrun_texts.too_narrow(result)) if result else ""
        if (
            not offer
            and self._offered
            and project.overrun in (None, "typical")
            and overrun_texts.suits_typical(project)
        ):
            offer = overrun_texts.OFFER
        text = offer or overrun_texts.doubt(project.overrun)
        self.typical.setChecked(project.overrun == "typical")
        self.typical.setVisible(bool(offer))
        self.text.setText(text)
        self.setVisible(bool(text) and not self._dismissed)
