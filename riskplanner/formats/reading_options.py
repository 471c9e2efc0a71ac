"""What a planner can say about a file where the file itself does not."""

from collections.abc import Mapping
from datetime import date
from typing import Literal, NamedTuple, get_args

DateOrder = Literal["dmy", "mdy", "ymd"]
DATE_ORDERS: tuple[DateOrder, ...] = get_args(DateOrder)


class ReadingOptions(NamedTuple):
    """None means: work it out. All but `encoding` and `start` are for task lists.

    `columns` gives, by field, a column's header or its number from 1; an empty text means that no column has
    it. `header_row` counts from 1, and is 0 for a list without one. `start` dates a project that has no dates.
    `assume` gives, by topic, the reading to take where a list allows several.
    """

    encoding: str | None = None
    start: date | None = None
    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = {}
    date_order: DateOrder | None = None
    decimal: Literal["point", "comma"] | None = None
    assume: Mapping[str, str] = {}
