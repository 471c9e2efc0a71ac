"""A result's scenarios and schedules, put before the independent checker."""

import numpy as np
import pytest
from msgspec.structs import replace

from riskplanner.model.uncertainty.distributions import planned
from riskplanner.simulation.execution.run import scenario_schedules, schedules
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream, sample, scenario_source
from tests.checker.rules import Checker, Scenario
from tests.checker.working_hours import CLOSE, Calendars


def _scenarios(project, seed, count):
    """Draws come from the project with no calendars and no progress, so those are worked in here."""
    bare = replace(project, start=None, status_date=None, links=(), jobs=(), summaries=(), risks=(), correlations=())

    def drawn(duration, risks, *, disruptions=False):
        jobs = tuple(
            type(job)(
                id=job.id,
                duration=duration(job),
                disruption=job.disruption if disruptions and not job.actual_finish and job.done < 1 else None,
            )
            for job in project.jobs
        )
        subject = replace(bare, jobs=jobs, risks=tuple(risks), correlations=project.correlations, mitigated=False)
        return sample(scenario_source(subject, seed, Stream.JUDGE), count)

    risks = project.active_risks()
    whole = drawn(lambda job: job.duration, ()) * drawn(
        lambda job: 1, (risk for risk in risks if risk.factor is not None)
    )
    added = drawn(lambda job: 0, (risk for risk in risks if risk.factor is None), disruptions=True)
    left = np.array([0 if job.actual_finish else 1 - job.done for job in project.jobs])[:, None]
    return whole, left * whole + added * (left > 0)


class Runs:
    """Of one project, under any plan."""

    def __init__(self, project, seed, count):
        self.project, self.instance, self.calendars = project, Instance(project), Calendars(project)
        self._source, self._count, ids = self.instance.source(seed, Stream.JUDGE), count, project.positions()
        self._passed = {}
        as_planned = {job.id: planned(job.duration) for job in project.jobs}
        left = {job.id: 0 if job.actual_finish else (1 - job.done) * as_planned[job.id] for job in project.jobs}
        self._planned = Scenario(as_planned, left, as_planned)
        self._scenarios = [
            Scenario(dict(zip(ids, whole, strict=True)), dict(zip(ids, remaining, strict=True)), as_planned)
            for whole, remaining in zip(*(each.T.tolist() for each in _scenarios(project, seed, count)), strict=True)
        ]

    def _checker(self, project, plan, scenario, starts, finishes):
        hours, unit = self.calendars.hours(), self.calendars.unit()
        starts, finishes = (dict(zip(project.positions(), each * unit, strict=True)) for each in (starts, finishes))
        for job in () if self.instance.clock.mixed else starts:  # whose times are working time
            finish = hours.earliest(finishes[job])
            starts[job], finishes[job] = hours.latest(starts[job]) if scenario.remaining[job] else finish, finish
        return Checker(project, plan, scenario, starts, finishes, self.calendars)

    def in_scenarios(self, plan):
        _, starts, finishes = scenario_schedules(compile_plan(self.instance, plan), self._source, self._count)
        rows = zip(self._scenarios, starts.T, finishes.T, strict=True)
        return [self._checker(self.project, plan, *row) for row in rows]

    def as_planned(self, plan):
        _, starts, finishes = schedules(compile_plan(self.instance, plan), self.instance.planned)
        fine = replace(self.project, jobs=tuple(replace(job, weather=None) for job in self.project.jobs))
        return self._checker(fine, plan, self._planned, starts[:, 0], finishes[:, 0])

    def end(self, checker):
        """In working time."""
        last = max(checker.finishes.values())
        return self.calendars.hours().worked(last) / self.calendars.unit()

    def _checked(self, plan):
        """Many solvers come to the same plan."""
        if repr(plan) not in self._passed:
            checkers = [self.as_planned(plan), *self.in_scenarios(plan)]
            for checker in checkers:
                assert checker.violations() == []
            self._passed[repr(plan)] = checkers
        return self._passed[repr(plan)]

    def _check_overrun(self, result, checkers):
        """Every plan meets the same factors. They stretch the working time after now, and move no actual date."""
        project, factors = self.project, result.factors.values.tolist()
        assert factors == self._passed.setdefault("factors", factors)

        def worked(minute):
            return self.calendars.hours().worked(minute) / self.calendars.unit()

        actual = [each for job in project.jobs for each in (job.actual_start, job.actual_finish) if each]
        facts = [worked(self.calendars.minute(each)) for each in actual]
        now = max(facts, default=0) if project.overrun == "typical" or hasattr(project.overrun, "ratios") else 0
        now = worked(self.calendars.minute(project.status_date)) if project.status_date else now
        for checker, factor, finish in zip(checkers, factors, result.makespan.samples, strict=True):
            ends = [worked(checker.finishes[job.id]) for job in project.jobs if not job.actual_finish]
            ends = [now + (end - now) * factor if end > now else end for end in ends]
            assert finish == pytest.approx(max(ends + facts), abs=1e-4)

    def check(self, result):
        """The result must have been judged on just these scenarios."""
        as_planned, *checkers = self._checked(result.plan)
        own = result.without_overrun or result
        assert own.makespan.samples.tolist() == pytest.approx([self.end(each) for each in checkers], abs=1e-5)
        if self.project.overrun is not None:
            self._check_overrun(result, checkers)
        surely, perhaps = (np.mean([bool(each.broken_lags(margin)) for each in checkers]) for margin in (CLOSE, 1e-9))
        assert surely <= result.lag_broken <= perhaps
        for job, row in zip(self.project.jobs, result.schedule, strict=True):
            assert (job.actual_start or row.start_date, job.actual_finish or row.finish_date) == (
                row.start_date,
                row.finish_date,
            )
            if self.project.start and not job.actual_finish:
                hours = self.calendars.hours(job.calendar)
                dated, worked_out = self.calendars.minute(row.finish_date), as_planned.finishes[job.id]
                assert hours.worked(dated) == pytest.approx(hours.worked(worked_out), abs=1)
