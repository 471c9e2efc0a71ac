"""A project's weather as the tables that the kernels read."""

from datetime import date
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from riskplanner.model.project.project import Project
from riskplanner.model.results.statistics import Floats
from riskplanner.model.time.calendars import DAY
from riskplanner.model.time.clock import Clock
from riskplanner.model.time.working_time import WorkingTime
from riskplanner.model.uncertainty.hazards import RAREST_WORKABLE, Replay, Weather
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.calendars.workability import DIGITS
from riskplanner.simulation.instance.arrays import Ints, Workability, ints

# Tables cover whole weeks and about 49 years, and then begin again.
_DAYS = 17_920
_YEAR = 365.25
# In words. Later days are drawn each time that they are needed.
_CACHED = 4096
_LONGEST_YEARS = 300

CLEAR = Workability(
    of_job=ints([]),
    days_per_unit=1.0,
    tables=np.zeros((0, 0, 0), np.uint32),
    recorded_years=ints([]),
    keys=np.zeros(0, np.uint64),
    seeds=np.zeros((0, 0), np.uint32),
    cache=np.zeros((0, 0, 0), np.uint32),
    made=ints([]),
)


def used_weather(project: Project) -> list[Weather]:
    names = {job.weather for job in project.jobs if job.weather and job.remaining}
    return [weather for weather in project.weather if weather.id in names]


def compile_workability(project: Project, clock: Clock, durations: Floats) -> tuple[Workability, Floats]:
    """Without keys or room for scenarios, and each job's mean share of workable days."""
    kinds, start = used_weather(project), project.start or date(2001, 1, 1)
    day_minutes = DAY if clock.mixed else project.own_calendar.usual_day() if project.start else clock.units.day
    days = np.arange(_DAYS) if clock.mixed or not clock.calendars else _working_days(clock.calendars[0], day_minutes)
    chances = [_chances(weather, start, days) for weather in kinds]
    rows = [
        _digits(each[0]) if weather.replay is None else each > 0 for weather, each in zip(kinds, chances, strict=True)
    ]
    tables = np.zeros((len(kinds), len(days) // 32, max(map(len, rows))), np.uint32)
    for table, bits in zip(tables, rows, strict=True):
        table[:, : len(bits)] = np.packbits(bits, axis=1, bitorder="little").view("<u4").T

    numbers = {weather.id: number for number, weather in enumerate(kinds)}
    of_job = ints([numbers.get(job.weather or "", -1) for job in project.jobs])
    shares, known = np.ones(len(of_job)), dict[tuple[int, int], float]()
    for place in np.flatnonzero(of_job >= 0).tolist():
        job, number = project.jobs[place], int(of_job[place])
        key = (number, clock.number(job.calendar) if clock.mixed else -1)
        if key not in known:
            own = chances[number]
            if clock.mixed:  # on the days that its calendar works in the long run
                worked = _minutes_by_day(clock.calendars[key[1]])[-364:] > 0
                own = own[:, np.resize(worked[::-1], len(days))[::-1]]
            known[key] = float(own.mean(axis=1).min())
        shares[place] = known[key]
        if (
            known[key] < RAREST_WORKABLE / 12
            or durations[place] * clock.unit / clock.units.day > known[key] * _LONGEST_YEARS * _YEAR
        ):
            raise InputError(
                f"job '{job.id}' would never finish: weather '{job.weather}' leaves it too few workable days"
            )
    years = ints([0 if weather.replay is None else len(each) for weather, each in zip(kinds, chances, strict=True)])
    return CLEAR._replace(
        of_job=of_job, days_per_unit=float(clock.unit / day_minutes), tables=tables, recorded_years=years
    ), shares


def with_room(workability: Workability, lanes: int) -> Workability:
    """With a cache of its own, for one thread. Only the part that is used takes memory."""
    kinds = len(workability.tables)
    words = max(min(_CACHED, 2**24 // (kinds * lanes)), 64)
    return workability._replace(
        seeds=np.zeros((kinds, lanes), np.uint32),
        cache=np.empty((kinds, words, lanes), np.uint32),
        made=np.zeros(kinds, np.int64),
    )


def _minutes_by_day(working: WorkingTime) -> Floats:
    minutes = np.bincount(ints(working.begins) // DAY, np.diff(working.before), working.span // DAY)
    return np.concatenate((minutes, np.tile(minutes[-7:], _DAYS // 7)))[:_DAYS].astype(float)


def _working_days(working: WorkingTime, day_minutes: float) -> Ints:
    """The calendar day of each working day, for whole words."""
    worked = np.cumsum(_minutes_by_day(working))
    count = max(int(worked[-1] / day_minutes) // 32, 1) * 32
    return ints(np.minimum(np.searchsorted(worked, (np.arange(count) + 0.5) * day_minutes), _DAYS - 1))


@lru_cache(maxsize=8)
def _months(start: date) -> Ints:
    return ints((np.datetime64(start) + np.arange(_DAYS)).astype("datetime64[M]").astype(np.int64) % 12)


def _chances(weather: Weather, start: date, days: Ints) -> Floats:
    """Of each day being workable: one row from the monthly chances, or a row for each recorded year to start in."""
    if weather.replay is None:
        return np.array(weather.monthly)[_months(start)[days]][None]
    return _replayed(weather.replay, start, days)


def _replayed(replay: Replay, start: date, days: Ints) -> Floats:
    """The record's whole years, as a ring, entered at each of its days that has the start's date."""
    record = np.frombuffer(replay.days.encode(), np.uint8) == ord("1")
    years = int((len(record) + 1) / _YEAR)
    length = min(round(years * _YEAR), len(record))
    anniversaries = (
        date(replay.first.year + year, start.month, 1).toordinal() + start.day - 1 for year in range(years + 1)
    )
    entries = [day - replay.first.toordinal() for day in anniversaries if day >= replay.first.toordinal()][:years]
    return np.asarray(record[(ints(entries)[:, None] + days) % length], float)


def _digits(chances: Floats) -> NDArray[np.bool_]:
    steps = np.round(chances * 2**DIGITS).astype(np.int32)
    return np.asarray(steps >> np.arange(DIGITS + 1, dtype=np.int32)[:, None] & 1, np.bool_)
