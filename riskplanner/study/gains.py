"""How much earlier the P80 finish would be, from replays of the plan on common scenarios."""

from collections.abc import Iterator, Sequence
from copy import copy

import numpy as np
from msgspec.structs import replace

from riskplanner.model.project.project import Project
from riskplanner.model.results.drivers import Gains, Saving
from riskplanner.model.results.plans import Dispatch, JobList, Plan
from riskplanner.model.results.result import Result
from riskplanner.model.results.statistics import Floats, percentile, rank
from riskplanner.model.uncertainty.hazards import Risk
from riskplanner.simulation.calendars.weather_tables import used_weather
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.laws import FIXED
from riskplanner.solvers.common.chaining import chain_policy
from riskplanner.solvers.common.priority_rules import linked_order, rule_order
from riskplanner.study.replaying import Replay, affordable

# Jobs to replay: the first figure where the run's scenarios can be afforded for so many, else the second.
_CANDIDATES, _FEW_CANDIDATES = 24, 12
# Beyond this, making fixed orders for each resource would take a minute.
_MOST_JOBS_TO_CHAIN = 1000
_RESAMPLES = 200


class _Scale:
    """Weighs two samples of the same scenarios against each other.

    With all of the run's, a gain is just what a second run would show. With fewer, P80 itself is too rough, and
    the mean from P70 to P90 stands in for it.
    """

    def __init__(self, result: Result, replay: Replay, replays: int) -> None:
        assert result.makespan is not None
        self.count = affordable(result, replay.instance, replays)
        self._is_whole = self.count == result.makespan.scenarios

    def p80(self, sample: Floats) -> float:
        return percentile(sample, 80) if self._is_whole else float(self._band(sample))

    def _band(self, samples: Floats) -> Floats:
        return np.asarray(np.sort(samples)[..., rank(self.count, 70) : rank(self.count, 90) + 1].mean(axis=-1))

    def saving(self, name: str, label: str, before: Floats, after: Floats, *, faint: bool = False) -> Saving:
        """A `faint` gain is small beside the spread, and so gets the mean also on all scenarios."""
        smoothed = float(self._band(before) - self._band(after))
        if self._is_whole:
            return Saving(name, label, smoothed if faint else self.p80(before) - self.p80(after))
        drawn = np.random.default_rng(0).integers(self.count, size=(_RESAMPLES, self.count))
        error = float((self._band(before[drawn]) - self._band(after[drawn])).std())
        return Saving(name, label, smoothed, margin=1.96 * error)


def _strongest_first(savings: list[Saving]) -> list[Saving]:
    return sorted(savings, key=lambda saving: -saving.saved)


def find_gains(result: Result) -> Gains:
    """From each job keeping to its planned duration, and from being rid of each risk and each kind of weather."""
    project, replay = result.project, Replay(Instance(result.project), result.plan, result.seed, result.factors)
    others = 2 + len(project.risks) + sum(bool(risk.mitigation) for risk in project.risks) + len(project.weather)
    places = _likely_drivers(result, replay.instance)[:_CANDIDATES]
    if result.makespan and affordable(result, replay.instance, others + len(places)) < result.makespan.scenarios:
        places = places[:_FEW_CANDIDATES]
    scale = _Scale(result, replay, others + len(places))
    base = replay.makespans(scale.count)

    def as_planned(name: str, label: str, jobs: Sequence[int]) -> Saving:
        changed, laws = copy(replay), replay.source.laws
        form, offset = laws.form.copy(), laws.offset.copy()
        form[jobs], offset[jobs] = FIXED, replay.instance.planned[jobs]
        changed.source = replay.source._replace(laws=laws._replace(form=form, offset=offset))
        return scale.saving(name, label, base, changed.makespans(scale.count), faint=result.factors is not None)

    def replayed(changed: Project) -> Floats:
        return Replay(Instance(changed), result.plan, result.seed, result.factors).makespans(scale.count)

    def with_risk(old: Risk, new: Risk) -> Floats:
        pairs = zip(project.risks, project.active_risks(), strict=True)
        return replayed(replace(project, risks=tuple(new if a is old else b for a, b in pairs), mitigated=False))

    risks, weather = [], []
    for risk in project.risks:
        risks.append(scale.saving(risk.id, risk.label, base, with_risk(risk, replace(risk, probability=0))))
        if risk.mitigation:
            other = scale.p80(with_risk(risk, risk if project.mitigated else risk.mitigated())) - scale.p80(base)
            risks[-1] = risks[-1]._replace(by_mitigation=other if project.mitigated else -other + 0.0)
    for kind in used_weather(project):
        jobs = tuple(replace(job, weather=None) if job.weather == kind.id else job for job in project.jobs)
        weather.append(scale.saving(kind.id, kind.id, base, replayed(replace(project, jobs=jobs))))
    durations = [as_planned(project.jobs[place].id, project.jobs[place].name, [place]) for place in places]
    together = as_planned("", "", places).saved if len(places) > 1 else None
    return Gains(_strongest_first(durations), _strongest_first(risks), _strongest_first(weather), together, scale.count)


def _likely_drivers(result: Result, instance: Instance) -> list[int]:
    """The places of the jobs that can overrun and are ever critical, by their mean overrun and their criticality.

    The power favours a job that is critical only when it overruns.
    """
    overruns = np.maximum(instance.quantiles((np.arange(100) + 0.5) / 100) - instance.planned[:, None], 0).mean(axis=1)
    scores = overruns.round(9) * np.array([row.criticality for row in result.schedule]) ** 0.75
    return [place for place in np.argsort(-scores, kind="stable").tolist() if scores[place] > 0]


def resource_savings(result: Result) -> list[Saving]:
    """From one more unit of each resource that can run short. Both sides take the best of a few quick plans."""
    project, replay = result.project, Replay(Instance(result.project), result.plan, result.seed, result.factors)
    scarce = [project.resources[number] for number in np.unique(replay.instance.demands.resource).tolist()]
    plans = 5 if replay.instance.size <= _MOST_JOBS_TO_CHAIN else 3
    scale, savings = _Scale(result, replay, plans * (1 + len(scarce))), []

    def best(instance: Instance) -> Floats:
        replays = (Replay(instance, each, result.seed, result.factors) for each in _quick_plans(instance, result))
        return min((each.makespans(scale.count) for each in replays), key=scale.p80)

    before = best(replay.instance) if scarce else np.empty(0)
    for resource in scarce:
        more = (replace(each, capacity=each.capacity + 1) if each is resource else each for each in project.resources)
        after = best(Instance(replace(project, resources=tuple(more))))
        saving = scale.saving(resource.id, resource.label, before, after)
        savings.append(saving._replace(saved=max(saving.saved, 0)))
    return _strongest_first(savings)


def _quick_plans(instance: Instance, result: Result) -> Iterator[Plan]:
    """One more unit helps only if the plan uses it, and a search for each resource would take too long.

    A fixed order cannot use it, and would hide the saving if it were better than these. So it is left out.
    """
    order = instance.ids(linked_order(instance, np.array([row.start for row in result.schedule])))
    if isinstance(result.plan, Dispatch | JobList):
        yield result.plan
    yield Dispatch(order=order)
    yield Dispatch(order=instance.ids(rule_order(instance, "lft", instance.typical)))
    for listed in (Dispatch(order=order), JobList(order=order)) if instance.size <= _MOST_JOBS_TO_CHAIN else ():
        yield chain_policy(instance, compile_plan(instance, listed), instance.planned)
