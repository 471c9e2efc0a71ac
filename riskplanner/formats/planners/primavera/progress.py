"""Primavera's rules for work that was done out of turn, as links and dates that any scenario keeps.

Primavera schedules what is left of every activity, even a finished one, from the data date on. A link from an
end that has happened runs from that remainder, with the lag that had not passed by the data date. The project's
option says what the remainder of an activity that has begun waits for:

    retained logic      all its links
    actual dates        the same, but nothing once it has finished
    progress override   nothing

The rules for lags and for links to a finish vary between versions, so there the file's own dates have the last word.
"""

from collections.abc import Container, Mapping
from datetime import datetime
from typing import Literal, NamedTuple

from msgspec.structs import replace

from riskplanner.formats.planners.bridges import Network, in_order
from riskplanner.formats.planners.primavera.tables import Row
from riskplanner.formats.planners.roster import held
from riskplanner.formats.planners.shifts import after_work, work_between
from riskplanner.model.project.parts import Job, Link
from riskplanner.model.uncertainty.distributions import planned


class Rules(NamedTuple):
    """A project's. With no `option` in the file, logic is retained wherever the file's dates allow."""

    data_date: datetime | None
    option: Literal["retained logic", "actual dates", "progress override"] | None
    lag_from_early_start: bool


def rules_of(project: Row, options: Row) -> Rules:
    rules = Rules(project.moment("last_recalc_date"), None, options.flag("sched_lag_early_start_flag", default=True))
    if options.flag("sched_progress_override"):
        return rules._replace(option="progress override")
    if options.text("sched_retained_logic"):
        return rules._replace(option="retained logic" if options.flag("sched_retained_logic") else "actual dates")
    return rules


def _happened(job: Job, end: str) -> datetime | None:
    return job.actual_start if end == "S" else job.actual_finish


def apply_rules(network: Network, rules: Mapping[str, Rules]) -> None:
    """`rules` are by job."""
    if any(task.job.actual_start for task in network.tasks.values()):
        _Progress(network, rules).apply()


class _Progress:
    def __init__(self, network: Network, rules: Mapping[str, Rules]) -> None:
        self._network, self._rules, self._notes = network, rules, network.notes
        self._finished = {name for name, task in network.tasks.items() if task.job.actual_finish}

    def _job(self, name: str) -> Job:
        return self._network.tasks[name].job

    def apply(self) -> None:
        source, waits, onward = self._network.source, dict[str, list[Link]](), dict[str, list[Link]]()
        source.links = [link for link in source.links if not self._is_overridden(link)]
        for link in filter(self._binds, source.links):
            if _happened(self._job(link.predecessor), link.type[0]):
                onward.setdefault(link.predecessor, []).append(link)
            else:
                waits.setdefault(link.successor, []).append(link)
        dropped = dict.fromkeys(filter(self._is_from_the_future, source.links))
        for link in dropped:
            text = "Primavera does not wait for an actual date after the status date, so the link from it is dropped"
            self._notes.add_job(text, link.predecessor, decisive=True)
        source.links = [link for link in source.links if link not in dropped]
        self._carry_dates(onward, dropped)
        passing = {
            name: [self._left_of(link) for link in links if self._passes(link)] for name, links in onward.items()
        }
        for name in self._network.bridge(waits, passing, self._finished, self._kept, self._at_remainder):
            self._notes.add_job(
                "under retained logic, work done out of turn passes on what it should have waited for, "
                "so links are added across it",
                name,
            )

    def _is_overridden(self, link: Link) -> bool:
        after, option = self._job(link.successor), self._rules[link.successor].option
        if not after.actual_start or after.actual_finish or self._job(link.predecessor).actual_finish:
            return False
        if _happened(self._job(link.predecessor), link.type[0]) or option in ("retained logic", "actual dates"):
            return False
        if not (option and link.type[1] == "S") and not self._network.is_broken(link):
            return False
        cause = "under progress override" if option else "as the file's dates show"
        self._notes.add_job(f"{cause}, a link into a job that started out of turn is dropped", after.id)
        return True

    def _binds(self, link: Link) -> bool:
        """Whether the remainder of its successor waits for it."""
        after, option = self._job(link.successor), self._rules[link.successor].option
        if after.actual_finish:
            return option in ("retained logic", None)
        return not (after.actual_start and option == "progress override" and link.type[1] == "S")

    def _passes(self, link: Link) -> bool:
        """Whether it runs from the remainder of its predecessor, rather than from the data date."""
        return link.type[0] == "F" or self._rules[link.predecessor].lag_from_early_start

    def _left_of(self, link: Link) -> Link:
        """With the lag that is still to pass."""
        since, now = _happened(self._job(link.predecessor), link.type[0]), self._rules[link.predecessor].data_date
        if link.lag is None or link.lag <= 0:
            return replace(link, lag=0)
        passed = work_between(self._network.lag_calendar(link), since, now) if since and now and since < now else 0
        return replace(link, lag=max(link.lag - passed / self._network.lag_day(link), 0))

    def _at_remainder(self, wait: Link) -> Link:
        """Work that must not finish before a moment begins so much earlier as it is long."""
        job = self._job(wait.successor)
        if wait.type[1] == "S" or job.actual_finish:
            return wait
        return replace(wait, lag=(wait.lag or 0) - self._minutes_left(job) / self._network.lag_day(wait))

    def _minutes_left(self, job: Job) -> float:
        return planned(job.duration) * job.remaining * self._network.source.settings.units.day

    def _kept(self, link: Link, onward: Link) -> Link | None:
        name = onward.predecessor
        is_sure = self._rules[name].option and name in self._finished and onward.type == "FS" and not link.lag
        return link if is_sure or not self._network.is_broken(link) else None

    def _carry_dates(self, onward: Mapping[str, list[Link]], dropped: Container[Link]) -> None:
        """A lag that is still running, or a pause, holds a remainder back, and with it whatever follows."""
        floors = {name: job.resume for name in onward if (job := self._job(name)).resume}
        for link in (link for name in in_order(onward) for link in onward[name]):
            if (now := self._rules[link.predecessor].data_date) is None:
                continue
            since = max(floors.get(link.predecessor, now), now) if self._passes(link) else now
            until, after = self._network.after_lag(self._left_of(link), since), self._job(link.successor)
            is_seen_to = since == now and not _happened(after, link.type[1]) and link not in dropped  # by the link
            if until <= now or not (after.actual_finish or is_seen_to or self._hold(after.id, link.type[1], until)):
                continue
            if link.type[1] == "F":
                until = after_work(self._network.roster.calendar(after.calendar), until, -self._minutes_left(after))
            floors[after.id] = max(until, floors.get(after.id, until))

    def _hold(self, name: str, end: str, until: datetime) -> bool:
        task = self._network.tasks[name]
        if self._network.is_dated_before(name, end, until):
            return False
        if task.job.actual_start and end == "S":
            task.job = replace(task.job, resume=max(filter(None, (until, task.job.resume, task.job.actual_start))))
        else:
            task.job = held(task.job, until, on_finish=end == "F")
        self._notes.add_job(
            "a lag or a pause that is still running holds a job back, through work that has begun", name
        )
        return True

    def _is_from_the_future(self, link: Link) -> bool:
        """Unless its option is actual dates, Primavera does not wait for an actual date after the data date."""
        happened, rules = _happened(self._job(link.predecessor), link.type[0]), self._rules[link.predecessor]
        if not (happened and rules.data_date and happened > rules.data_date) or rules.option == "actual dates":
            return False
        if _happened(self._job(link.successor), link.type[1]):
            return False
        return self._network.is_dated_before(link.successor, link.type[1], self._network.after_lag(link, happened))
