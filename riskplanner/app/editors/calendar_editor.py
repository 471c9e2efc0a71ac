"""The editor of one calendar: its week, its public holidays and its exceptions."""

import re

from msgspec.structs import replace
from PySide6.QtCore import QLocale, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from riskplanner.app.widgets import basic as widgets
from riskplanner.formats.notation.dates import parse_moment
from riskplanner.model.time.calendars import OFFICE_HOURS, Calendar, DateHours, Hours, hours_of, periods_of, with_week
from riskplanner.model.validation.errors import InputError, located
from riskplanner.reports import wording

_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_COLUMNS = ("From", "To", "Hours (empty: off)", "Name")


def parse_hours(text: str) -> Hours:
    """`8-12, 13:00-17:30`."""
    periods = (
        re.sub(r"(?<![:\d])(\d{1,2})(?![:\d])", r"\1:00", "".join(part.split()).replace("–", "-"))
        for part in re.split("[,;]", text)
    )
    return hours_of(periods_of(tuple(filter(None, periods))))


class CalendarEditor(QWidget):
    entered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._calendar = Calendar()
        self.name, self.country, self.region = QLineEdit(), QComboBox(), QComboBox()
        self.days = [(QCheckBox(day), QLineEdit()) for day in _DAYS]
        self.exceptions, self.message = QTableWidget(0, len(_COLUMNS)), widgets.label(role="error", wrap=True)
        self.exceptions.setHorizontalHeaderLabels(_COLUMNS)
        self.exceptions.setAccessibleName("Exceptions")
        self.exceptions.verticalHeader().hide()
        widgets.plain_table(self.exceptions)
        for column, width in enumerate((110, 110, 220)):
            self.exceptions.setColumnWidth(column, width)

        self._form = form = QFormLayout(self, verticalSpacing=6, horizontalSpacing=18)
        form.addRow("Name", self.name)
        form.addRow(widgets.label("Working hours", "heading"))
        for box, hours in self.days:
            hours.setAccessibleName(f"Working hours on {box.text()}")
            form.addRow(box, hours)
            box.clicked.connect(self._enter)
            hours.editingFinished.connect(self._enter)
        form.addRow(widgets.label("Days off and other exceptions", "heading"))
        places = QHBoxLayout()
        for choice in (self.country, self.region):
            places.addWidget(choice, 1)
            choice.activated.connect(self._enter)
        form.addRow("Public holidays", places)
        form.addRow(self.exceptions)
        form.addRow(widgets.label("Type a date like 2027-03-26 in the last row. Clear From to remove a row.", "hint"))
        form.addRow(self.message)
        self.name.editingFinished.connect(self._enter)
        self.exceptions.itemChanged.connect(self._enter)

    def show_calendar(self, calendar: Calendar) -> None:
        self._calendar = calendar
        self.name.setText(calendar.id)
        self._form.setRowVisible(self.name, bool(calendar.id))
        for (box, hours), periods in zip(self.days, calendar.week(), strict=True):
            box.setChecked(bool(periods))
            hours.setText(", ".join(hours_of(periods)))
            hours.setEnabled(bool(periods))
        self._show_country(calendar.country or "")
        listed = [*(DateHours(first=day, last=day) for day in calendar.holidays), *calendar.exceptions]
        rows = [
            (str(each.first), str(each.last) * (each.last > each.first), ", ".join(each.hours), each.name)
            for each in listed
        ]
        self.exceptions.blockSignals(True)
        self.exceptions.setRowCount(len(rows) + 1)
        for row, texts in enumerate([*rows, ("",) * len(_COLUMNS)]):
            for column, text in enumerate(texts):
                if item := self.exceptions.item(row, column):
                    item.setText(text)
                else:
                    self.exceptions.setItem(row, column, QTableWidgetItem(text))
        self.exceptions.blockSignals(False)
        self.message.clear()

    def _show_country(self, code: str) -> None:
        import holidays  # slow to import

        regions = holidays.list_supported_countries(include_aliases=False)
        if not self.country.count():
            names = {each: QLocale.territoryToString(QLocale.codeToTerritory(each)) for each in regions}
            self.country.addItem("None", "")
            for each in sorted(names, key=names.__getitem__):
                self.country.addItem(f"{names[each]} ({each})", each)
        country, _, region = code.partition("-")
        if self.country.findData(country) < 0:  # another of its codes
            self.country.addItem(country, country)
        self.country.setCurrentIndex(self.country.findData(country))
        self.region.clear()
        self.region.addItems(list(dict.fromkeys(["Whole country", *regions.get(country, ()), *filter(None, [region])])))
        self.region.setCurrentText(region)
        self.region.setEnabled(self.region.count() > 1)

    def _typed(self) -> Calendar:
        old, week = self._calendar, []
        for box, hours in self.days:
            with located(box.text()):
                week.append((parse_hours(hours.text()) or old.hours or OFFICE_HOURS) if box.isChecked() else ())
        country = self.country.currentData()
        if self.region.currentIndex() > 0 and country == (old.country or "").partition("-")[0]:
            country += f"-{self.region.currentText()}"
        holidays, exceptions = [], list[DateHours]()
        for row in range(self.exceptions.rowCount()):
            first, last, hours_text, name = (
                item.text().strip() if (item := self.exceptions.item(row, column)) else "" for column in range(4)
            )
            if first:
                with located(f"row {row + 1}"):
                    begin, end = (parse_moment(text, finish=False).date() for text in (first, last or first))
                    exception = DateHours(name=name, first=begin, last=end, hours=parse_hours(hours_text))
                is_plain = exception == DateHours(first=begin, last=begin) and not any(
                    each.first <= begin <= each.last for each in exceptions
                )
                holidays += [begin] * is_plain
                exceptions += [exception] * (not is_plain)
        name = (self.name.text().strip() or old.id) if old.id else ""
        changed = replace(old, id=name, country=country or None, holidays=tuple(holidays), exceptions=tuple(exceptions))
        return changed if list(map(periods_of, week)) == list(old.week()) else with_week(changed, week)

    def _enter(self) -> None:
        try:
            calendar = self._typed()
        except InputError as error:
            self.refuse(error)
            return
        self.message.clear()
        if calendar != self._calendar:
            self.entered.emit(calendar)

    def refuse(self, error: InputError) -> None:
        self.message.setText(wording.sentence(f"not changed: {error}"))
