"""The independent checker: the rules of docs/simulation.md, in plain Python, on one scenario.

It reads a project's and a plan's fields, and shares no logic with the product.
"""

from typing import NamedTuple

from tests.checker.working_hours import CLOSE, Calendars


class Scenario(NamedTuple):
    """By job, in units on its own calendar: its whole duration before anything is added, and the work that remains.

    `planned` is the whole duration as planned.
    """

    whole: dict
    remaining: dict
    planned: dict


class Checker:
    """`starts` and `finishes` are those of each job's remaining work, in minutes."""

    def __init__(self, project, plan, scenario, starts, finishes, calendars=None):
        self.project, self.plan, self.scenario, self.starts, self.finishes = project, plan, scenario, starts, finishes
        self.calendars = calendars or Calendars(project)
        self.jobs = {job.id: job for job in project.jobs}
        self.open = [job for job in project.jobs if not job.actual_finish]
        self.capacity = {each.id: each.capacity for each in project.resources}
        self.running = [job for job in self.open if self._on_record(job) and self._needs(job)]
        crowded = {name for name in self.capacity if not self._fits(name, self.running)}
        self.taking_turns = [job for job in self.running if crowded & self._needs(job).keys()]
        self.keepers = [job for job in self.running if job not in self.taking_turns]

    def violations(self):
        checks = (self._work, self._dates, self._links, self._plan, self._capacities, self._needless_waits)
        return [text for check in checks for text in check()]

    def broken_lags(self, margin=CLOSE):
        broken = []
        for link in (link for link in self.project.links if link.max_lag is not None):
            tail, head = self.jobs[link.predecessor], self.jobs[link.successor]
            if not self._has_happened(head, link.type[1]):
                hours, most = self._lag(link, link.max_lag, tail, head)
                first, last = self._event(tail, link.type[0]), self._event(head, link.type[1])
                broken += [link] if hours.worked(last) - hours.worked(first) > most + margin else []
        return broken

    # What a job is and has

    def _on_record(self, job):
        latest, status = job.actual_finish or job.actual_start, self.project.status_date
        return latest and not (status and latest.date() > status.date())

    def _hours(self, job):
        return self.calendars.hours(job.calendar)

    def _length(self, job):
        return self.scenario.remaining[job.id] * self.calendars.unit(job.calendar)

    def _needs(self, job):
        """A job that cannot take any time needs nothing."""
        lengthened = self._can_be_lengthened(job)
        timed = not job.actual_finish and job.done < 1 and (job.duration != 0 or lengthened)
        return {name: units for name, units in job.demands.items() if units and timed}

    def _can_be_lengthened(self, job):
        risks = (risk.mitigated() if self.project.mitigated else risk for risk in self.project.risks)
        return job.disruption is not None or any(risk.adds and job.id in risk.jobs for risk in risks)

    def _fits(self, resource, jobs):
        return sum(job.demands.get(resource, 0) for job in jobs) <= self.capacity[resource] * (1 + 1e-8)

    def _leaves(self, name):
        if name in self.jobs:
            return [self.jobs[name]]
        rows = (*self.project.summaries, *self.project.jobs)
        return [job for row in rows if row.parent == name for job in self._leaves(row.id)]

    def _has_happened(self, job, end):
        return (job.actual_start if end == "S" else job.actual_finish) is not None

    def _event(self, job, end):
        """The whole job's start or finish."""
        if self._has_happened(job, end):
            return self.calendars.minute(job.actual_start if end == "S" else job.actual_finish)
        return (self.starts if end == "S" else self.finishes)[job.id]

    def _is_early(self, job, time, limit):
        """Moments with none of the job's work between them are the same to it."""
        return self._hours(job).worked(time) < self._hours(job).worked(limit) - CLOSE

    def _recorded_until(self, job):
        minute, status, hours = self.calendars.minute, self.project.status_date, self._hours(job)
        if job.actual_finish or status:
            return minute(job.actual_finish or max(status, job.actual_start))
        done = job.done * self.scenario.planned[job.id] * self.calendars.unit(job.calendar)
        began = minute(job.actual_start)
        time = max(began, hours.earliest(hours.worked(began) + done))
        return min(time, minute(job.resume)) if job.resume else time

    # Durations and dates

    def _work(self):
        for job in self.open:
            start, finish, length = self.starts[job.id], self.finishes[job.id], self._length(job)
            hours = self.calendars.hours(job.calendar, job.weather)
            if abs(hours.worked(finish) - hours.worked(start) - length) > CLOSE:
                yield f"{job.id} works {hours.worked(finish) - hours.worked(start)} minutes, not {length}"
            on_the_edge = 1e-9 < finish - round(finish) <= CLOSE  # which may stand for the next working morning
            if length > 2 * CLOSE and not on_the_edge and hours.worked(finish) <= hours.worked(finish - CLOSE):
                yield f"{job.id} finishes after its last working moment"
            if length > 2 * CLOSE and start < self._hours(job).latest(self._hours(job).worked(start)) - CLOSE:
                yield f"{job.id} starts outside its hours"

    def _date_limits(self, job):
        """What its start or finish must not be before, with the reason."""
        minute, project = self.calendars.minute, self.project
        if job.actual_start:
            yield "S", self._recorded_until(job), "its record"
            if job.resume:
                yield "S", minute(job.resume), "its resume date"
        else:
            yield "S", self.calendars.hours().latest(0), "the project's start"
            if project.status_date:
                yield "S", minute(project.status_date), "the status date"
        for each in job.constraints:
            if each.type in ("finish-no-earlier", "must-finish"):
                yield "F", minute(each.date), each.type
            elif each.type in ("start-no-earlier", "must-start") and not job.actual_start:
                yield "S", minute(each.date), each.type

    def _dates(self):
        for job in self.open:
            for end, limit, reason in self._date_limits(job):
                if self._is_early(job, (self.starts if end == "S" else self.finishes)[job.id], limit):
                    yield f"{job.id} is before {reason}"

    # Links

    def _lag(self, link, lag, tail, head):
        """Its calendar, and its minutes."""
        name = {"project": None, "successor": head.calendar, "predecessor": tail.calendar}[self.project.lag_calendar]
        name = None if name == "elapsed" else name
        if link.lag_unit == "elapsed" or (link.lag_unit == "percent" and tail.calendar == "elapsed"):
            name = "elapsed"
        minutes = lag / 100 * self._whole(tail) if link.lag_unit == "percent" else lag * self.calendars.unit(name)
        return self.calendars.hours(name), minutes

    def _whole(self, job):
        if job.actual_finish:
            return self._hours(job).worked(self._event(job, "F")) - self._hours(job).worked(self._event(job, "S"))
        whole, remaining, planned = (each[job.id] for each in self.scenario)
        if self._can_be_lengthened(job) or job.done == 1:
            whole = job.done * planned + remaining
        return whole * self.calendars.unit(job.calendar)

    def _allowed(self, link, tail, head, *, late=False):
        """The time that the link allows its end of the head. At the end of a working period, `late` is the next."""
        time = self._event(tail, link.type[0])
        if not link.lag:
            return time
        hours, lag = self._lag(link, link.lag, tail, head)
        return (
            max(hours.latest(hours.worked(time) + lag), 0 if lag else time)
            if late
            else hours.earliest(hours.worked(time) + lag)
        )

    def _choices(self, link):
        """Lists of the link's tails, of which one must allow a head."""
        tails = self._leaves(link.predecessor)
        if link.type[0] == "F":
            return [[tail] for tail in tails]
        started = [tail for tail in tails if tail.actual_start]
        first = min((tail.actual_start for tail in started), default=None)
        return [[tail for tail in started if tail.actual_start == first] or tails]

    def _is_open(self, link, tail, head):
        """A job that started out of turn keeps the link for its remaining work."""
        over = self._has_happened(tail, link.type[0]) and self._has_happened(head, link.type[1])
        return not (head.actual_finish or over)

    def _links(self):
        for link in (link for link in self.project.links if link.lag is not None):
            times = self.starts if link.type[1] == "S" else self.finishes
            for tails in self._choices(link):
                kept = [
                    any(
                        not self._is_open(link, tail, head)
                        or not self._is_early(head, times[head.id], self._allowed(link, tail, head))
                        for tail in tails
                    )
                    for head in self._leaves(link.successor)
                ]
                if not (all if link.type[1] == "S" else any)(kept):
                    yield f"the {link.type} link from {link.predecessor} to {link.successor} is broken"

    # The plan

    def _plan_limits(self, job):
        plan = self.plan
        if plan.not_before.get(job.id, 0) > 0 and not job.actual_start:
            yield self.calendars.hours().latest(plan.not_before[job.id] * self.calendars.unit()), "its not_before"
        for times, arcs in ((self.finishes, "arcs"), (self.starts, "start_arcs")):
            yield from (
                (times[tail], f"its arc from {tail}") for tail, head in getattr(plan, arcs, ()) if head == job.id
            )
        for arc in (arc for arc in plan.lagged_arcs if arc.successor == job.id and not job.actual_start):
            hours, event = self.calendars.hours(), self._event(self.jobs[arc.predecessor], arc.type[0])
            limit = hours.earliest(hours.worked(event) + arc.lag * self.calendars.unit()) if arc.lag else event
            yield limit, f"its lagged arc from {arc.predecessor}"
        for wait in (wait for wait in getattr(plan, "waits", ()) if wait.job == job.id):
            yield min(self.finishes[other] for other in wait.any_of), f"its wait for {wait.any_of}"

    def _plan(self):
        for job in self.open:
            for limit, reason in self._plan_limits(job):
                # A hold is a moment of working time, and a hair before the end of a period stands for that end.
                is_hold = reason == "its not_before"
                hours = self.calendars.hours() if is_hold else self._hours(job)
                if hours.worked(self.starts[job.id]) < hours.worked(limit) - CLOSE:
                    yield f"{job.id} is before {reason}"
        listed = [self.jobs[name] for name in self.plan.order] if self.plan.kind == "job-list" else []
        listed = [job for job in listed if not job.actual_start]
        for earlier, later in zip(listed, listed[1:], strict=False):  # noqa: RUF007
            if self._is_early(later, self.starts[later.id], self.starts[earlier.id]):
                yield f"{later.id} overtakes {earlier.id} in the list"

    # Resources

    def _awaited(self, job):
        """The open jobs that it waits for, directly or not."""
        found, waiting = {}, [job]
        while waiting:
            head = waiting.pop()
            for link in self.project.links:
                if link.lag is not None and head in self._leaves(link.successor):
                    for tail in (tail for tails in self._choices(link) for tail in tails):
                        if self._is_open(link, tail, head) and not tail.actual_finish and tail.id not in found:
                            found[tail.id] = tail
                            waiting.append(tail)
        return list(found.values())

    def _may_give_up(self, job):
        """If the work that it waits for might otherwise never start."""
        awaited = self._awaited(job)
        others = [each for each in (*awaited, *self.taking_turns) if each not in self.keepers] if awaited else []
        return any(not self._fits(name, [*self.keepers, each]) for each in others for name in self._needs(each))

    def _uses(self, *, surely=True):
        """Each job with the times between which it has its resources."""
        for job in self.open:
            keeps = job in self.keepers and not (surely and self._may_give_up(job))
            if keeps or (self._needs(job) and self._length(job) > 0):
                yield job, self._event(job, "S") if keeps else self.starts[job.id], self.finishes[job.id]

    def _capacities(self):
        uses = list(self._uses())
        records = [
            (job, self._event(job, "S"), self._recorded_until(job))
            for job in self.project.jobs
            if self._on_record(job)
            and not any(job is user and first <= self._event(job, "S") for user, first, _ in uses)
        ]
        records = [each for each in records if self._is_early(*each)]  # the others took no time
        for name in self.capacity:
            for time in (first + CLOSE for _, first, _ in uses + records):
                users, recorded = (
                    [job for job, first, last in each if first <= time < last and job.demands.get(name)]
                    for each in (uses, records)
                )
                # What is on record may be too much already; only a job that is yet to start must not add to it.
                users += recorded if any(not job.actual_start for job in users) else []
                if not self._fits(name, users):
                    yield f"{[job.id for job in users]} overload {name} at {time:.0f}"

    # No job waits for nothing

    def _ready(self, job):
        """The latest moment that anything but a lack of resources can explain as its start."""
        hours, limits = self._hours(job), [(end, time) for end, time, _ in self._date_limits(job)]
        limits += [("S", time) for time, _ in self._plan_limits(job)]
        for link in self.project.links:
            for tails in self._choices(link) if link.lag is not None and job in self._leaves(link.successor) else ():
                if any(self._is_open(link, tail, job) for tail in tails):
                    allowed = [self._allowed(link, tail, job, late=True) for tail in tails]
                    by_one_rule = self.project.lag_calendar != "predecessor"
                    limits.append((link.type[1], min(allowed) if by_one_rule else max(allowed)))
        for other in self.project.jobs if not self._on_record(job) else ():
            shared = [name for name in self._needs(job) if self._on_record(other) and other.demands.get(name)]
            if any(not self._fits(name, self.project.jobs) for name in shared):
                limits.append(("S", self.starts[other.id] if other in self.taking_turns else 0))
                limits.append(("S", self._recorded_until(other)))
        return max(hours.worked(time) - (self._length(job) if end == "F" else 0) for end, time in limits)

    def _needless_waits(self):
        """Under a priority list, leads make a job wait until its time is known, so then this is not looked at."""
        leads = any(link.type[1] == "F" or (link.lag or 0) < 0 for link in self.project.links)
        if self.plan.kind == "job-list" or (self.plan.kind == "dispatch" and leads):
            return
        uses = list(self._uses(surely=False)) if self.plan.kind == "dispatch" else []
        for job in self.open:
            hours, ready = self._hours(job), self._ready(job)
            time = hours.latest(ready) + CLOSE
            users = [job, *(other for other, first, last in uses if first <= time < last and other is not job)]
            is_late = hours.worked(self.starts[job.id]) > ready + 2 * CLOSE
            awaits_a_start = uses and any(self.starts[other.id] > time for other in self._awaited(job))
            if is_late and not awaits_a_start and all(self._fits(name, users) for name in self._needs(job)):
                yield f"{job.id} waits for nothing from {time:.0f} until {self.starts[job.id]:.0f}"
