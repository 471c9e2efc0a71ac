"""Dates as people and spreadsheets write them, and the short forms for constraints."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from riskplanner.formats.notation.jobs import LOCKED, without_lock
from riskplanner.formats.reading_options import DATE_ORDERS, DateOrder
from riskplanner.model.project.parts import Constraint, ConstraintType
from riskplanner.model.time.calendars import WEEKDAYS
from riskplanner.model.validation.errors import InputError

_MONTHS = (
    "jan ene gen янв",
    "feb fév fev фев",
    "mar mär mrz mrt maa мар",
    "apr avr abr апр",
    "may mai mag mei maj май мая",
    "jun juin giu июн",
    "jul juil lug июл",
    "aug aoû aou ago авг",
    "sep set сен",
    "oct okt out ott окт",
    "nov ноя",
    "dec dez déc dic дек",
)
_CLOCK = re.compile(
    r"T?(\d{1,2}):(\d\d)(?::(?P<seconds>\d\d)(?:\.(?P<part>\d+))?)?\s*(?:(?P<half>[ap])\.?m\.?)?(?:Z|[-+]\d\d:?\d\d)?",
    re.IGNORECASE,
)
_SPREADSHEET_ZERO = datetime(1899, 12, 30)
END_OF_DAY = time(23, 59)

_CONSTRAINTS: dict[ConstraintType, tuple[str, str]] = {
    "start-no-earlier": ("SNET", "start no earlier than"),
    "finish-no-earlier": ("FNET", "finish no earlier than"),
    "start-no-later": ("SNLT", "start no later than"),
    "finish-no-later": ("FNLT", "finish no later than"),
    "must-start": ("MSO", "must start on"),
    "must-finish": ("MFO", "must finish on"),
}


class Written(NamedTuple):
    """What a text may mean, by order of day, month and year. `clock` is None if it has no time of day."""

    days: dict[DateOrder, date]
    clock: time | None

    def sure_order(self) -> DateOrder | None:
        """None if the day could come first or the month. A short year comes first only if nothing else fits."""
        orders: list[DateOrder] = [order for order in self.days if order != "ymd"] or list(self.days)
        return orders[0] if len({self.days[order] for order in orders}) == 1 else None

    def moment(self, order: DateOrder, *, finish: bool) -> datetime:
        return datetime.combine(self.days[order], self.clock or (END_OF_DAY if finish else time()))


def read_date(text: str, *, exactly: bool = False) -> Written:
    """A day of the week in the text rules out the orders that it does not fit.

    Other tools write a bare date with 00:00, so that is no time of day, unless the text is to be read `exactly`.
    """
    rest, clock = text.strip().rstrip("*").removesuffix(" A"), None  # Primavera marks constrained and actual dates
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", rest):
        moment = _SPREADSHEET_ZERO + timedelta(minutes=round(1440 * float(rest.replace(",", "."))))
        return Written(dict.fromkeys(DATE_ORDERS, moment.date()), moment.time() if moment.time() != time() else None)
    if found := _CLOCK.search(rest):
        hour = int(found[1]) % 12 + 12 * (found["half"].lower() == "p") if found["half"] else int(found[1])
        rest = rest.replace(found[0], " ") if hour < 24 and int(found[2]) < 60 else ""
        clock = time(hour, int(found[2])) if rest and (hour or int(found[2])) else None
        if exactly and rest:
            clock = time(hour, int(found[2]), min(int(found["seconds"] or 0), 59), int(f"{found['part'] or '':0<6.6}"))
    rest = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", rest.strip())
    numbers, words = re.findall(r"\d{1,8}", rest), re.findall(r"[^\W\d]+", rest.lower())
    months = [
        number for word in words for number, names in enumerate(_MONTHS, 1) if word.startswith(tuple(names.split()))
    ]
    readings: dict[DateOrder, tuple[str, str, str]] = {}
    if len(numbers) == 2 and months:
        year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
        readings = dict.fromkeys(DATE_ORDERS, (year, str(months[-1]), day))
    elif len(numbers) == 3:
        one, two, three = numbers
        readings = (
            dict.fromkeys(DATE_ORDERS, (one, two, three))
            if len(one) == 4
            else {"dmy": (three, two, one), "mdy": (three, one, two), "ymd": (one, two, three)}
        )
    days = {order: day for order, parts in readings.items() if (day := _date(*parts))}
    if not days:
        raise InputError(f"'{text.strip()}' is not a date; write it like 2027-03-01")
    weekdays = {number for word in words for number, name in enumerate(WEEKDAYS) if word.startswith(name)}
    return Written({order: day for order, day in days.items() if day.weekday() in weekdays} or days, clock)


def _date(year: str, month: str, day: str) -> date | None:
    full = int(year) + (0 if len(year) > 2 else 2000 if int(year) < 70 else 1900)
    is_plausible = 1900 <= full <= 9000 and len(year) in (2, 4) and len(day) <= 2
    try:
        return date(full, int(month), int(day)) if is_plausible else None
    except ValueError:
        return None


def parse_moment(text: str, *, finish: bool) -> datetime:
    """A date that can be read in one way only. With no time of day, its beginning, or for a finish its end."""
    written = read_date(text, exactly=True)
    if (order := written.sure_order()) is None:
        raise InputError(f"'{text.strip()}' could be day first or month first; write it like 2027-03-01")
    return written.moment(order, finish=finish)


def moment_text(moment: datetime | None, *, finish: bool) -> str:
    """As `parse_moment` reads it back."""
    if moment is None:
        return ""
    if moment.time() == (END_OF_DAY if finish else time()):
        return moment.date().isoformat()
    return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")


def constraint_type(text: str) -> ConstraintType | None:
    words = " ".join(text.lower().replace("-", " ").split())
    return next(
        (kind for kind, (code, name) in _CONSTRAINTS.items() if words in (code.lower(), name, kind.replace("-", " "))),
        None,
    )


def constraints_text(constraints: Iterable[Constraint]) -> str:
    return "; ".join(
        f"{_CONSTRAINTS[each.type][0]} {moment_text(each.date, finish=each.on_finish)}{LOCKED * each.locked}"
        for each in constraints
    )


def parse_constraints(text: str) -> tuple[Constraint, ...]:
    """Like `SNET 2027-03-01; FNLT 2027-04-30`. A date alone means start no earlier than."""
    constraints = []
    for entry in filter(str.strip, text.split(";")):
        item, locked = without_lock(entry)
        name = re.match(r"\D*", item)
        kind = constraint_type(name[0]) if name else None
        if kind is None and name and re.fullmatch(r"\s*[A-Z]{3,4}\s*", name[0]):
            raise InputError(
                f"'{name[0].strip()}' is not one of {', '.join(code for code, _ in _CONSTRAINTS.values())}"
            )
        moment = parse_moment(item[name.end() :] if kind and name else item, finish="finish" in (kind or ""))
        constraints.append(
            Constraint(type=kind or ("must-start" if locked else "start-no-earlier"), date=moment, locked=locked)
        )
    return tuple(constraints)
