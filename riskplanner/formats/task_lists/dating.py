"""A task list's dates, and the calendar on which they and its durations agree."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from itertools import compress, islice, pairwise
from math import ceil

from riskplanner.formats.notation.dates import END_OF_DAY
from riskplanner.formats.reading_options import DateOrder
from riskplanner.formats.task_lists import conventions, weeks
from riskplanner.formats.task_lists.doubts import Questions
from riskplanner.formats.task_lists.entries import Entries, Entry
from riskplanner.formats.task_lists.roles import DATES, Roles
from riskplanner.formats.task_lists.weeks import Span, Week
from riskplanner.model.project.parts import Link
from riskplanner.model.time.calendars import WEEKDAYS, Calendar

#: The calendar of the few jobs that are dated on the others' days off.
SEVEN_DAYS = Calendar(id="every day", workdays=WEEKDAYS)
#: The share of a list's durations that must fit its dates to bear a reading out.
FITS = 0.6
_OPENING, _CLOSING = time(8), time(17)
_DAY = timedelta(days=1)


class Dates:
    """The cells of all columns of dates. They can be compared with durations before their order is settled."""

    def __init__(self, roles: Roles, entries: Entries) -> None:
        self._questions = questions = roles.questions
        self._texts = {
            field: {row: text for row, text in roles.values(field).items() if row in entries} for field in DATES
        }
        self._placed = {
            column.place(row): self._texts[field][row]
            for row in entries
            for field in DATES
            if row in self._texts[field] and (column := roles[field])
        }
        self._orders = conventions.possible_orders(self._placed, questions.options.date_order)
        self._order = self._orders[0]
        self._is_own = roles.is_own
        self._clocks = {} if roles.is_own else self._day_ends()
        clocks = {conventions.written_date(text).clock for text in self._placed.values()}
        self.by_day = not any(self._clocks.get(clock, clock) for clock in clocks if clock)
        self.any = bool(self._placed)
        #: The rows with both a start and a finish.
        self.spanned = [row for row in self._texts["start"] if row in self._texts["finish"]]

    def _day_ends(self) -> dict[time, time | None]:
        """Times of day that only mark a day, or the two ends of another working day than ours."""
        found = {conventions.written_date(text).clock for field in DATES[:2] for text in self._texts[field].values()}
        clocks = sorted(filter(None, found))
        if len(clocks) == 1 and not _OPENING <= clocks[0] <= _CLOSING:
            return {clocks[0]: None}
        if len(clocks) == 2 and clocks[0] <= time(10) and clocks[1] >= time(15):
            return {clocks[0]: _OPENING, clocks[1]: _CLOSING}
        return {}

    def _days(self, order: DateOrder) -> dict[int, tuple[date, date]]:
        def day(row: int, field: str) -> date:
            return conventions.written_date(self._texts[field][row]).days[order]

        return {row: (day(row, "start"), day(row, "finish")) for row in islice(self.spanned, 500)}

    def _fit(self, order: DateOrder, days: dict[int, float]) -> weeks.Fit:
        return weeks.best_fit([Span(*ends, days[row]) for row, ends in self._days(order).items() if days.get(row)])

    def best_fit(self, days: dict[int, float]) -> weeks.Fit:
        """Of these durations, by row, in any order that the dates allow."""
        return max((self._fit(order, days) for order in self._orders), key=lambda fit: fit.share)

    def fit(self, days: dict[int, float]) -> float:
        """The share of them that the dates bear out."""
        return self.best_fit(days).share

    def lengths(self) -> dict[int, int]:
        """Of some rows, in calendar days."""
        readings = [
            {row: (last - first).days + 1 for row, (first, last) in self._days(order).items()} for order in self._orders
        ]
        return min(readings, key=lambda days: sum(length < 1 for length in days.values()))

    def settle(self, entries: Entries, day: float) -> None:
        """Give the entries their dates. `day` is in the unit of their durations."""
        days = {row: entries[row].length / day for row in islice(self.spanned, 500) if row in entries}

        def merit(order: DateOrder) -> float:
            is_backward = any(last < first - _DAY for first, last in self._days(order).values())
            return -1 if is_backward else self._fit(order, days).share >= FITS

        self._order = conventions.date_order(self._placed, self._questions, merit) if self.any else "ymd"
        for row, entry in entries.items() if self.any else ():
            entry.start, entry.finish = self.moment(row, "start"), self.moment(row, "finish")

    def moment(self, row: int, field: str, *, finish: bool = False) -> datetime | None:
        if (text := self._texts[field].get(row)) is None:
            return None
        written = conventions.written_date(text)
        if self._is_own and text.endswith((" 0:00", " 00:00")):  # we write no time of day that is not meant
            written = written._replace(clock=time())
        clock = written.clock and self._clocks.get(written.clock, written.clock)
        return written._replace(clock=clock).moment(self._order, finish=finish or field.endswith("finish"))


def days_in_words(week: Week) -> str:
    if week == weeks.EVERY_DAY:
        return "every day"
    names = dict(zip(WEEKDAYS, "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(), strict=True))
    if week in weeks.COMMON:
        return " to ".join(name for end in weeks.COMMON[week].split("-") for day, name in names.items() if day == end)
    return ", ".join(compress(names.values(), week))


class Working:
    """The week that a list's jobs work. `on_days_off` are the rows of those that work every day in spite of it."""

    def __init__(
        self, jobs: Sequence[Entry], links: Sequence[Link], day: float, usual: Calendar, questions: Questions
    ) -> None:
        self._questions, assumed = questions, questions.options.assume
        dated = [(job, job.start.date(), job.finish.date()) for job in jobs if job.start and job.finish]
        measured = {
            job.row: Span(first, last, job.length / day)
            for job, first, last in dated
            if job.length and not job.is_elapsed
        }
        spans = list(measured.values())
        self._unmeasured = {
            job.row: (first, last) for job, first, last in dated if job.duration is None and not job.is_milestone
        }
        stated = weeks.week_named(assumed["week"]) if "week" in assumed else None
        ending = assumed["finish"] == "day-after" if "finish" in assumed else None
        by_day = all(job.finish.time() == END_OF_DAY for job in jobs if job.finish)
        fits = {days: weeks.best_fit(spans, stated, ending if by_day else False, days) for days in (usual.holidays, ())}
        self._holidays, fit = max(fits.items(), key=lambda pair: pair[1].share)
        if usual.holidays and not self._holidays:
            questions.notes.add(
                "the workbook's holidays are not applied, since the durations fit the dates without them"
            )
        self.on_days_off = set[int]()
        if not stated and not fit.exclusive and fit.share < 1:
            fit = self._without_weekend_jobs(measured, fit)
        self.week, self.exclusive = fit.week, fit.exclusive
        why = "the durations fit the dates so"
        if not spans:
            self.week = stated or tuple(day in usual.workdays for day in WEEKDAYS)
            why = "jobs are dated on other days" if dated else "the header says calendar days"
            self.exclusive = by_day and (self._are_chained(links) if ending is None else ending)
        if self.exclusive or ending is not None:
            readings = {"last-day": "the last day of work", "day-after": "the day after the last day of work"}
            reason = why if spans else "each job begins on the date on which the one before it finishes"
            questions.assume("finish", "a finish date", readings, "day-after", reason)
        if not stated:
            self._cover(len(dated), may_change=not spans)
        self._tell_week(why)
        if fit.share < 0.5 and len(spans) > 1:
            questions.notes.add(
                "most durations do not fit their jobs' dates, and overrule the finish dates; "
                "leave them out to go by the dates alone (--column duration=)",
                decisive=True,
            )

    def _without_weekend_jobs(self, spans: dict[int, Span], fit: weeks.Fit) -> weeks.Fit:
        """Those whose durations need the weekend that they begin or end in, if the others fit the usual week better."""
        rows = {
            row
            for row, (first, last, days) in spans.items()
            if max(first.weekday(), last.weekday()) > 4 and ceil(days) == (last - first).days + 1
        }
        others = [span for row, span in spans.items() if row not in rows]
        usual = weeks.best_fit(others, weeks.USUAL, False, self._holidays)
        if usual.share <= fit.share or not 0 < 2 * len(rows) <= len(spans):
            return fit
        self.on_days_off = rows
        return usual

    def _are_chained(self, links: Sequence[Link]) -> bool:
        """Whether jobs begin on the finish dates of those that they wait for, or else of the rows above them."""
        dates = {str(row): ends for row, ends in self._unmeasured.items()}
        linked = [(each.predecessor, each.successor) for each in links if each.type == "FS" and each.lag == 0]
        gaps = [
            (dates[after][0] - dates[before][1]).days
            for before, after in linked or pairwise(dates)
            if before in dates and after in dates
        ]
        if any(first == last for first, last in dates.values()):
            return False
        return gaps.count(0) > 2 * gaps.count(1) and (
            2 * gaps.count(0) >= len(gaps) if linked else gaps.count(0) > max(1, 0.7 * len(gaps))
        )

    def _cover(self, count: int, *, may_change: bool) -> None:
        """A job that has only its dates works on them, even at a weekend."""

        def worked(first: date, last: date) -> tuple[date, date]:
            return (first, last - _DAY) if self.exclusive and not self.week[last.weekday()] else (first, last)

        ends = {row: worked(*dates) for row, dates in self._unmeasured.items()}
        off = {
            row
            for row, days in ends.items()
            if any(not self.week[day.weekday()] or day in self._holidays for day in days)
        }
        if may_change and off and 5 * len(off) >= count:
            self.week = weeks.shortest_week([day for days in ends.values() for day in days])
        else:
            self.on_days_off |= off

    def _tell_week(self, why: str) -> None:
        notes, days = self._questions.notes, days_in_words(self.week)
        notes.add(
            "a task list has no calendar, so work is taken to be 8 hours a day with "
            + ("the workbook's holidays, " if self._holidays else "no holidays, ")
            + (days if self.week == weeks.EVERY_DAY else f"on {days}")
        )
        if self.week not in weeks.COMMON:
            notes.add(f"the working week is read as {days}, since {why} (--assume week=mon-fri)", decisive=True)
        elif self.week != weeks.USUAL or "week" in self._questions.options.assume:
            readings = {weeks.COMMON[week]: days_in_words(week) for week in (self.week, weeks.USUAL, weeks.EVERY_DAY)}
            self._questions.assume("week", "the working week", readings, weeks.COMMON[self.week], why)

    @property
    def calendar(self) -> Calendar:
        return Calendar(workdays=tuple(compress(WEEKDAYS, self.week)), holidays=self._holidays)

    def end_of_work(self, entry: Entry) -> datetime | None:
        """Its finish, as the last day on which it works."""
        if not (self.exclusive and entry.finish) or (entry.start and entry.start.date() >= entry.finish.date()):
            return entry.finish
        return entry.finish - _DAY
