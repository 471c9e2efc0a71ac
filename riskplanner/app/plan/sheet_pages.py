"""The pages with the job table and the resource table."""

from riskplanner.app import widgets
from riskplanner.app.document import Document
from riskplanner.app.page import Page
from riskplanner.app.plan.job_sheet import JobSheet
from riskplanner.app.plan.range_dialog import RangeDialog
from riskplanner.app.plan.resource_sheet import ResourceSheet
from riskplanner.app.plan.sheet_view import SheetView
from riskplanner.model import edits
from riskplanner.model.errors import InputError


class _SheetPage(Page):
    """Under the table, a line says what to type in the current column."""

    def __init__(self, view: SheetView) -> None:
        super().__init__()
        self.view, self._hint = view, widgets.hint_strip("")
        self.tools = widgets.tool_strip(view.remove_action, view.fill_action)
        self.edit_actions = view.actions()
        widgets.stack(self, self.tools, view, self._hint, grow=view)
        self.setFocusProxy(view)
        view.selectionModel().currentChanged.connect(self.refresh)

    def refresh(self) -> None:
        cells = self.view.cells
        self._hint.setText(cells.sheet.columns[cells.titles[max(self.view.currentIndex().column(), 0)]])


class ResourcesPage(_SheetPage):
    def __init__(self, document: Document) -> None:
        super().__init__(SheetView(document, ResourceSheet, [300, 110]))


class JobsPage(_SheetPage):
    def __init__(self, document: Document) -> None:
        super().__init__(SheetView(document, JobSheet, [56, 250, 130, 190]))
        self._document = document
        self.insert_action = widgets.action(self.view, "&Insert job", self._insert, "plus", "Ins")
        self.range_action = widgets.action(self.view, "&Give a range…", self._give_range, "chart-bell-curve", "Ctrl+R")
        self.tools.insertAction(self.view.remove_action, self.insert_action)
        self.tools.addAction(self.range_action)
        self.edit_actions = self.view.actions()
        self.view.selectionModel().currentChanged.connect(self._select)
        self.view.cells.dataChanged.connect(self._follow_edit)
        document.selected.connect(self._follow_selection)

    def _current(self) -> str | None:
        ids, row = self.view.cells.sheet.ids, self.view.currentIndex().row()
        return ids[row] if 0 <= row < len(ids) else None

    def _select(self) -> None:
        if self.isVisible():
            self._document.select(self._current())

    def _follow_edit(self) -> None:
        """An edit may have put another job under the cursor."""
        if self.isVisible():
            self._select()
        else:
            self._follow_selection()

    def _follow_selection(self) -> None:
        job = self._document.selection
        if job is not None and job != self._current() and job in self.view.cells.sheet.ids:
            self.view.go_to(job)

    def _insert(self) -> None:
        """As many as there are selected rows, above the first."""
        widgets.finish_typing()
        project, rows = (self._document.project, self.view.selected_rows() or [len(self._document.project.jobs)])
        self._document.edit("insert jobs", edits.insert_jobs(project, rows[0], len(rows)))
        self.view.go_to(self._document.project.jobs[rows[0]].id, "Name")

    def _give_range(self) -> None:
        widgets.finish_typing()
        project = self._document.project
        dialog = RangeDialog(project, [project.jobs[row].id for row in self.view.selected_rows()], self)
        if widgets.accepted(dialog):
            try:
                self._document.edit("give a range", dialog.applied())
            except InputError as error:
                widgets.ask(self, f"Nothing was changed: {error}.")
