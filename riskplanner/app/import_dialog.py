"""The preview of a task list, where the planner corrects what was guessed."""

from collections.abc import Callable
from datetime import date
from functools import partial
from itertools import islice

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from riskplanner.app import waiting, widgets
from riskplanner.app.waiting import Answer
from riskplanner.charts import theme
from riskplanner.formats import projects, wording
from riskplanner.formats.date_notation import parse_moment
from riskplanner.formats.import_report import dates_verdict
from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.source import Imported
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.task_lists.columns import FIELDS, UnclearColumns
from riskplanner.formats.task_lists.layout import Layout, fields_of, find_layout
from riskplanner.model.errors import InputError

_SHOWN_ROWS = 60
ENCODINGS = {
    "Unicode (UTF-8)": "utf-8",
    "Western European": "cp1252",
    "Central European": "cp1250",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Turkish": "cp1254",
    "Hebrew": "cp1255",
    "Arabic": "cp1256",
    "Baltic": "cp1257",
    "Thai": "cp874",
    "Japanese": "cp932",
    "Korean": "cp949",
    "Chinese, simplified": "gb18030",
    "Chinese, traditional": "cp950",
}


def _choice(options: dict[str, str]) -> QComboBox:
    box = QComboBox()
    for title, value in {"Automatic": None, **options}.items():
        box.addItem(title, value)
    return box


class ImportDialog(QDialog):
    """`imported` is the project as it would be with the present choices."""

    def __init__(self, data: bytes, title: str, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {title}")
        self._data, self._name, self._title, self._window = data, name, title, parent
        self.imported: Imported | None = None
        self.fields: list[QComboBox] = []
        self.sheet, self.encoding = _choice({}), _choice(ENCODINGS)
        self.date_order = _choice({"Day first: 31/12": "dmy", "Month first: 12/31": "mdy", "Year first": "ymd"})
        self.decimal = _choice({"Point: 1.5": "point", "Comma: 1,5": "comma"})
        self.header_row = QSpinBox(minimum=-1, maximum=10_000, value=-1)
        self.header_row.setSpecialValueText("Automatic")
        self.header_row.setToolTip("0 if the list has no header")
        self.start = QLineEdit(placeholderText="From the list, if it has dates")
        self.preview, self.verdict, self.buttons = (
            QTableWidget(),
            widgets.label(wrap=True),
            widgets.dialog_buttons(self, "Import"),
        )
        widgets.plain_table(self.preview)
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.horizontalHeader().setStretchLastSection(False)

        options, grid = QWidget(), QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        options.setLayout(grid)
        titles = ("Sheet", "Header row", "Text encoding", "Dates", "Decimal sign", "Start date")
        for column, field in enumerate(
            (self.sheet, self.header_row, self.encoding, self.date_order, self.decimal, self.start)
        ):
            field.setAccessibleName(titles[column])
            grid.addWidget(widgets.label(titles[column], "hint"), 0, column)
            grid.addWidget(field, 1, column)
        intro = widgets.label("Check what each column holds, and correct it where the guess is wrong.")
        widgets.stack(
            self, intro, self.preview, options, self.verdict, self.buttons, grow=self.preview, margin=14, gap=10
        )
        self.resize(1080, 620)
        for signal in (self.sheet.activated, self.encoding.activated, self.header_row.valueChanged):
            signal.connect(self._lay_out)
        for signal in (self.date_order.activated, self.decimal.activated, self.start.editingFinished):
            signal.connect(self._try)
        self._lay_out()

    def _options(self, start: date | None = None) -> ReadingOptions:
        chosen = {box.currentData(): str(column) for column, box in enumerate(self.fields, 1) if box.currentData()}
        return ReadingOptions(
            encoding=self.encoding.currentData(),
            start=start,
            sheet=self.sheet.currentData(),
            header_row=None if self.header_row.value() < 0 else self.header_row.value(),
            columns=dict.fromkeys(FIELDS, "") | chosen if self.fields else {},
            date_order=self.date_order.currentData(),
            decimal=self.decimal.currentData(),
        )

    def _read(self, work: Callable[[], Answer]) -> Answer:
        try:
            return waiting.read(self if self.isVisible() else self._window, self._title, self._data, work)
        except waiting.CancelledError:
            raise InputError("reading was cancelled; change a choice to try again") from None

    def _lay_out(self) -> None:
        """Show the table and guess its columns afresh."""
        self.fields = []
        self.preview.clear()
        try:
            tables = self._read(partial(projects.task_list_tables, self._data, self._options(), Notes()))
            for table in tables if self.sheet.count() == 1 and len(tables) > 1 else ():
                self.sheet.addItem(table.name, table.name)
            self.sheet.setEnabled(len(tables) > 1)
            self._show(find_layout(tables, self._options()))
        except InputError as error:
            self._conclude(None, str(error))
        else:
            self._try()

    def _show(self, layout: Layout) -> None:
        try:
            guessed = {column: field for field, column in fields_of(layout, self._options()).items()}
        except UnclearColumns:
            guessed = {}
        rows, table = dict(islice(layout.rows.items(), _SHOWN_ROWS)), self.preview
        table.setColumnCount(len(layout.headers))
        table.setRowCount(len(rows) + 1)
        table.setHorizontalHeaderLabels([header or str(column) for column, header in enumerate(layout.headers, 1)])
        table.setVerticalHeaderLabels(["", *map(str, rows)])
        for row, cells in enumerate(rows.values(), 1):
            for column, text in enumerate(cells[: len(layout.headers)]):
                table.setItem(row, column, QTableWidgetItem(text[:200]))
        for column in range(len(layout.headers)):
            box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            for field, title in {"": "Not used", **{field: title for field, (title, _) in FIELDS.items()}}.items():
                box.addItem(title, field)
            box.setCurrentIndex(box.findData(guessed.get(column, "")))
            box.activated.connect(lambda _, chosen=box: self._choose(chosen))
            table.setColumnWidth(column, min(max(table.sizeHintForColumn(column) + 10, 120), 260))
            table.setCellWidget(0, column, box)
            self.fields.append(box)

    def _choose(self, chosen: QComboBox) -> None:
        """A field has one column."""
        for box in self.fields:
            if box is not chosen and box.currentData() == chosen.currentData():
                box.setCurrentIndex(0)
        self._try()

    def _try(self) -> None:
        for column, box in enumerate(self.fields):
            for row in range(1, self.preview.rowCount()):
                if item := self.preview.item(row, column):
                    item.setForeground(theme.INK if box.currentData() else theme.LINK)
        try:
            start = parse_moment(self.start.text(), finish=False).date() if self.start.text().strip() else None
            imported = self._read(partial(projects.import_data, self._data, self._name, self._options(start)))
        except InputError as error:
            self._conclude(None, str(error))
        else:
            self._conclude(
                imported,
                ". ".join(filter(None, (wording.size(imported.project), dates_verdict(imported).capitalize()))),
            )

    def _conclude(self, imported: Imported | None, text: str) -> None:
        self.imported = imported
        self.verdict.setText(wording.sentence(wording.without_flags(text)))
        self.verdict.setStyleSheet("" if imported else f"color: {theme.ALARM.name()}")
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(imported is not None)
