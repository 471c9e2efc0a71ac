"""Links across tasks that take no time but still pass a wait on, as do those finished out of turn, or inactive.

Such a task is a point that comes when all that it waits for has come. So each link into it and each link out of
it make one link across it, with both lags, and that holds whatever the durations turn out to be.
"""

from collections.abc import Callable, Container, Iterable, Mapping
from datetime import datetime
from graphlib import CycleError, TopologicalSorter
from typing import cast

from msgspec.structs import replace

from riskplanner.formats.planners.roster import Roster
from riskplanner.formats.planners.shifts import after_work, work_between
from riskplanner.formats.planners.source import Source, Task
from riskplanner.model.project.parts import Job, Link, LinkType
from riskplanner.model.time.calendars import DAY, ELAPSED, ROUNDING, Calendar
from riskplanner.model.uncertainty.distributions import planned

#: More waits than this are gathered in a milestone, so a file's link never makes more than so many new ones.
MOST_WAITS = 12


class Network:
    """The tasks and links of a source with its settings made, and what its own dates say of them."""

    def __init__(self, source: Source, roster: Roster, left_out: Iterable[Task] = ()) -> None:
        self.source, self.roster, self.notes = source, roster, roster.notes
        self.tasks = {task.job.id: task for task in (*source.tasks, *left_out)}
        self._day = source.settings.units.day
        self._gathered: dict[str, datetime | None] = {}

    def _lag_calendar(self, link: Link) -> str | None:
        rule = self.source.settings.lag_calendar
        own = self.tasks[link.successor if rule == "successor" else link.predecessor].job.calendar
        return ELAPSED if link.lag_unit == "elapsed" else None if rule == "project" or own == ELAPSED else own

    def lag_calendar(self, link: Link) -> Calendar:
        return self.roster.calendar(self._lag_calendar(link))

    def lag_day(self, link: Link) -> float:
        """The minutes in a unit of its lag."""
        if link.lag_unit == "percent":
            return planned(self.tasks[link.predecessor].job.duration) * self._day / 100
        return DAY if link.lag_unit == "elapsed" else self._day

    def after_lag(self, link: Link, moment: datetime) -> datetime:
        return after_work(self.lag_calendar(link), moment, (link.lag or 0) * self.lag_day(link))

    def _stated(self, name: str, end: str) -> datetime | None:
        """For its remaining work."""
        task = self.tasks[name]
        if name in self._gathered:
            return self._gathered[name]
        return task.finish if end == "F" else task.restart if task.job.actual_start else task.start

    def _allows(self, link: Link) -> datetime | None:
        moment = self._stated(link.predecessor, link.type[0])
        return moment and self.after_lag(link, moment)

    def is_dated_before(self, name: str, end: str, moment: datetime | None) -> bool:
        """Whether the file has that end of the task's remaining work before the moment."""
        stated, calendar = self._stated(name, end), self.roster.calendar(self.tasks[name].job.calendar)
        return bool(stated and moment and stated < moment and work_between(calendar, stated, moment) > ROUNDING)

    def is_broken(self, link: Link) -> bool:
        """Whether the file's own dates show that its tool does not keep this link."""
        return self.is_dated_before(link.successor, link.type[1], self._allows(link))

    def bridge(
        self,
        waits: dict[str, list[Link]],
        onward: Mapping[str, list[Link]],
        idle: Container[str],
        kept: Callable[[Link, Link], Link | None],
        arriving: Callable[[Link], Link] = lambda link: link,
    ) -> list[str]:
        """Add the links across the tasks in `onward`, and tell which tasks they cross.

        `waits` has the links into them, and `onward` those out of them with the lag that is left. No link is added
        into a task that is `idle`. `kept` is given each new link with its onward one, and says what to add.
        `arriving` adjusts each wait to the end of the task that the onward links leave from.
        """
        order = in_order(onward)
        useful: set[str] = set()
        for name in reversed(order):
            if any(link.successor not in idle or link.successor in useful for link in onward[name]):
                useful.add(name)
        crossed, known = [], _longest(self.source.links)
        added: list[Link] = []
        for name in (name for name in order if name in useful and waits.get(name)):
            ins = list(_longest(map(arriving, waits[name])).values())
            if len(ins) > MOST_WAITS or not all(self._add_up(one, two) for one in ins for two in onward[name]):
                ins = [self._gather(name, ins)]
            crossed.append(name)
            for link, second in ((_joined(first, second), second) for first in ins for second in onward[name]):
                made = link if link.successor in idle else kept(link, second)
                if made and link.successor in useful:
                    waits.setdefault(link.successor, []).append(made)
                if made and link.successor not in idle:
                    added.append(made)
        self.source.links += [
            link for key, link in _longest(added).items() if key not in known or _lag(link) > _lag(known[key])
        ]
        return crossed

    def _add_up(self, first: Link, second: Link) -> bool:
        """Lags do only if they run on one calendar, which the link across has too."""
        joined = _joined(first, second)
        return all(
            (self._lag_calendar(link), link.lag_unit) == (self._lag_calendar(joined), joined.lag_unit)
            for link in (first, second)
            if link.lag
        )

    def _gather(self, name: str, waits: list[Link]) -> Link:
        """A milestone that stands for the task, and the wait for it."""
        job, tasks = self.tasks[name].job, self.source.tasks
        key = self.roster.job_id(f"{name} (links)")
        point = Job(id=key, name=f"Links through {job.label}", duration=0, calendar=job.calendar)
        self.tasks[point.id] = task = Task(point, min(tasks[0].level, tasks[-1].level))
        self.source.add(task)
        self.notes.add_job("a milestone is added to gather the links that pass through a task", point.id)
        self._gathered[point.id] = max(filter(None, map(self._allows, waits)), default=None)
        self.source.links += [replace(link, successor=point.id, type=_type(link.type[0], "S")) for link in waits]
        return Link(predecessor=point.id, successor=name)


def in_order(onward: Mapping[str, list[Link]]) -> list[str]:
    """Each before those that its links lead to. With a loop there are none: the project will name it."""
    following = {name: [link.successor for link in links if link.successor in onward] for name, links in onward.items()}
    try:
        return list(TopologicalSorter(following).static_order())[::-1]
    except CycleError:
        return []


def _type(tail: str, head: str) -> LinkType:
    return cast(LinkType, tail + head)


def _lag(link: Link) -> float:
    return link.lag or 0


def _joined(first: Link, second: Link) -> Link:
    lag = round(_lag(first) + _lag(second), 9)
    return Link(
        predecessor=first.predecessor,
        successor=second.successor,
        type=_type(first.type[0], second.type[1]),
        lag=lag,
        lag_unit=(first if first.lag else second).lag_unit if lag else "working",
    )


def _longest(links: Iterable[Link]) -> dict[tuple[str, ...], Link]:
    """Of links that differ in their lag alone, one is enough."""
    longest: dict[tuple[str, ...], Link] = {}
    for link in links:
        key = (link.predecessor, link.successor, link.type, link.lag_unit)
        if key not in longest or _lag(link) > _lag(longest[key]):
            longest[key] = link
    return longest
