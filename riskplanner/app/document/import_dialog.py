"""The mapping step for a task list: its columns, what it leaves open, and the project that results."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QSpinBox,
    QSplitter,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from riskplanner.app.document.import_questions import QuestionList
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.workers import waiting
from riskplanner.charts import theme
from riskplanner.formats.io import code_pages
from riskplanner.formats.notation.dates import parse_moment
from riskplanner.formats.planners.source import Imported
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.task_lists.columns import FIELDS
from riskplanner.formats.task_lists.doubts import Choice
from riskplanner.formats.task_lists.roles import SEVERAL
from riskplanner.model.validation.errors import InputError
from riskplanner.reports import wording
from riskplanner.reports.list_preview import RESULT_TITLES, Preview, preview

ENCODINGS = {"Unicode (UTF-8)": "utf-8"} | {title: name for name, title in code_pages.TITLES.items()}


def _choice(options: dict[str, str]) -> QComboBox:
    box = QComboBox()
    for title, value in {"Automatic": None, **options}.items():
        box.addItem(title, value)
    return box


def _table(name: str) -> QTableWidget:
    table = QTableWidget()
    widgets.plain_table(table)
    table.setAccessibleName(name)
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.horizontalHeader().setStretchLastSection(False)
    return table


def _fill(table: QTableWidget, titles: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    table.clear()
    table.setColumnCount(len(titles))
    table.setRowCount(len(rows))
    table.setHorizontalHeaderLabels(list(titles))
    for row, cells in enumerate(rows):
        for column, text in enumerate(cells):
            table.setItem(row, column, QTableWidgetItem(text[:200]))
    for column in range(len(titles)):
        table.setColumnWidth(column, min(max(table.sizeHintForColumn(column) + 16, 120), 280))


class ImportDialog(QDialog):
    """`imported` is the project as it would be with the present choices."""

    def __init__(self, data: bytes, title: str, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {title}")
        self._data, self._name, self._title, self._window = data, name, title, parent
        #: The columns and readings that the planner has picked. All else is worked out afresh each time.
        self._picked = ReadingOptions()
        self.imported: Imported | None = None
        self.fields: list[QComboBox] = []
        self.sheet, self.encoding = _choice({}), _choice(ENCODINGS)
        self.date_order = _choice({"Day first: 31/12": "dmy", "Month first: 12/31": "mdy", "Year first": "ymd"})
        self.decimal = _choice({"Point: 1.5": "point", "Comma: 1,5": "comma"})
        self.header_row = QSpinBox(minimum=-1, maximum=10_000, value=-1)
        self.header_row.setSpecialValueText("Automatic")
        self.header_row.setToolTip("0 if the list has no header")
        self.start = QLineEdit(placeholderText="From the list, if it has dates")
        self.source, self.jobs = _table("The list"), _table("The result")
        self.jobs.verticalHeader().hide()
        self.questions, self.verdict = QuestionList(), widgets.label(wrap=True)
        self.buttons = widgets.dialog_buttons(self, "Import")

        upper, lower, halves = QWidget(), QWidget(), QSplitter(Qt.Orientation.Vertical)
        intro = widgets.label("Check what each column holds, and correct it where the guess is wrong.")
        widgets.stack(upper, intro, self.source, self._settings(), grow=self.source, gap=8).setContentsMargins(
            0, 0, 0, 8
        )
        heading = widgets.label("Result, with resources ignored", "heading")
        widgets.stack(lower, self.questions, heading, self.jobs, grow=self.jobs, gap=8).setContentsMargins(0, 8, 0, 0)
        for half in (upper, lower):
            halves.addWidget(half)
        halves.setChildrenCollapsible(False)
        halves.setSizes([320, 320])
        widgets.stack(self, halves, self.verdict, self.buttons, grow=halves, margin=14, gap=10)
        widgets.fit(self, 1080, 700)
        for signal in (self.sheet.activated, self.encoding.activated, self.header_row.valueChanged):
            signal.connect(self._lay_out)
        for signal in (self.date_order.activated, self.decimal.activated, self.start.editingFinished):
            signal.connect(self._try)
        self.questions.picked.connect(self._pick)
        self._lay_out()

    def _settings(self) -> QWidget:
        settings = QWidget()
        grid = QGridLayout(settings)
        grid.setContentsMargins(0, 0, 0, 0)
        titles = ("Sheet", "Header row", "Text encoding", "Dates", "Decimal sign", "Start date")
        for column, field in enumerate(
            (self.sheet, self.header_row, self.encoding, self.date_order, self.decimal, self.start)
        ):
            field.setAccessibleName(titles[column])
            grid.addWidget(widgets.label(titles[column], "hint"), 0, column)
            grid.addWidget(field, 1, column)
        return settings

    def _preview(self) -> Preview:
        try:
            options = self._picked._replace(
                encoding=self.encoding.currentData(),
                start=parse_moment(self.start.text(), finish=False).date() if self.start.text().strip() else None,
                sheet=self.sheet.currentData(),
                header_row=None if self.header_row.value() < 0 else self.header_row.value(),
                date_order=self.date_order.currentData(),
                decimal=self.decimal.currentData(),
            )
            work = partial(preview, self._data, self._name, options)
            return waiting.read(self if self.isVisible() else self._window, self._title, self._data, work)
        except waiting.CancelledError:
            return Preview("reading was cancelled; change a choice to try again")
        except InputError as error:
            return Preview(str(error))

    def _lay_out(self) -> None:
        """Show the table and guess its columns afresh."""
        self._picked, self.fields = ReadingOptions(), []
        self.source.clear()
        self.questions.forget()
        self._try()

    def _show_list(self, shown: Preview) -> None:
        for name in shown.sheets if self.sheet.count() == 1 and len(shown.sheets) > 1 else ():
            self.sheet.addItem(name, name)
        self.sheet.setEnabled(self.sheet.count() > 1)
        titles = [header or str(column) for column, header in enumerate(shown.headers, 1)]
        _fill(self.source, titles, [[], *shown.rows.values()])
        self.source.setVerticalHeaderLabels(["", *map(str, shown.rows)])
        for column, title in enumerate(titles):
            box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setAccessibleName(f"What the column {title} holds")
            for field, text in {"": "Not used", **{field: text for field, (text, _) in FIELDS.items()}}.items():
                box.addItem(text, field)
            box.activated.connect(lambda _, column=column: self._map(column))
            self.source.setCellWidget(0, column, box)
            self.fields.append(box)

    def _map(self, column: int) -> None:
        """Only links may have several columns."""
        field, before = self.fields[column].currentData(), self.fields[column].property("field")
        columns = dict(self._picked.columns)
        for each in filter(None, (before, field)):
            having = [place for place, box in enumerate(self.fields) if box.currentData() == each]
            kept = having if each in SEVERAL else [column] if each == field else []
            columns[each] = ",".join(str(place + 1) for place in kept)
        self._picked = self._picked._replace(columns=columns)
        self._try()

    def _pick(self, choice: Choice) -> None:
        if choice.option in ("date-order", "decimal"):
            box = self.decimal if choice.option == "decimal" else self.date_order
            box.setCurrentIndex(box.findData(choice.value))
        else:
            self._picked = choice.added_to(self._picked)
        self._try()

    def _try(self) -> None:
        shown = self._preview()
        if not self.fields:
            self._show_list(shown)
        for column, box in enumerate(self.fields if shown.headers else ()):
            field = shown.fields.get(column, "")
            box.setCurrentIndex(box.findData(field))
            box.setProperty("field", field)
            for row in range(1, self.source.rowCount()):
                if item := self.source.item(row, column):
                    item.setForeground(theme.INK if field else theme.LINK)
        self.questions.show_all(shown.questions, shown.guesses)
        _fill(self.jobs, RESULT_TITLES, shown.jobs)
        self.imported = shown.imported
        self.verdict.setText(wording.sentence(wording.without_flags(shown.verdict)))
        self.verdict.setStyleSheet("" if shown.imported else f"color: {theme.ALARM.name()}")
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(shown.imported is not None)
