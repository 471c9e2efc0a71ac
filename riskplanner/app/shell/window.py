"""The main window: the toolbar, and either the start page or the open project."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from riskplanner.app import assets
from riskplanner.app.document.document import Document
from riskplanner.app.document.exports import Exports
from riskplanner.app.document.files import Files
from riskplanner.app.document.recovery import Recovery
from riskplanner.app.runs.run import Run
from riskplanner.app.runs.run_bar import RunBar
from riskplanner.app.runs.runs import Runs
from riskplanner.app.shell.menus import Menus
from riskplanner.app.shell.preferences import Preferences
from riskplanner.app.shell.start_page import StartPage
from riskplanner.app.shell.status_bar import StatusBar
from riskplanner.app.shell.tool_bar import ToolBar
from riskplanner.app.shell.workspace import Workspace
from riskplanner.app.tracking.commands import Tracking
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets import style
from riskplanner.model.results.paired_comparison import standings
from riskplanner.reports import wording


def _dropped_file(event: QDropEvent) -> Path | None:
    addresses = event.mimeData().urls()
    return Path(addresses[0].toLocalFile()) if len(addresses) == 1 and addresses[0].isLocalFile() else None


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document, self.preferences = Document(self), Preferences()
        self.runs = Runs(self.document, self)
        self.files = Files(self.document, self.runs, self.preferences, self)
        self.recovery = Recovery(self.document, self.runs, self)
        self.run_bar, self.status = RunBar(self.document, self.runs, self), StatusBar(self.runs.compiler)
        self.start_page, self.workspace = StartPage(self.files), Workspace(self.document, self.runs, self.run_bar)
        self.exports = Exports(self.document, self.runs, self.workspace.caveats, self.preferences, self)
        self.tracking = Tracking(self.document, self.runs, self.files, self.workspace.jobs, self)
        self._stack = QStackedWidget()
        self._stack.addWidget(widgets.scrolling(self.start_page))
        self._stack.addWidget(self.workspace)
        self.setCentralWidget(self._stack)
        self.setStatusBar(self.status)
        self.setWindowIcon(assets.program_icon())
        self.setAcceptDrops(True)
        self.menus = Menus(self)
        self.tool_bar = ToolBar(self.workspace, self.run_bar, self.menus, self)
        self.addToolBar(self.tool_bar)
        if not self.restoreGeometry(self.preferences.layout("geometry")):
            self.resize(self.screen().availableSize().boundedTo(QSize(1400, 860)))
        for key, part in self.workspace.adjustable.items():
            part.restoreState(self.preferences.layout(key))

        self.document.opened.connect(self._show_project)
        self.document.noticed.connect(self.status.tell)
        self.workspace.jobs.import_wanted.connect(self.files.import_clipboard)
        self.runs.ended.connect(self._show_run)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_theme)
        for signal in (
            self.document.changed,
            self.document.noticed,
            self.document.history.cleanChanged,
            self.runs.changed,
        ):
            signal.connect(self._refresh)
        self._refresh()

    def choose_theme(self, name: str) -> None:
        self.preferences.keep("theme", name)
        self._follow_theme()

    def _follow_theme(self) -> None:
        style.apply_theme(self.preferences.theme)
        self.workspace.redraw()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(_dropped_file(event) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        """The file is opened afterwards, so that the program that it came from does not wait for a dialog here."""
        if path := _dropped_file(event):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            QTimer.singleShot(0, self, lambda: self.files.open(path))

    def _refresh(self) -> None:
        document, is_open = self.document, self._stack.currentWidget() is self.workspace
        self.setWindowTitle(
            f"{document.title.replace('[*]', '[*][*]')}[*] – riskplanner" if is_open else "riskplanner[*]"
        )
        self.setWindowModified(not document.history.isClean())
        self.status.extent.setText(wording.size(document.project) if is_open else "")
        self.tool_bar.setVisible(is_open)
        self.menus.refresh(is_open=is_open)

    def _show_project(self) -> None:
        self._stack.setCurrentWidget(self.workspace)
        self.workspace.show_page(self.workspace.jobs)
        self.workspace.jobs.select_current()
        self._refresh()

    def _show_run(self, run: Run) -> None:
        """Turn to a comparison, unless the planner has gone on editing."""
        batch, workspace = self.run_bar.batch, self.workspace
        if run.restored:
            return
        if run.failure:
            widgets.ask(
                self, f"Run {run.label} found no plan. Your project is unchanged.\n\n{wording.sentence(run.failure)}"
            )
            return
        if self.runs.running or run.out_of_date or workspace.is_typing():
            return
        finished = [(each, each.result) for each in batch if each.result and each in self.runs.all]
        if len(finished) > 1 and run in batch:
            real = [(each, result) for each, result in finished if not each.what_if]
            table = standings([result for _, result in real], run.request.objective, run.request.project.deadline)
            self.runs.choose(
                next((each for (each, _), place in zip(real, table, strict=True) if place and place.best), run)
            )
            workspace.show_page(workspace.runs_page)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.files.may_close():
            self.preferences.keep("geometry", self.saveGeometry())
            for key, part in self.workspace.adjustable.items():
                self.preferences.keep(key, part.saveState())
            self.workspace.runs_page.study.shut_down()
            self.runs.shut_down()
            self.document.inquiries.shut_down()
            self.recovery.discard()
            self.document.history.blockSignals(True)  # it reports its own clearing while the window is taken apart
            event.accept()
        else:
            event.ignore()
