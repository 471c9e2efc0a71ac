"""The odds of one run's finish, or of that of a milestone or summary."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QFrame, QHBoxLayout, QScrollArea, QWidget

from riskplanner.app import widgets
from riskplanner.app.document import Document
from riskplanner.app.results.odds_page import OddsPage
from riskplanner.app.runs import Runs
from riskplanner.charts.plots import Series
from riskplanner.formats import wording
from riskplanner.model.outline import outline
from riskplanner.model.parts import Summary
from riskplanner.model.result import Result


def _part(result: Result, name: str) -> Result:
    from riskplanner.study.replaying import part_of

    part = part_of(result, name)
    _ = part.schedule
    return part


class FinishPage(OddsPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.subject, body, side = QComboBox(minimumContentsLength=32), QWidget(), widgets.panel("side")
        self.subject.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._figures, area = widgets.stack(side, margin=16, gap=2), QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setFixedWidth(290)
        area.setWidget(side)
        layout = QHBoxLayout(body)
        layout.setSpacing(0)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view, 1)
        layout.addWidget(area)
        widgets.stack(
            self.content, widgets.tool_strip(widgets.label(" Finish of", "hint"), self.subject), body, grow=body
        )
        self.subject.activated.connect(self.invalidate)

    def sources(self, run: Series) -> object:
        return super().sources(run), self.subject.currentData()

    def show_run(self, run: Series) -> None:
        chosen, items = self.subject.currentData(), [row.item for row in outline(run.result.project)]
        self.subject.clear()
        self.subject.addItem("The whole project")
        # Summaries and milestones first, since they are what dates are promised for.
        for item in sorted(items, key=lambda each: not isinstance(each, Summary) and each.duration != 0):
            self.subject.addItem(f"{item.id} {item.name}", item.id)
        self.subject.setCurrentIndex(max(self.subject.findData(chosen), 0) if chosen else 0)
        self.runs.inquiries.drop("part")
        if self.subject.currentIndex() == 0:
            self.show_curves(run, in_full=True)
            self._show_figures(wording.key_figures(run.result))
        else:
            self.runs.inquiries.ask("part", partial(_part, run.result, chosen), partial(self._show_part, run))

    def _show_part(self, run: Series, part: Result | None, failure: str | None) -> None:
        if part is None:
            self._show_figures([("Not shown", failure or "")])
            return
        shown = run._replace(result=part)
        self.chart.show(part.project, [shown], shown)
        self._show_figures(wording.key_figures(part))

    def _show_figures(self, figures: list[tuple[str, str]]) -> None:
        while item := self._figures.takeAt(0):
            if old := item.widget():
                old.hide()
                old.deleteLater()
        for title, value in figures:
            self._figures.addWidget(widgets.label(title, "hint", wrap=True))
            self._figures.addWidget(widgets.label(value, wrap=True))
            self._figures.addSpacing(12)
        self._figures.addStretch()
        self._figures.addWidget(widgets.label("± is the 95 % margin of sampling error.", "hint", wrap=True))
