"""How one file writes its numbers and dates: judged from all of its cells together."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from functools import lru_cache

from riskplanner.formats.notation.dates import Written, read_date
from riskplanner.formats.notes import Notes
from riskplanner.formats.reading_options import DATE_ORDERS, DateOrder, ReadingOptions
from riskplanner.formats.task_lists.doubts import Choice, Questions
from riskplanner.model.validation.errors import InputError, located

_GROUPED = r"(?<![\d.,])[1-9]\d{0,2}%s\d{3}(?![\d.,])"


class Numbers:
    """`1,500` is 1.5 if the file has other decimal commas, and 1500 if it has decimal points. Else it is a doubt."""

    def __init__(self, texts: Iterable[str], questions: Questions, separator: str) -> None:
        self._questions, stated = questions, questions.options.decimal
        plain = "\n".join(text for text in texts if "(" not in text)
        seen = {sign for sign in ".," if re.search(rf"\d[{sign}]\d", re.sub(_GROUPED % f"[{sign}]", "", plain))}
        self._sign = {"point": ".", "comma": ","}.get(stated or "") or (seen.pop() if len(seen) == 1 else None)
        self._point_is_plain = separator != ";"

    def _ask(self, text: str, with_points: str, with_commas: str) -> None:
        choices = Choice(with_points, "decimal", "", "point"), Choice(with_commas, "decimal", "", "comma")
        self._questions.settle(f"'{text}'", choices)

    def plain(self, text: str, *, may_ask: bool = True) -> str:
        """With a decimal point, and no signs between thousands. Unless it `may_ask`, a sign in doubt is decimal."""
        text = unicodedata.normalize("NFKC", text).strip()
        if "(" in text:
            return text
        for sign in ".,":
            for found in re.findall(_GROUPED % f"[{sign}]", text):
                if may_ask and self._sign is None and not (sign == "." and self._point_is_plain):
                    whole, decimal = found.replace(sign, ""), found.replace(sign, ".")
                    self._ask(found, *((whole, decimal) if sign == "," else (decimal, whole)))
                if self._sign not in (None, sign):
                    text = text.replace(found, found.replace(sign, ""))
        text = re.sub(r"(?<=\d)[ '](?=\d{3}\b)|(?<=\d),(?=\d{3}\.\d)|(?<=\d)\.(?=\d{3},\d)", "", text)
        return re.sub(r"(?<=\d),(?=\d)", ".", text)

    def plain_links(self, text: str) -> str:
        """A comma after a lag may begin its decimals, or the next link."""

        def decided(found: re.Match[str]) -> str:
            if self._sign is None and not found[3] and not self._point_is_plain:
                self._ask(found[0], "two links", "one lag")
            return f"{found[1]}.{found[2]}{found[3]}" if self._sign == "," or found[3] or ";" in text else found[0]

        return re.sub(r"([-+]\s*\d+),(\d+)(\s*(?!FS|SS|FF|SF)[a-zA-Z%]|)", decided, text.replace("\xa0", " "))


@lru_cache(maxsize=8192)
def written_date(text: str) -> Written:
    """Also as trackers write one: in seconds or milliseconds since 1970, or with a time zone."""
    if re.fullmatch(r"[12]\d{9}(\d{3})?", text.strip()):
        text = str(datetime(1970, 1, 1) + timedelta(seconds=int(text.strip()[:10])))
    return read_date(re.sub(r"(:\d\d(?: ?[apAP][mM])?) (?:UTC|GMT|(?:UTC|GMT)?[-+]\d\d?:?(?:\d\d)?)$", r"\1", text))


def is_date(text: str) -> bool:
    try:
        return len(text) > 4 and bool(written_date(text))
    except InputError:
        return False


def are_in_order(pairs: Sequence[tuple[str, str]]) -> bool:
    """Whether these could be starts and their finishes."""
    days = [
        (written_date(first).days, written_date(last).days) for first, last in pairs if is_date(first) and is_date(last)
    ]
    return any(
        all(order in first and order in last and first[order] <= last[order] for first, last in days)
        for order in DATE_ORDERS
    )


def possible_orders(cells: Mapping[str, str], stated: DateOrder | None) -> list[DateOrder]:
    """Those in which all of the dates can be read. `cells` are by their places."""
    orders = [stated] if stated else list(DATE_ORDERS)
    for place, text in cells.items():
        with located(place):
            orders = [order for order in orders if order in written_date(text).days]
            if not orders:
                raise InputError(
                    f"'{text.strip()}' has day, month and year in another order "
                    f"than {'was stated' if stated else 'the dates before it'}"
                )
    return orders


def date_order(
    cells: Mapping[str, str], questions: Questions, merit: Callable[[DateOrder], float] = lambda _: 0
) -> DateOrder:
    """The order that all dates allow, and that has the most `merit`."""
    stated = questions.options.date_order
    possible = possible_orders(cells, stated)
    days = {order: [written_date(text).days[order] for text in cells.values()] for order in possible}
    distinct = [order for place, order in enumerate(possible) if days[order] not in map(days.get, possible[:place])]
    if len(distinct) == 1:
        return distinct[0]
    merits = {order: merit(order) for order in distinct}
    best = [order for order in distinct if merits[order] == max(merits.values())]
    reach = {order: (max(days[order]) - min(days[order]), -days[order][0].year) for order in best}
    if "ymd" in best and any(reach[order] <= reach["ymd"] for order in best[:-1]):
        best.remove("ymd")  # a short year seldom comes first, and never if that scatters the dates over more years
    rivals = best if len(best) > 1 else [order for order in distinct if order != "ymd" or order in best]
    if len(rivals) == 1:
        return rivals[0]
    sample, (place, text) = next(
        (number, cell)
        for number, cell in enumerate(cells.items())
        if len({days[order][number] for order in rivals}) > 1
    )
    choices = {
        order: Choice(f"{day.day} {day:%B %Y}", "date-order", "", order)
        for order in rivals
        for day in [days[order][sample]]
    }
    favoured = choices[best[0]] if len(best) == 1 else None
    why = "the list's other dates and its durations fit that"
    taken = questions.settle(f"{place}: '{text.strip()}'", list(choices.values()), favoured, why, sure=True)
    return next(order for order, choice in choices.items() if choice == taken)


def read_dates(
    cells: Mapping[tuple[int, str], str], headers: Mapping[str, str], stated: DateOrder | None
) -> dict[tuple[int, str], Written]:
    """By row and field, each with only the reading that all of them share."""
    placed = {f"row {row}, column '{headers[field]}'": text for (row, field), text in cells.items()}
    order = date_order(placed, Questions(ReadingOptions(date_order=stated), Notes()))
    return {
        key: Written(dict.fromkeys(DATE_ORDERS, each.days[order]), each.clock)
        for key, text in cells.items()
        for each in [written_date(text)]
    }
