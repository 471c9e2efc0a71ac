"""The list of what has to be mended before a run. It is there only while it has entries."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from riskplanner.app.assets import icon
from riskplanner.app.document.document import Document
from riskplanner.charts import theme
from riskplanner.reports.wording import sentence

_MOST_LISTED = 200


class ProblemList(QListWidget):
    #: The cell of the problem that was clicked.
    pointed = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setObjectName("problems")
        self.setAccessibleName("Problems")
        self._document = document
        self.itemClicked.connect(self._point)
        self.itemActivated.connect(self._point)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.clear()
        for problem in self._document.problems[:_MOST_LISTED]:
            self.addItem(QListWidgetItem(icon("alert-circle", theme.ALARM), sentence(problem.text)))
        self.setVisible(self.count() > 0)
        self.setFixedHeight(min(self.count(), 2) * max(self.sizeHintForRow(0), 0) + 10)

    def _point(self, item: QListWidgetItem) -> None:
        if cell := self._document.problems[self.row(item)].cell:
            self.pointed.emit(cell)
