"""Three-point estimates and activity codes in a file's custom fields."""

from collections.abc import Container, Iterable
from math import isclose
from typing import NamedTuple

from msgspec.structs import replace

from riskplanner.formats.notation.jobs import parse_time
from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.source import Task, leave_out
from riskplanner.formats.task_lists.columns import field_of, unit_of
from riskplanner.model.time.dates import Units
from riskplanner.model.uncertainty.distributions import Pert, planned
from riskplanner.model.validation.errors import InputError

POINTS = ("optimistic", "likely", "pessimistic")
_LONGEST_CODE = 255  # a longer text is a note


class _Point(NamedTuple):
    days: float
    is_bare: bool


class Estimates:
    """A field is a point of an estimate if its name says so and it holds a length of time."""

    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._meanings: dict[str, str | None] = {}

    def use(self, task: Task, fields: Iterable[tuple[str, str]], day: float, codes: Container[str] = ()) -> None:
        """`fields` are names with their texts, and `day` is in minutes. Those in `codes` may be activity codes."""
        points = {}
        for name, text in fields:
            if name not in self._meanings:
                self._meanings[name] = field_of(name)
            meaning = self._meanings[name]
            if meaning in POINTS and (point := _point(name, text, day)):
                points[meaning] = point
            elif name in codes and len(text) <= _LONGEST_CODE:
                task.add_codes([(name, text)])
            else:
                leave_out("custom fields", self._notes)
        if any(point.days for point in points.values()):  # tools leave fields that were never filled at 0
            self._apply(task, points, day)

    def _apply(self, task: Task, points: dict[str, _Point], day: float) -> None:
        """With no likely value, the duration is that."""
        duration, likely = planned(task.job.duration), points.get("likely")
        in_hours = bool(likely and likely.is_bare and duration and isclose(likely.days, duration * day / 60))
        days = {name: each.days * (60 / day if in_hours and each.is_bare else 1) for name, each in points.items()}
        low, mode, high = days.get("optimistic", -1), days.get("likely") or duration, days.get("pessimistic", 0)
        if not 0 <= low <= mode <= high:
            text = "a three-point estimate that is incomplete or out of order is not used"
            self._notes.add_job(text, task.job.id, decisive=low > 0 and high > 0)
            return
        self._notes.add("the three-point estimates in the file are used as PERT distributions")
        if any(point.is_bare for point in points.values()):
            unit = "hours" if in_hours else "days"
            self._notes.add(f"three-point estimates with no unit are taken as {unit}", decisive=True)
        task.job = replace(task.job, duration=Pert(low, mode, high) if low < high else mode)
        if abs(mode - duration) > 1e-9:
            task.cause = "it is planned with its most likely estimate, which is not its duration in the file"


def _point(name: str, text: str, day: float) -> _Point | None:
    is_number = not any(map(str.isalpha, text))
    unit = unit_of(name) if is_number else ""
    try:
        return _Point(parse_time(f"{text} {unit}".strip(), name, Units("days", day)), is_number and not unit)
    except InputError:
        return None
