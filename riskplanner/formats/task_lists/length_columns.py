"""Which columns of a task list have its durations."""

import math
import re
from itertools import islice
from statistics import median

from riskplanner.formats.task_lists import length_notation
from riskplanner.formats.task_lists.columns import AMBIGUOUS, LIKELY, SURE, unit_of
from riskplanner.formats.task_lists.conventions import Numbers
from riskplanner.formats.task_lists.dating import FITS, Dates
from riskplanner.formats.task_lists.entries import Entries
from riskplanner.formats.task_lists.profiles import Column
from riskplanner.formats.task_lists.roles import Roles
from riskplanner.formats.task_lists.weeks import USUAL
from riskplanner.model.time.dates import Units
from riskplanner.model.uncertainty.distributions import planned
from riskplanner.model.validation.errors import InputError

LENGTHS = ("duration", "optimistic", "likely", "pessimistic")
SAMPLE = 500
#: Bare numbers above this are more often money than days.
MONEY = 200
_DISTRIBUTION = re.compile(r"[a-z]+\([\d.,: ]+\)|[\d.]+/[\d.]+/[\d.]+")


def _is_vague(column: Column) -> bool:
    return column.hint.strength < LIKELY and not re.search("(?i)dur|time", column.header)


class LengthCells:
    """The cells of any column, taken as lengths of time.

    `unit` is that of all bare numbers, and `numbers` how they are written, as far as those are known.
    """

    def __init__(self, roles: Roles, entries: Entries, unit: str, numbers: Numbers) -> None:
        self._roles, self._entries, self.unit, self.numbers = roles, entries, unit, numbers
        self._plain: dict[Column, dict[int, str]] = {}
        self._shown: dict[Column, str] = {}

    def texts(self, column: Column) -> dict[int, str]:
        if column not in self._plain:
            spell = str if self._roles.is_own else length_notation.spelt_plainly
            spelt = {text: spell(text) for text in set(column.values.values())}
            self._plain[column] = {row: spelt[text] for row, text in column.values.items() if row in self._entries}
        return self._plain[column]

    def units_of(self, column: Column) -> Column | None:
        """A column of units belongs to the numbers on its left, which may be of work or a quantity."""
        roles, units = self._roles, self._roles["unit"]
        if units is None or "unit" in roles.chosen:
            return units
        right, left = roles.every[min(column.index + 1, len(roles.every) - 1)], roles.every[max(units.index - 1, 0)]
        if right is units or right.unit_share > 0.5:
            return right
        is_others = (
            left.has_numbers
            and left.hint.field in ("other", "duration")
            and left not in map(roles.__getitem__, LENGTHS)
        )
        return None if is_others and left is not column else units

    def own_unit(self, column: Column, row: int) -> str:
        """What the cell's format or the row's column of units says."""
        units = self.units_of(column)
        stated = units.values.get(row, "") if units else ""
        for text in filter(None, (column.sign(row), stated)):
            if length_notation.unit_in(text):
                return length_notation.spelt_plainly(f"1 {text}")[2:]
        if stated:
            raise InputError(f"its unit '{stated}' is not one of time")
        return ""

    def unit_at(self, column: Column, row: int) -> str:
        """Of a bare number in that cell."""
        own = self.own_unit(column, row) or self.unit or unit_of(column.header)
        return own or self._shown_unit(column) or self._roles.layout.unit

    def _shown_unit(self, column: Column) -> str:
        """That of the column's other cells, if their formats all show the same."""
        if column not in self._shown:
            signs = set(map(column.sign, column.values)) - {""}
            self._shown[column] = unit_of(f"in {signs.pop()}") if len(signs) == 1 else ""
        return self._shown[column]

    def days(self, column: Column, unit: str = "") -> dict[int, float]:
        """Of its first rows, roughly, to compare it with others. `unit` is one to try for bare numbers."""
        days = {}
        for row, text in islice(self.texts(column).items(), SAMPLE):
            try:
                plain = text if text.isdecimal() else self.numbers.plain(text, may_ask=False)
                whole = length_notation.with_unit(plain, unit or self.unit_at(column, row))
                days[row] = planned(length_notation.parse_length(whole, Units(), fractions=True))
            except InputError:
                continue
        return days

    def are_ordered(self, *ascending: Column) -> bool:
        """In most rows."""
        days = [self.days(column, "days") for column in ascending]
        rows = [[each[row] for each in days] for row in days[0] if all(row in each for each in days)]
        return 2 * sum(values == sorted(values) for values in rows) > len(rows)


class LengthColumns:
    def __init__(self, roles: Roles, cells: LengthCells, dates: Dates) -> None:
        self._roles, self._cells, self._dates, self._questions = roles, cells, dates, roles.questions

    def assign(self) -> dict[str, Column]:
        """By field. There are none if the dates alone give the durations."""
        roles = self._roles
        if self._are_estimates_of_time():
            self._assign_ends()
        else:
            roles.set_aside(roles.hinted(*LENGTHS[1:]))
        if roles.is_open("duration"):
            roles.give("duration", self._duration())
        if roles.is_open("likely"):
            roles.give("likely", self._likely())
        used = {field: column for field in LENGTHS if (column := roles[field])}
        has_ends = roles["optimistic"] and roles["pessimistic"]
        has_span = (roles["start"] and roles["finish"]) or (roles.periods("start") and roles.periods("finish"))
        if not (used.keys() & {"duration", "likely"} or has_ends or has_span):
            raise roles.missing("duration")
        return used

    def _candidates(self, field: str) -> list[Column]:
        hinted = self._roles.hinted(field) if self._roles.is_open(field) else []
        return [column for column in hinted if column.hint.strength >= SURE or column.has_lengths]

    def _are_estimates_of_time(self) -> bool:
        """Three estimates may be of cost, if a column of durations lies outside their range."""
        roles, cells = self._roles, self._cells
        points = [column for field in LENGTHS[1:] for column in self._candidates(field)[:1]]
        rivals = [
            each
            for each in roles.columns.get("duration") or self._candidates("duration")
            if (each.hint.strength >= LIKELY or unit_of(each.header) or each.has_units) and not self._is_short(each)
        ]
        if len(points) < 3 or not rivals or any(each.has_units or unit_of(each.header) for each in points):
            return True
        low, high, lengths = cells.days(points[0]), cells.days(points[2]), cells.days(rivals[0])
        inside = [low[row] <= days <= high[row] for row, days in lengths.items() if row in low and row in high]
        if 2 * sum(inside) >= len(inside) or not cells.are_ordered(*points):
            return True
        is_time = median(low.values()) <= MONEY and points[0].hint.strength >= LIKELY
        subject = f"the range from the column '{points[0].label}' to '{points[2].label}'"
        readings = {"durations": "that of the durations", "other": "that of something else, such as cost"}
        why = f"the column '{rivals[0].label}' lies outside it"
        favoured = None if is_time else "other"
        return self._questions.assume("estimates", subject, readings, favoured, why) == "durations"

    def _assign_ends(self) -> None:
        """Headers such as Min and Max, or `a` and `b`, count only as a pair that has another estimate between."""
        roles, are_ordered = self._roles, self._cells.are_ordered
        low, high = (roles[field] or next(iter(self._candidates(field)), None) for field in LENGTHS[1::2])
        is_pair = False
        if low and high and are_ordered(low, high):
            middles = [each for each in roles.hinted("likely", "duration") if each.has_lengths]
            is_pair = not middles or any(are_ordered(low, middle, high) for middle in middles)
        for field, column in zip(LENGTHS[1::2], (low, high), strict=True):
            if column and roles.is_open(field) and (is_pair or column.hint.strength >= LIKELY):
                roles.give(field, column)

    def _likely(self) -> Column | None:
        """An expected time may have been worked out from the three others, and a mode may be anything."""
        roles, are_ordered = self._roles, self._cells.are_ordered
        low, high, duration = roles["optimistic"], roles["pessimistic"], roles["duration"]
        for column in self._candidates("likely"):
            if low and high:
                is_derived = duration and column.header.casefold().startswith(("exp", "ожид"))
                fits = are_ordered(low, column, high) and not is_derived
            else:
                fits = not duration and len(column.header) > 3 and not self._is_belied(column)
            if fits or column.hint.strength >= (LIKELY if low and high else SURE):
                return column
        if not (low and high) or duration:
            return None
        between = [each for each in roles.free() if low.index < each.index < high.index and each.has_lengths]
        return next((each for each in between if are_ordered(low, each, high)), None)

    def _duration(self) -> Column | None:
        roles, dates = self._roles, self._dates
        hinted = self._candidates("duration")
        hinted = [column for column in hinted if column.values] or hinted
        plain = [column for column in hinted if column.hint.strength >= LIKELY]
        unknown = [column for column in roles.free() if not column.hint.field and column.has_lengths][:20]
        if (low := roles["optimistic"]) and (high := roles["pessimistic"]):
            return next((each for each in hinted if each in plain or self._cells.are_ordered(low, each, high)), None)
        if not all(map(_is_vague, self._candidates("likely"))):
            return next(iter(plain), None)
        if ranged := [each for each in hinted if each.share(_DISTRIBUTION.fullmatch) and each not in plain]:
            return ranged[0]
        if dates.spanned:
            best = {column: dates.best_fit(self._cells.days(column)) for column in (*hinted, *unknown)}
            fits = {column: fit.share for column, fit in best.items()}
            # Hours of effort, rounded up, fit any job of one day.
            fitting = [each for each in hinted if fits[each] >= FITS and (each in plain or not self._is_short(each))]
            if fitting:
                return max(fitting, key=lambda each: (round(best[each].merit, 1), best[each].week == USUAL))
            if not plain:
                fitting = [column for column in unknown if fits[column] > 0.9 and len(column.values) > 2]
                if fitting or 2 * len(dates.spanned) >= max((len(column.values) for column in hinted), default=0):
                    return next(iter(fitting), None) or self._beside_dates(hinted)
        timed = [column for column in unknown if column.has_units]
        return self._surest(hinted + timed) if hinted or timed else self._unheaded(unknown)

    def _is_belied(self, column: Column) -> bool:
        """Whether a column with a vague header does not fit the dates."""
        return _is_vague(column) and bool(self._dates.spanned) and self._dates.fit(self._cells.days(column)) < FITS

    def _is_short(self, column: Column) -> bool:
        """Whether it counts in less than days."""
        shown = [text.rstrip("ours") for text in islice(self._cells.texts(column).values(), 20)]
        return unit_of(column.header) in ("hours", "minutes") or (
            bool(shown) and all(text.endswith("h") for text in shown)
        )

    def _beside_dates(self, hinted: list[Column]) -> Column | None:
        """An estimate that the dates do not bear out is effort, unless it is in weeks."""
        for column in hinted:
            if not unit_of(column.header) and self._dates.fit(self._cells.days(column, "weeks")) >= FITS:
                return column
        for column in hinted[:1]:
            self._questions.notes.add(
                f"the durations are taken from the dates, and not from the column '{column.label}' "
                f"(--column duration={column.index + 1})",
                decisive=True,
            )
        return None

    def _surest(self, candidates: list[Column]) -> Column:
        def merit(column: Column) -> float:
            """A unit of time makes up for a vague header."""
            degree, is_timed = math.floor(column.hint.strength), column.has_units or unit_of(column.header)
            return AMBIGUOUS + 0.5 if is_timed and degree in (0, AMBIGUOUS) else degree

        best = max(map(merit, candidates))
        first, *rivals = sorted((column for column in candidates if merit(column) == best), key=self._is_short)
        if best != AMBIGUOUS:
            rivals = [
                each for each in rivals if (each.hint, unit_of(each.header)) == (first.hint, unit_of(first.header))
            ]
        rivals = [each for each in rivals if self._cells.days(each) != self._cells.days(first)]
        return self._roles.ask("duration", [first, *rivals]) if rivals else first

    def _unheaded(self, numeric: list[Column]) -> Column | None:
        """Bare numbers under an unknown header could be anything, in any unit."""
        roles = self._roles
        if self._candidates("likely") or (roles["start"] and roles["finish"]) or roles.periods("finish"):
            return None
        full = [column for column in numeric if column.variety < 1 or column.index > 0]
        return roles.ask("duration", full[:4]) if len(full) > 1 else None
