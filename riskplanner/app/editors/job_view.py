"""The job table's view: the columns that the planner has chosen, of which ID and Name do not scroll away."""

from datetime import datetime
from itertools import accumulate

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QScrollBar, QTableView

from riskplanner.app.document.document import Document
from riskplanner.app.editors.job_columns import CODE_COLUMN, COLUMNS, FROZEN
from riskplanner.app.editors.job_sheet import JobSheet
from riskplanner.app.editors.sheet_model import Index
from riskplanner.app.editors.sheet_view import SheetView
from riskplanner.reports import wording

_NAME_SHARE = 0.36  # of the table's width is kept for long names, until the planner drags it to another
_WIDEST_ID, _WIDEST_DURATION, _SAMPLE = 116, 150, 300
_WIDE_DATE = datetime(2028, 5, 28, 20, 20)


class JobView(SheetView):
    """It scrolls sideways by whole columns, as a spreadsheet does. Those that have scrolled away have no width."""

    def __init__(self, document: Document) -> None:
        self._shown: list[str] = []
        super().__init__(document, JobSheet, [])
        #: By title, where they are not the usual ones.
        self._widths: dict[str, int] = {}
        self._is_arranging, self._names_need = False, 0
        self.scroller, own, header = (
            QScrollBar(Qt.Orientation.Horizontal),
            self.horizontalScrollBar(),
            self.horizontalHeader(),
        )
        self.scroller.setAccessibleName("Scroll the columns")
        self.scroller.setPageStep(3)
        own.setFixedWidth(0)
        own.rangeChanged.connect(self._hold_still)
        self.addScrollBarWidget(self.scroller, Qt.AlignmentFlag.AlignLeft)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        header.setStretchLastSection(False)
        header.setMinimumSectionSize(0)
        header.sectionResized.connect(self._keep_width)
        self.scroller.valueChanged.connect(self._arrange)
        document.opened.connect(self._fit)

    @property
    def sheet(self) -> JobSheet:
        assert isinstance(self.cells.sheet, JobSheet)
        return self.cells.sheet

    def show_columns(self, titles: list[str]) -> None:
        """Those besides the frozen ones."""
        self._shown = [title for title in self.cells.titles if title in titles and title not in FROZEN]
        self._arrange()
        if self.isColumnHidden(self.currentIndex().column()):
            self.move_to(self.currentIndex().row(), self.cells.titles.index("Name"))

    def go_to(self, row_id: str, column: str | None = None) -> None:
        """A job that is out of view comes to the middle, so that its neighbours are seen too."""
        cell = self.cells.index(self.sheet.ids.index(row_id), 0)
        if not 0 <= self.rowViewportPosition(cell.row()) <= self.viewport().height() - self.rowHeight(cell.row()):
            self.scrollTo(cell, QTableView.ScrollHint.PositionAtCenter)
        super().go_to(row_id, column)

    def move_to(self, row: int, column: int) -> None:
        """A row that is begun anew, with Enter or Tab, shows its first columns again."""
        before = self.currentIndex()
        super().move_to(row, column)
        if row == before.row() + 1 and column < len(FROZEN) <= before.column():
            self.scroller.setValue(0)

    def reveal(self, title: str) -> None:
        if title in self._shown:
            place = self._shown.index(title)
            self.scroller.setValue(min(max(self.scroller.value(), self._first_before(place)), place))

    def scrollTo(self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible) -> None:
        if index.isValid():
            self.reveal(self.cells.titles[index.column()])
        super().scrollTo(index, hint)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if abs(event.angleDelta().x()) > abs(event.angleDelta().y()):
            QApplication.sendEvent(self.scroller, event)
        else:
            super().wheelEvent(event)

    def _hold_still(self) -> None:
        """Qt's own bar would move the frozen columns too."""
        self.horizontalScrollBar().setRange(0, 0)

    def _width(self, title: str) -> int:
        if title in self._widths:
            return self._widths[title]
        usual, project = COLUMNS.get(title, CODE_COLUMN)[0], self.sheet.state.project
        if title == "Name":
            return self._name_width(usual)
        texts = [self.sheet.heading(title)]
        if project.start and title.endswith(("start", "finish", "before")):
            texts.append(wording.date_text(project, _WIDE_DATE))
        return max(usual, *(self.fontMetrics().horizontalAdvance(text) + 15 for text in texts))

    def _name_width(self, usual: int) -> int:
        """What leaves the table's edge between two columns."""
        room = self.viewport().width() - self._width("ID")
        least = max(usual, min(self._names_need, round(_NAME_SHARE * self.viewport().width())))
        rests = (room - width for width in accumulate(map(self._width, self._shown)))
        return min((rest for rest in rests if rest >= least), default=least)

    def _first_before(self, place: int) -> int:
        """The first of the scrolling columns that can be in view together with this one."""
        room = self.viewport().width() - sum(map(self._width, FROZEN))
        fitting = sum(width <= room for width in accumulate(map(self._width, self._shown[place::-1])))
        return place + 1 - max(fitting, 1)

    def _arrange(self) -> None:
        self.scroller.setMaximum(self._first_before(len(self._shown) - 1) if self._shown else 0)
        self._is_arranging, gone = True, self._shown[: self.scroller.value()]
        for column, title in enumerate(self.cells.titles):
            is_shown = title in FROZEN or title in self._shown
            if self.isColumnHidden(column) == is_shown:
                self.setColumnHidden(column, not is_shown)
            if is_shown:
                self.setColumnWidth(column, 0 if title in gone else self._width(title))
        self._is_arranging = False

    def _keep_width(self, column: int, before: int, width: int) -> None:
        if not self._is_arranging:
            if before:
                self._widths[self.cells.titles[column]] = max(width, 24)
            self._arrange()

    def _fit(self) -> None:
        """To the jobs' IDs and names. A summary's ID is often a long path, and may be cut."""
        jobs, width = self.sheet.state.project.jobs, self.fontMetrics().horizontalAdvance
        self._widths["ID"] = min(
            max(width(max((job.id for job in jobs), key=len, default="")) + 16, COLUMNS["ID"][0]), _WIDEST_ID
        )
        self._names_need = width(max((job.name for job in jobs), key=len, default="")) + 40
        self.scroller.setValue(0)
        self.fit_durations()

    def fit_durations(self) -> None:
        texts = [self.sheet.text_of(job, "Duration") for job in self.sheet.state.project.jobs[:_SAMPLE]]
        self._widths.pop("Duration", None)
        needed = self.fontMetrics().horizontalAdvance(max(texts, key=len, default="")) + 14
        if needed > self._width("Duration"):
            self._widths["Duration"] = min(needed, _WIDEST_DURATION)
        self._arrange()
