"""A column of a task list, and what its cells look like."""

import re
import unicodedata
from collections.abc import Callable
from functools import cached_property
from itertools import groupby, islice

from riskplanner.formats.io.spreadsheet import from_text
from riskplanner.formats.task_lists import columns, length_notation, vocabulary
from riskplanner.formats.task_lists.conventions import is_date
from riskplanner.formats.task_lists.doubts import Choice
from riskplanner.formats.task_lists.layout import Layout

_SAMPLE = 300
_NUMBER = re.compile(r"[-+]?(?:\d[\d.,' ]*|[.,]\d+)")
_FIGURES = re.compile(r"[\d\s.,%．，％]+")
_FULL_DATE = re.compile(r"\b(19|20)\d\d[-/.年] ?\d\d?[-/.月]|[-/.] ?\d\d?[-/.] ?(19|20)\d\d\b")
_ANY_DATE = re.compile(
    rf"{_FULL_DATE.pattern}|\d/\d\d?/\d\d|\d\d\.\d\d\.\d\d|\d[-/ ][^\W\d]{{3,}}[-/. ]+\d\d|, 20\d\d\b"
)
_SLOT = re.compile(
    r"[mtwfsljvd]|mo|tu|we|th|fr|sa|su|di|mi|do|so|(mon|tue|wed|thu|fri|sat|sun|jan|feb|mar|apr|may|jun|jul|aug|sep|"
    r"oct|nov|dec)\w{0,6}[ \d]*|([wdmq]|wk|kw|cw|week|day|month)? ?\d[\d ]*(\w{3}[ \d]*)?"
)


def _normalised(cell: str) -> str:
    """Text that looks the same is the same, however its spaces, accents and figures were encoded."""
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFKC" if _FIGURES.fullmatch(cell) else "NFC", cell.replace("\xa0", " ")).strip()


class Column:
    """`index` counts from 0. Its cells are by row."""

    def __init__(self, layout: Layout, index: int) -> None:
        self._layout, self.index, self.header = layout, index, layout.headers[index]
        self.hint = columns.hint_of(self.header)
        self.label = self.header or str(index + 1)

    def place(self, row: int) -> str:
        return f"row {row}, column '{self.label}'"

    def choice(self, field: str, text: str) -> Choice:
        """The reading, put in words by `text`, in which it has that field."""
        return Choice(text, "column", field, str(self.index + 1))

    def padded(self, row: int) -> str:
        return "".join(self._layout.rows[row][self.index : self.index + 1])

    def sign(self, row: int) -> str:
        """The unit or currency that a workbook shows beside the number."""
        return self._layout.table.signs.get((row, self.index), "")

    @cached_property
    def texts(self) -> dict[int, str]:
        """All that are not empty."""
        index, is_csv = self.index, bool(self._layout.table.separator)
        plain = (
            (row, _normalised(cells[index]))
            for row, cells in self._layout.rows.items()
            if index < len(cells) and cells[index]
        )
        return {row: from_text(text) if is_csv and text[0] == "'" else text for row, text in plain if text}

    @cached_property
    def cells(self) -> dict[int, str]:
        """Without those that stand for nothing, such as a dash."""
        return {row: text for row, text in self.texts.items() if not vocabulary.is_nothing(text)}

    @cached_property
    def values(self) -> dict[int, str]:
        """Also without those that are yet to be found out."""
        return {row: text for row, text in self.cells.items() if not vocabulary.is_unknown(text)}

    def share(self, test: Callable[[str], object]) -> float:
        """Of its first values; 0 if it has none."""
        sample = list(islice(self.values.values(), _SAMPLE))
        return sum(bool(test(text[:200])) for text in sample) / max(len(sample), 1)

    @cached_property
    def has_numbers(self) -> bool:
        return self.share(_NUMBER.fullmatch) > 0.5

    @cached_property
    def has_dates(self) -> bool:
        """Under another header than a date's, `4/5/10` or `1.2.10` is more likely something else."""
        is_after_start = self.index > 0 and columns.hint_of(self._layout.headers[self.index - 1]).field == "start"
        if self.hint.field.endswith(("start", "finish", "date")) or (is_after_start and len(self.header) < 3):
            return self.share(is_date) > 0.5
        shape = _ANY_DATE if self.hint.field in ("", "other", "name", "done") else _FULL_DATE
        return self.share(lambda text: shape.search(text) and is_date(text)) > 0.5

    @cached_property
    def odd_sign(self) -> str:
        """What a workbook shows beside its numbers that is no unit of time, such as a currency."""
        signs = filter(None, map(self.sign, islice(self.values, _SAMPLE)))
        return next((sign for sign in signs if not length_notation.unit_in(sign)), "")

    @cached_property
    def has_lengths(self) -> bool:
        return not self.odd_sign and self.share(length_notation.is_length) > 0.5 and not self.has_dates

    @cached_property
    def has_units(self) -> bool:
        """Whether its cells themselves say that they are lengths of time."""
        signed = any(map(self.sign, islice(self.values, _SAMPLE)))
        return self.has_lengths and (signed or self.share(length_notation.has_unit) > 0.5)

    @cached_property
    def unit_share(self) -> float:
        """Of the cells that name a unit of time."""
        return self.share(lambda text: text[0].isalpha() and length_notation.unit_in(text))

    @cached_property
    def has_flags(self) -> bool:
        return self.share(lambda text: vocabulary.flag(text) is not None) > 0.9

    @cached_property
    def has_words(self) -> bool:
        worded = self.share(lambda text: re.search(r"[^\W\d]", text)) > 0.5
        return worded and not (self.has_dates or self.has_units or (self.has_flags and self.variety < 0.6))

    @cached_property
    def has_codes(self) -> bool:
        """Such as 12, A, T-7 or 1.2.3."""
        return self.share(lambda text: re.fullmatch(r"[A-Z]{1,2}|[a-z]|(?=\S*\d)\S{1,40}", text)) > 0.6

    @cached_property
    def variety(self) -> float:
        """1 if no two cells are the same."""
        return len(set(self.texts.values())) / max(len(self.texts), 1)


def profiles(layout: Layout) -> list[Column]:
    return [Column(layout, index) for index in range(len(layout.headers))]


def outside_grids(every: list[Column]) -> list[Column]:
    """Without the runs of days, weeks or months in which a Gantt chart is drawn."""
    runs = groupby(every, lambda column: bool(_SLOT.fullmatch(columns.words_of(column.header[:30]))))
    return [
        column for is_slots, run in runs for kept in [list(run)] if not is_slots or len(kept) < 3 for column in kept
    ]
