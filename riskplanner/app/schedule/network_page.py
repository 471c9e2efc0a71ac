"""The network of the Schedule page: the project's links, and the current run's arcs while that is up to date."""

from riskplanner.app.document.document import Document
from riskplanner.app.runs.runs import Runs
from riskplanner.app.schedule.network_canvas import NetworkCanvas
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page

_HINT = (
    "Double-click to add a job, or an arrow to set its lags. Drag from one job to another to link them. "
    "Scroll to zoom, drag to pan."
)


class NetworkPage(Page):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        self._document, self._runs, self._drawn_from = document, runs, list[object]()
        self.canvas, self.refusal = NetworkCanvas(document), widgets.label(role="error", wrap=True)
        widgets.inset(self.refusal, 6)
        self._hint, self._is_new = widgets.hint_strip(_HINT), True
        self.edit_actions = self.canvas.actions()
        self.tools = widgets.tool_strip(self.canvas.remove_action, self.canvas.arrange_action, widgets.spacer())
        self.tools.addActions(self.canvas.zoom_actions)
        for action in self.canvas.zoom_actions:
            widgets.icon_only(self.tools, action)
        widgets.stack(self, self.canvas, self.refusal, self._hint, grow=self.canvas)
        self.lead = self.canvas
        self.canvas.refused.connect(self._show_refusal)
        for signal in (document.changed, runs.changed):
            signal.connect(self.invalidate)
        document.filtered.connect(self._start_afresh)
        document.opened.connect(self._start_afresh)
        self._show_refusal("")

    def refresh(self) -> None:
        run, sources = self._runs.current, self._drawn_from
        result = run.result if run and run.series and not run.out_of_date else None
        self._drawn_from = [self._document.project, result]
        if self._is_new or (result is not None and result is not sources[1]):
            self._is_new = False
            self.canvas.arrange(result)
        elif result is None and (sources[0] is not self._document.project or sources[1] is not None):
            self.canvas.follow_project()

    def _start_afresh(self) -> None:
        self._is_new = True
        self.invalidate()

    def _show_refusal(self, text: str) -> None:
        self.refusal.setText(text)
        self.refusal.setVisible(bool(text))
        self._hint.setVisible(not text)
