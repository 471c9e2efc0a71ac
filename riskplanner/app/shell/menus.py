"""The window's menus."""

from collections.abc import Callable, Mapping
from functools import partial
from importlib.metadata import version
from typing import TYPE_CHECKING

from PySide6.QtGui import QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from riskplanner.app.shell import help
from riskplanner.app.widgets import basic as widgets

if TYPE_CHECKING:
    from riskplanner.app.shell.window import MainWindow

Keys = QKeySequence.StandardKey


def _choices(menu: QMenu, titles: Mapping[str, str], chosen: str, choose: Callable[[str], None]) -> QMenu:
    group = QActionGroup(menu)
    for value, title in titles.items():
        choice = group.addAction(widgets.action(menu, title, partial(choose, value)))
        choice.setCheckable(True)
        choice.setChecked(value == chosen)
    return menu


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._action, bar = window, partial(widgets.action, window), window.menuBar()
        titles = ("&File", "&Edit", "&View", "&Project", "&Run", "&Help")
        file, self._edit, view, self._project, self._run, advice = map(bar.addMenu, titles)
        self._add_opening(file)
        self._add_saving(file)
        self._add_edit()
        self._add_view(view)
        self._add_project(self._project)
        self._run.addActions(window.run_bar.commands)
        about = f"riskplanner {version('riskplanner')}\n\nPlans for projects with uncertain durations."
        tell = partial(widgets.ask, window, about, kind=QMessageBox.Icon.Information)
        advice.addAction(self._action("&Terms", partial(help.show_terms, window), "help-circle-outline", "F1"))
        advice.addAction(self._action("&Keys", partial(help.show_keys, window), "keyboard-outline"))
        advice.addAction(self._action("&About riskplanner", tell))

    def refresh(self, *, is_open: bool) -> None:
        window = self._window
        for part in (self.save, self.save_as, *self._project.actions(), *self._pages):
            part.setEnabled(is_open)
        for menu in (self._edit, self._project, self._run):
            menu.menuAction().setEnabled(is_open)
        window.tracking.refresh()
        for export in self.exports:
            export.setEnabled(is_open and bool(window.document.project.jobs))
        self.report.setEnabled(window.runs.current is not None and window.runs.current.series is not None)

    def _add_opening(self, menu: QMenu) -> None:
        files, action = self._window.files, self._action
        menu.addAction(action("&New", files.new, "file-outline", Keys.New))
        menu.addAction(action("&Open or import…", files.choose_and_open, "folder-open-outline", Keys.Open))
        menu.addAction(action("Import from clip&board…", files.import_clipboard, "content-paste", "Ctrl+Shift+V"))
        menu.addAction(action("Open with an enco&ding…", files.open_with_encoding))
        self.recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._list_recent)
        examples = menu.addMenu("&Examples")
        for button in self._window.start_page.example_buttons:
            examples.addAction(button.accessibleName(), button.click)

    def _add_saving(self, menu: QMenu) -> None:
        window, action, table = self._window, self._action, self._window.exports.table
        self.save = action("&Save", window.files.saving.save, "content-save-outline", Keys.Save)
        self.save_as = action("Save &as…", window.files.saving.save_as, keys="Ctrl+Shift+S")
        self.report = action("Export report as &PDF…", window.exports.report, "file-pdf-box", "Ctrl+P")
        self.exports = [
            self.report,
            action("Export as E&xcel workbook…", partial(table, "Excel workbooks", ".xlsx"), "file-excel-outline"),
            action("Export as &CSV…", partial(table, "CSV files", ".csv"), "file-delimited-outline", "Ctrl+E"),
            action("Export as &MS Project XML…", partial(table, "MS Project XML", ".xml"), "file-xml-box"),
        ]
        for group in ([self.save, self.save_as], self.exports, [action("&Quit", window.close, keys="Ctrl+Q")]):
            menu.addSeparator()
            menu.addActions(group)
        self.export = QMenu(window)
        self.export.addActions(self.exports)

    def _add_project(self, menu: QMenu) -> None:
        space, action = self._window.workspace, self._action
        self.settings = action(
            "Project &settings…", partial(space.show_page, space.settings.project), "cog-outline", "Ctrl+,"
        )
        calendars = action("&Calendars…", partial(space.show_page, space.settings.calendars), "calendar-month-outline")
        orders = action("Shop &orders", partial(space.show_page, space.resources.orders), "factory")
        self._window.addAction(space.badge)
        menu.addActions([self.settings, calendars, orders, space.badge])
        menu.addSeparator()
        menu.addActions(self._window.tracking.commands)

    def _add_edit(self) -> None:
        window, history = self._window, self._window.document.history
        self.undo, self.redo = history.createUndoAction(window), history.createRedoAction(window)
        self.undo.setShortcuts(Keys.Undo)
        self.redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        for owner in (window, window.workspace.settings):
            owner.addActions([self.undo, self.redo])
        self._edit.aboutToShow.connect(self._list_edits)
        self._list_edits()

    def _add_view(self, menu: QMenu) -> None:
        window, self._pages = self._window, []
        for number, (page, title) in enumerate(window.workspace.pages.items(), 1):
            self._pages.append(self._action(title, partial(window.workspace.show_page, page), keys=f"Ctrl+{number}"))
        menu.addActions(self._pages)
        menu.addSeparator()
        themes = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}
        self.theme = _choices(menu.addMenu("&Theme"), themes, window.preferences.theme, window.choose_theme)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._window.files.recent():
            self.recent.addAction(str(path).replace("&", "&&"), partial(self._window.files.open, path))
        self.recent.setEnabled(not self.recent.isEmpty())

    def _list_edits(self) -> None:
        self._edit.clear()
        self._edit.addActions([self.undo, self.redo])
        self._edit.addSeparator()
        self._edit.addActions(self._window.workspace.find_bar.commands)
        self._edit.addSeparator()
        self._edit.addActions(self._window.workspace.page.front.edit_actions)
