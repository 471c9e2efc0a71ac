"""A schedule as another tool's file states it, before it is made a project."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from msgspec.structs import replace

from riskplanner.formats.notes import Note, Notes
from riskplanner.model.project.edits import unique
from riskplanner.model.project.parts import Baseline, Job, Link
from riskplanner.model.project.project import Project
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError


class Floor(NamedTuple):
    """No work of a task, or of those under it, begins before the `date`. `reason` names what that date is."""

    date: datetime
    reason: str


@dataclass
class Task:
    """A row of the outline. One with deeper rows after it is a summary.

    `start` and `finish` are the file's own dates. `pinned` says why the tool may have put the task later than
    its links require, in which case it is held there. `cause` says what is known to make its dates differ.
    `restart` is when the file has the remaining work of a started task begin.
    """

    job: Job
    level: int = 0
    start: datetime | None = None
    finish: datetime | None = None
    pinned: str | None = None
    cause: str | None = None
    restart: datetime | None = None
    floor: Floor | None = None

    def add_codes(self, pairs: Iterable[tuple[str, str]]) -> None:
        """Names with their values. Of two with one name, the second is numbered."""
        codes = dict(self.job.codes)
        for name, value in pairs:
            if value.strip():
                codes[unique(name.strip(), codes)] = value.strip()
        self.job = replace(self.job, codes=codes)

    def set_baseline(self, dates: Callable[[], tuple[datetime | None, datetime | None]], notes: Notes) -> None:
        """No date depends on a baseline, so a flaw in one does not refuse the file. A milestone may have one date."""
        try:
            start, finish = dates()
            if not (start and finish) and (start or finish) and self.job.duration != 0:
                raise InputError("it has only one date")
            if (first := start or finish) is not None:
                self.job = replace(self.job, baseline=Baseline(start=first, finish=finish or first))
        except InputError:
            notes.add_job("a baseline whose dates cannot be read, or are out of order, is left out", self.job.id)


@dataclass
class Source:
    """`settings` is a project without jobs and links. Nothing begins before `opening`, unless its dates say so.

    With `by_day`, the file's dates have no time of day. A `tentative_status` is applied if it moves no work.
    It is `exported` if riskplanner wrote it.
    """

    settings: Project
    tasks: list[Task] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    opening: datetime | None = None
    by_day: bool = False
    tentative_status: datetime | None = None
    due: datetime | None = None
    exported: bool = False
    _open_levels: list[int] = field(default_factory=list)

    def add(self, task: Task) -> None:
        self.tasks.append(task)
        limits.check("jobs", len(self.tasks), limits.JOBS)
        while self._open_levels and self._open_levels[-1] >= task.level:
            self._open_levels.pop()
        limits.check("levels in the outline", len(self._open_levels), limits.OUTLINE_LEVELS)
        self._open_levels.append(task.level)


def leave_out(things: str, notes: Notes) -> None:
    notes.add("what does not bear on dates is not imported", things)


class Difference(NamedTuple):
    """A job whose start or finish, with resources ignored, is not the file's."""

    job: str
    stated: tuple[datetime | None, datetime | None]
    computed: tuple[datetime | None, datetime | None]
    cause: str


class Imported(NamedTuple):
    """A project and its import report. `compared` jobs had dates in the file, which we may have `exported`."""

    project: Project
    format: str
    notes: tuple[Note, ...] = ()
    differences: tuple[Difference, ...] = ()
    compared: int = 0
    exported: bool = False
