"""How one file writes its numbers and dates, and which days it works: judged from all of its cells together."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import get_args

import numpy as np

from riskplanner.formats.date_notation import Written, read_date
from riskplanner.formats.reading_options import DateOrder
from riskplanner.model.calendars import WEEKDAYS, Calendar
from riskplanner.model.errors import InputError, located

_GROUPED = r"(?<![\d.,])[1-9]\d{0,2}%s\d{3}(?![\d.,])"
_ORDERS: tuple[DateOrder, ...] = get_args(DateOrder)


class Numbers:
    """`1,500` is 1.5 if the file has other decimal commas, and 1500 if it has decimal points. Else it is refused."""

    def __init__(self, texts: Iterable[str], stated: str | None, separator: str) -> None:
        plain = "\n".join(text for text in texts if "(" not in text)
        seen = {sign for sign in ".," if re.search(rf"\d[{sign}]\d", re.sub(_GROUPED % f"[{sign}]", "", plain))}
        self._sign = {"point": ".", "comma": ","}.get(stated or "") or (seen.pop() if len(seen) == 1 else None)
        self._point_is_plain = separator != ";"

    def plain(self, text: str) -> str:
        """With a decimal point, and no signs between thousands."""
        text = unicodedata.normalize("NFKC", text).strip()
        if "(" in text:
            return text
        for sign in ".,":
            for found in re.findall(_GROUPED % f"[{sign}]", text):
                if self._sign is None and not (sign == "." and self._point_is_plain):
                    raise InputError(
                        f"'{found}' could be {found.replace(sign, '')} or {found.replace(sign, '.')}; "
                        "say which is the decimal sign (--decimal)"
                    )
                if self._sign not in (None, sign):
                    text = text.replace(found, found.replace(sign, ""))
        text = re.sub(r"(?<=\d)[ '](?=\d{3}\b)|(?<=\d),(?=\d{3}\.\d)|(?<=\d)\.(?=\d{3},\d)", "", text)
        return re.sub(r"(?<=\d),(?=\d)", ".", text)

    def plain_links(self, text: str) -> str:
        """A comma after a lag may begin its decimals, or the next link."""

        def decided(found: re.Match[str]) -> str:
            if self._sign is None and not found[3] and not self._point_is_plain:
                raise InputError(
                    f"'{found[0]}' could be one lag or two links; say which is the decimal sign (--decimal)"
                )
            return f"{found[1]}.{found[2]}{found[3]}" if self._sign == "," or found[3] or ";" in text else found[0]

        return re.sub(r"([-+]\s*\d+),(\d+)(\s*(?!FS|SS|FF|SF)[a-zA-Z%]|)", decided, text.replace("\xa0", " "))


def read_dates(
    cells: Mapping[tuple[int, str], str], headers: Mapping[str, str], stated: DateOrder | None
) -> dict[tuple[int, str], Written]:
    """By row and field, each with only the reading that all of them share."""

    def place(key: tuple[int, str]) -> str:
        return f"row {key[0]}, column '{headers[key[1]]}'"

    written, orders = {}, [stated] if stated else list(_ORDERS)
    for key, text in cells.items():
        with located(place(key)):
            written[key] = read_date(text)
            orders = [order for order in orders if order in written[key].days]
            if not orders:
                raise InputError(
                    f"'{text.strip()}' has day, month and year in another order "
                    f"than {'was stated' if stated else 'the dates before it'}"
                )
    orders = [order for order in orders if order != "ymd"] or orders  # a short year comes first only if it must
    for key, (days, _) in written.items():
        if days[orders[0]] != days[orders[-1]]:
            one, other = (f"{days[order].day} {days[order]:%B}" for order in (orders[0], orders[-1]))
            raise InputError(
                f"{place(key)}: '{cells[key].strip()}' could be {one} or {other}; "
                "say which comes first (--date-order dmy or mdy)"
            )
    return {key: Written(dict.fromkeys(_ORDERS, each.days[orders[0]]), each.clock) for key, each in written.items()}


def working_week(spans: Sequence[tuple[datetime, datetime, float]]) -> Calendar:
    """The week under which most jobs' dates span their durations in days. Monday to Friday wins a tie."""
    if not spans:
        return Calendar()
    first, last = np.array([(start.date(), finish.date()) for start, finish, _ in spans[:2000]], "datetime64[D]").T
    days = np.ceil([span[2] for span in spans[:2000]])

    def merit(week: tuple[bool, ...]) -> tuple[int, bool, int]:
        on_workdays = np.is_busday(first, week) & np.is_busday(last, week)
        fits = on_workdays & (np.busday_count(first, last + 1, week) == days)
        return int(fits.sum() + on_workdays.sum()), week == (True,) * 5 + (False,) * 2, -abs(sum(week) - 5)

    best = max(
        (tuple(bool(bits >> day & 1) for day in range(7)) for bits in range(1, 128) if bits.bit_count() > 3), key=merit
    )
    usual = (True,) * 5 + (False,) * 2
    # Holidays that the list does not show make a few jobs fit a shorter week by chance.
    chosen = best if merit(best)[0] - merit(usual)[0] > 0.2 * len(days) else usual
    return Calendar(workdays=tuple(day for day, works in zip(WEEKDAYS, chosen, strict=True) if works))
