"""The Runs page: what each change bought, algorithms side by side, and studies."""

from collections.abc import Callable

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QInputDialog

from riskplanner.app.document.document import Document
from riskplanner.app.results.compare_page import ComparePage
from riskplanner.app.runs.run import Run
from riskplanner.app.runs.run_bar import RunBar
from riskplanner.app.runs.run_table import RunTable
from riskplanner.app.runs.runs import Runs
from riskplanner.app.runs.study import Study
from riskplanner.app.runs.study_dialog import StudyDialog
from riskplanner.app.runs.study_page import StudyPage
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page, Tabs


class _Listing(Page):
    def __init__(self, document: Document, runs: Runs, run_bar: RunBar, study: QAction) -> None:
        super().__init__()
        self._runs, self.table, self.compare = runs, RunTable(runs), ComparePage(document, runs)

        def command(text: str, do: Callable[[Run], object], icon_name: str, keys: str = "") -> QAction:
            return widgets.action(self.table, text, lambda: runs.current and do(runs.current), icon_name, keys)

        self.pin_action = command("&Pin", runs.toggle_pin, "pin-outline", "P")
        self.rename_action = command("Re&name…", self._rename, "pencil-outline", "F2")
        self.again_action = command("Run &again", run_bar.run_again, "play-outline")
        self.again_action.setToolTip("With its settings, on the project as it is now")
        self.back_action = command("&Go back to it", lambda run: document.edit("go back", run.base), "history")
        self.back_action.setToolTip("Make the project as it was for this run. Undo reverses that")
        self.remove_action = command("Re&move", runs.remove, "delete-outline", "Del")
        self.tools = widgets.tool_strip(*self.table.actions(), widgets.spacer(), study)
        command("Repeat on the project as it was", runs.repeat, "repeat")
        self.edit_actions, self.lead = [*self.table.actions(), *self.compare.edit_actions], self.table
        widgets.stack(self, self.tools, self.table, self.compare, grow=self.compare)
        runs.changed.connect(self.invalidate)

    def refresh(self) -> None:
        run = self._runs.current
        self.table.setVisible(bool(self._runs.all))
        self.table.refresh()
        for action in self.table.actions():
            action.setEnabled(run is not None)
        self.pin_action.setEnabled(bool(run and run.series))
        self.pin_action.setText("Un&pin" if run and run is self._runs.pinned else "&Pin")
        self.back_action.setEnabled(bool(run and run.out_of_date))

    def redraw(self) -> None:
        super().redraw()
        self.compare.redraw()

    def _rename(self, run: Run) -> None:
        label, agreed = QInputDialog.getText(self, "Rename run", "Name, or none for what differs:", text=run.label)
        if agreed and label.strip() != run.label:
            self._runs.rename(run, label.strip())


class RunsPage(Tabs):
    def __init__(self, document: Document, runs: Runs, run_bar: RunBar) -> None:
        super().__init__("Runs")
        self._document, self._run_bar, self.study = document, run_bar, Study(runs, self)
        self.study_action = widgets.action(self, "S&tudy of many files…", self._begin_study, "flask-outline")
        self.listing = _Listing(document, runs, run_bar, self.study_action)
        self.table, self.compare = self.listing.table, self.listing.compare
        self.study_page = StudyPage(self.study, self.study_action)
        self.add(self.listing, "This project")
        self.add(self.study_page, "Study")
        self.offer(self.study_page, False)

    def _begin_study(self) -> None:
        widgets.finish_typing()
        dialog = StudyDialog(self._document, self._run_bar, self.study.design, self)
        if widgets.accepted(dialog):
            self._document.inputs += dialog.inputs()
            self.study.begin(dialog.design())
            self.show_part(self.study_page)
