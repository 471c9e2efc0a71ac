"""Working the window with mouse and keyboard."""

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QFileDialog, QLineEdit, QProgressDialog, QToolButton

from riskplanner.app.widgets.page import Tabs

LEFT = Qt.MouseButton.LeftButton
NO_KEY = Qt.KeyboardModifier.NoModifier


class Planner:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.space, self.document = qtbot, window, window.workspace, window.document
        #: The texts of the message boxes so far.
        self.told = []
        self.waits_for_saving = True
        self._replies, self._surprises = [], []
        self._watch = QTimer(interval=10)
        self._watch.timeout.connect(self._answer_dialog)
        self._watch.start()

    def leave(self):
        self._watch.stop()
        assert (self._replies, self._surprises) == ([], [])

    def will(self, *replies):
        """What to do with the next dialogs: press the button of that text, name that file, or call that."""
        self._replies += replies

    def _answer_dialog(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or isinstance(dialog, QProgressDialog):
            return
        self.told += [dialog.text()] if hasattr(dialog, "text") else []
        if not self._replies:
            self._surprises.append(self.told[-1:] or dialog)
            dialog.reject()
            return
        reply = self._replies.pop(0)
        if isinstance(dialog, QFileDialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(
                " ".join(f'"{each}"' for each in reply) if isinstance(reply, list) else str(reply)
            )
            dialog.accept()
            return
        text = reply(dialog) if callable(reply) else reply
        QTest.mouseClick(
            next(each for each in dialog.findChild(QDialogButtonBox).buttons() if text in each.text().replace("&", "")),
            LEFT,
        )

    def _settle(self):
        if self.waits_for_saving and self.window.files.saving.busy:
            self.qtbot.waitUntil(lambda: not self.window.files.saving.busy, timeout=60_000)
        front = self.space.settings if self.space.settings.isVisible() else self.window
        if QApplication.activeWindow() is not front and front.isVisible():
            front.activateWindow()
            self.qtbot.waitUntil(lambda: QApplication.activeWindow() is front)
        QApplication.processEvents()

    def press(self, *keys):
        for key in keys:
            self._settle()
            combination = QKeySequence(key)[0]
            QTest.keyClick(
                QApplication.focusWidget() or self.window, combination.key(), combination.keyboardModifiers()
            )
        self._settle()

    def type(self, text):
        """A tab is the Tab key, and a newline is Enter."""
        for character in text:
            if character in "\t\n":
                self.press("Tab" if character == "\t" else "Return")
            else:
                QTest.keyClicks(QApplication.focusWidget(), character)

    def retype(self, field, text):
        self.click(field)
        self.press("Ctrl+A")
        self.type(text)

    def copy(self, text):
        QApplication.clipboard().setText(text)

    def paste(self, text):
        self.copy(text)
        self.press("Ctrl+V")

    def click(self, widget, point=None, modifier=NO_KEY):
        self._settle()
        QTest.mouseClick(widget, LEFT, modifier, point or widget.rect().center())
        self._settle()

    def click_tool(self, action):
        self.click(next(each for each in self.window.findChildren(QToolButton) if each.defaultAction() is action))

    def double_click(self, widget, x, y):
        QTest.mouseDClick(widget, LEFT, NO_KEY, QPoint(x, y))
        self._settle()

    def drag(self, widget, start, end):
        QTest.mousePress(widget, LEFT, NO_KEY, start)
        for step in range(1, 5):
            QTest.qWait(15)  # pyqtgraph drops moves that come faster than a mouse sends them
            QTest.mouseMove(widget, start + (end - start) * step / 4)
        QTest.mouseRelease(widget, LEFT, NO_KEY, end)
        self._settle()

    def click_tab(self, bar, place):
        self.click(bar, bar.tabRect(place).center())

    def turn_to(self, page):
        """One of the five pages or a part of one, the check, or a page of the project's settings."""
        space, in_settings = self.space, self.space.settings.isAncestorOf(page)
        if space.settings.isVisible() and not in_settings:
            self.click(space.settings.buttons.buttons()[0])
        elif in_settings and not space.settings.isVisible():
            self.click_tool(self.window.menus.settings)
        if page is space.check and not page.isVisible():
            self.click_tool(space.badge)
        for place, each in enumerate(space.pages):
            if each.isAncestorOf(page):
                self.click_tab(space.navigation, place)
        space.show_page(page)
        self._settle()
        return page

    def every_page(self):
        """Turn to each in turn, and to each of its tabs."""
        for page in self.space.pages:
            self.turn_to(page)
            yield from map(self.turn_to, page.offered() if isinstance(page, Tabs) else [page])

    @property
    def table(self):
        page = self.space.page.front
        return getattr(page, "jobs", page).view

    def click_cell(self, row, title, modifier=NO_KEY):
        view = self.table
        view.scrollTo(cell := view.cells.index(row, view.cells.titles.index(title)))
        self.click(view.viewport(), view.visualRect(cell).center(), modifier)

    def node(self, job):
        canvas = self.space.network.canvas
        return canvas.to_widget(canvas.chart.box(self.document.project.positions()[job]).center()).toPoint()

    def column(self, title):
        cells = self.table.cells
        return [cells.text(row, cells.titles.index(title)) for row in range(cells.rowCount() - 1)]

    def limit_steps(self, steps):
        self.will(lambda dialog: dialog.max_steps.setValue(steps) or "OK")
        self.window.run_bar.options_action.trigger()

    def wait_for_runs(self):
        runs, others = self.window.runs, self.document.inquiries
        self.qtbot.waitUntil(lambda: not (runs.running or runs.inquiries.busy or others.busy), timeout=300_000)
        self._settle()

    def run(self, steps=200):
        self.limit_steps(steps)
        self.press("F5")
        self.wait_for_runs()
        return self.window.runs.current.result
