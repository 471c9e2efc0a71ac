"""A page with a sheet on it, such as that of the resources."""

from riskplanner.app.editors.sheet_view import SheetView
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page


class SheetPage(Page):
    """Under the table, a line says what to type in the current column."""

    def __init__(self, view: SheetView) -> None:
        super().__init__()
        self.view, self.hint = view, widgets.hint_strip("")
        self.tools = widgets.tool_strip(view.remove_action, view.fill_action)
        self.edit_actions = view.actions()
        widgets.stack(self, self.tools, view, self.hint, grow=view)
        self.lead = view
        view.selectionModel().currentChanged.connect(self.refresh)
        view.paste_refused.connect(self.refuse_paste)

    def show_cell(self, row: str, column: str) -> None:
        self.view.go_to(row, column)

    def refuse_paste(self, cause: str) -> None:
        widgets.ask(self, f"Nothing was pasted. {cause}")

    def refresh(self) -> None:
        cells = self.view.cells
        self.hint.setText(cells.sheet.hint(cells.titles[max(self.view.currentIndex().column(), 0)]))
