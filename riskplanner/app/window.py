"""The main window: menus, toolbar, and either the start page or the open project."""

from functools import partial
from importlib.metadata import version

from PySide6.QtCore import QSize
from PySide6.QtGui import QActionGroup, QCloseEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QStackedWidget, QToolButton

from riskplanner.app import assets, widgets
from riskplanner.app.document import Document
from riskplanner.app.files import Files
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.run_bar import RunBar
from riskplanner.app.runs import Run, Runs
from riskplanner.app.start_page import StartPage
from riskplanner.app.workspace import Workspace
from riskplanner.charts.pages import Paper
from riskplanner.formats import wording
from riskplanner.model.standings import standings

Keys = QKeySequence.StandardKey


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = Document(self)
        self.runs = Runs(self.document, self)
        self.files = Files(self.document, self.runs, self)
        self.start_page, self.workspace = StartPage(self.files), Workspace(self.document, self.runs)
        self.run_bar = RunBar(self.document, self.runs, self)
        self._stack, self._size = QStackedWidget(), widgets.label(role="hint")
        self._stack.addWidget(self.start_page)
        self._stack.addWidget(self.workspace)
        self.setCentralWidget(self._stack)
        self.addToolBar(self.run_bar)
        self.statusBar().addPermanentWidget(self._size)
        self.setWindowIcon(assets.program_icon())
        self._add_file_menu()
        self._add_other_menus()
        self.resize(self.screen().availableSize().boundedTo(QSize(1400, 860)))

        self.document.opened.connect(self._show_project)
        self.document.noticed.connect(self._notice)
        self.workspace.jobs.import_wanted.connect(self.files.import_clipboard)
        self.runs.ended.connect(self._show_run)
        for signal in (
            self.document.changed,
            self.document.noticed,
            self.document.history.cleanChanged,
            self.runs.changed,
        ):
            signal.connect(self._refresh)
        self._refresh()

    def _add_file_menu(self) -> None:
        files, menu = self.files, self.menuBar().addMenu("&File")
        menu.addAction(widgets.action(self, "&New", files.new, "file-outline", Keys.New))
        menu.addAction(
            widgets.action(self, "&Open or import…", files.choose_and_open, "folder-open-outline", Keys.Open)
        )
        self.clipboard_action = widgets.action(
            self, "Import from clip&board…", files.import_clipboard, "content-paste", "Ctrl+Shift+V"
        )
        menu.addActions(
            [self.clipboard_action, widgets.action(self, "Open with an e&ncoding…", files.open_with_encoding)]
        )
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        examples = menu.addMenu("E&xamples")
        for button in self.start_page.example_buttons:
            examples.addAction(button.accessibleName(), button.click)
        self.save_action = widgets.action(self, "&Save", files.save, "content-save-outline", Keys.Save)
        self.save_as_action = widgets.action(self, "Save &as…", files.save_as, keys="Ctrl+Shift+S")
        self.pdf_action = widgets.action(self, "Export report as &PDF…", files.export_pdf, "file-pdf-box", "Ctrl+P")
        self.exports = [
            self.pdf_action,
            widgets.action(
                self,
                "Export as E&xcel workbook…",
                partial(files.export, "Excel workbooks", ".xlsx"),
                "file-excel-outline",
            ),
            widgets.action(
                self, "Export as &CSV…", partial(files.export, "CSV files", ".csv"), "file-delimited-outline", "Ctrl+E"
            ),
            widgets.action(
                self, "Export as &MS Project XML…", partial(files.export, "MS Project XML", ".xml"), "file-xml-box"
            ),
        ]
        leave = widgets.action(self, "&Quit", self.close, keys="Ctrl+Q")
        for group in ([self.save_action, self.save_as_action], self.exports, [leave]):
            menu.addSeparator()
            menu.addActions(group)

        self.paper_menu, sizes = QMenu("Paper si&ze of reports", self), QActionGroup(self)
        papers: tuple[Paper, ...] = ("a4", "letter")
        for paper in papers:
            choice = sizes.addAction(widgets.action(self, paper.capitalize(), partial(files.choose_paper, paper)))
            choice.setCheckable(True)
            choice.setChecked(paper == files.paper)
        self.paper_menu.addActions(sizes.actions())
        menu.insertMenu(self.exports[1], self.paper_menu)

        self._export = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._export.setText("Export")
        self._export.setIcon(assets.icon("export-variant"))
        self._export.setToolButtonStyle(self.run_bar.toolButtonStyle())
        self._export.addActions(self.exports)
        self.run_bar.addWidget(widgets.spacer())
        self.run_bar.addAction(self.save_action)
        self.run_bar.addWidget(self._export)

    def _add_other_menus(self) -> None:
        history = self.document.history
        self.undo_action, self.redo_action = history.createUndoAction(self), history.createRedoAction(self)
        self.undo_action.setShortcuts(Keys.Undo)
        self.redo_action.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        self.addActions([self.undo_action, self.redo_action])
        self._edit = self.menuBar().addMenu("&Edit")
        self._edit.aboutToShow.connect(self._list_edits)
        self._list_edits()
        view, run = self.menuBar().addMenu("&View"), self.menuBar().addMenu("&Run")
        for number, (page, item) in enumerate(self.workspace.pages.items(), 1):
            keys = f"Ctrl+{number}" if number <= 9 else f"Alt+{number - 9}"
            view.addAction(widgets.action(self, item.text(), partial(self.workspace.show_page, page), keys=keys))
        run.addActions(self.run_bar.commands)
        self._project_menus: list[QMenu] = [self._edit, view, run]
        about = f"riskplanner {version('riskplanner')}\n\nPlans for projects with uncertain durations."
        tell = partial(widgets.ask, self, about, kind=QMessageBox.Icon.Information)
        self.menuBar().addMenu("&Help").addAction(widgets.action(self, "&About riskplanner", tell))

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in self.files.recent():
            self._recent.addAction(str(path).replace("&", "&&"), partial(self.files.open, path))

    def _list_edits(self) -> None:
        self._edit.clear()
        self._edit.addActions([self.undo_action, self.redo_action])
        self._edit.addSeparator()
        self._edit.addActions(self.workspace.page.edit_actions)

    def _notice(self, text: str) -> None:
        self.statusBar().showMessage(text, 15_000)

    def _refresh(self) -> None:
        document, is_open = self.document, self._stack.currentWidget() is self.workspace
        self.setWindowTitle(
            f"{document.title.replace('[*]', '[*][*]')}[*] – riskplanner" if is_open else "riskplanner[*]"
        )
        self.setWindowModified(not document.history.isClean())
        self._size.setText(wording.size(document.project) if is_open else "")
        self.run_bar.setVisible(is_open)
        for part in (self.save_action, self.save_as_action, *(menu.menuAction() for menu in self._project_menus)):
            part.setEnabled(is_open)
        for export in self.exports:
            export.setEnabled(is_open and bool(document.project.jobs))
        self.pdf_action.setEnabled(self.runs.current is not None and self.runs.current.series is not None)

    def _show_project(self) -> None:
        self._stack.setCurrentWidget(self.workspace)
        self.workspace.show_page(self.workspace.jobs)
        self.workspace.jobs.setFocus()
        self._refresh()

    def _show_run(self, run: Run) -> None:
        """Turn to the result, unless the planner has gone on editing."""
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
        if len(finished) > 1:
            real = [(each, result) for each, result in finished if not each.what_if]
            table = standings([result for _, result in real], run.request.objective, run.request.project.deadline)
            self.runs.choose(
                next((each for (each, _), place in zip(real, table, strict=True) if place and place.best), run)
            )
            workspace.show_page(workspace.compare)
        elif not isinstance(workspace.page, ResultPage):
            workspace.show_page(workspace.gantt)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.files.may_close():
            self.runs.shut_down()
            self.document.history.blockSignals(True)  # it reports its own clearing while the window is taken apart
            event.accept()
        else:
            event.ignore()
