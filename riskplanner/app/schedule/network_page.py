"""The page with the network canvas."""

from riskplanner.app.document.document import Document
from riskplanner.app.schedule.network_canvas import NetworkCanvas
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page

_HINT = (
    "Double-click to add a job, or an arrow to set its lags. Drag from one job to another to link them. "
    "Scroll to zoom, drag to pan."
)


class NetworkPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.canvas, self.refusal = NetworkCanvas(document), widgets.label(role="error", wrap=True)
        self.refusal.setContentsMargins(12, 6, 12, 6)
        self._hint, self._is_new = widgets.hint_strip(_HINT), True
        self.edit_actions = [self.canvas.remove_action, self.canvas.arrange_action]
        tools = widgets.tool_strip(*self.edit_actions, *self.canvas.zoom_actions)
        widgets.stack(self, tools, self.canvas, self.refusal, self._hint, grow=self.canvas)
        self.lead = self.canvas
        self.canvas.refused.connect(self._show_refusal)
        document.changed.connect(self.invalidate)
        document.opened.connect(self._start_afresh)
        self._show_refusal("")

    def refresh(self) -> None:
        if self._is_new:
            self._is_new = False
            self._show_refusal("")
            self.canvas.arrange()
        else:
            self.canvas.follow_project()

    def _start_afresh(self) -> None:
        self._is_new = True
        self.invalidate()

    def _show_refusal(self, text: str) -> None:
        self.refusal.setText(text)
        self.refusal.setVisible(bool(text))
        self._hint.setVisible(not text)
