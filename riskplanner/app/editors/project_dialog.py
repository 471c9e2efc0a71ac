"""The project's settings, its calendars and its overrun."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.editors.calendars_page import CalendarsPage
from riskplanner.app.editors.overrun_page import OverrunPage
from riskplanner.app.editors.project_page import ProjectPage
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Tabs


class ProjectDialog(QDialog):
    """Each change takes effect at once, as a step to undo, and the window behind it shows what it does."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Project settings")
        self.pages, self.project, self.calendars = Tabs("Settings"), ProjectPage(document), CalendarsPage(document)
        self.pages.add(self.project, "Project", scrolls=True)
        self.pages.add(self.calendars, "Calendars", scrolls=True)
        self.overrun = OverrunPage(document)
        self.pages.add(self.overrun, "Overrun", scrolls=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.buttons.setContentsMargins(12, 8, 12, 8)
        self.buttons.rejected.connect(self.reject)
        widgets.stack(self, self.pages, self.buttons, grow=self.pages)
        widgets.fit(self, 780, 660)
        document.opened.connect(self.hide)

    def present(self) -> None:
        self.show()
        for button in self.findChildren(QPushButton):  # Enter ends a field, and presses nothing
            button.setAutoDefault(False)
            button.setDefault(False)
        self.raise_()
        self.activateWindow()

    def reject(self) -> None:
        widgets.finish_typing()
        super().reject()
