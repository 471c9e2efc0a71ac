"""What drives the finish: jobs, risks, weather and resources. Every difference is on common scenarios."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from msgspec.structs import replace

from riskplanner.model.project.project import Project
from riskplanner.model.results.drivers import Drivers, JobDriver, Reasons, Saving
from riskplanner.model.results.plans import Dispatch, JobList, Plan
from riskplanner.model.results.result import Result
from riskplanner.model.results.statistics import percentile
from riskplanner.model.uncertainty.hazards import Risk
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.calendars.weather_tables import used_weather
from riskplanner.simulation.execution.run import BLOCK, run_under, schedules, under_weather
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.measures import start_causes
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.priority_rules import linked_order, rule_order
from riskplanner.study.replaying import Replay, affordable

# Beyond this, making fixed orders for each resource would take a minute.
_MOST_JOBS_TO_CHAIN = 1000


def find_drivers(result: Result) -> Drivers:
    project, plan = result.project, result.plan
    replay = Replay(Instance(project), plan, result.seed, result.factors)
    scarce = [project.resources[number] for number in np.unique(replay.instance.demands.resource).tolist()]
    count = affordable(result, 1 + 2 * len(project.risks) + len(project.weather) + 6 * len(scarce))

    def p80(changed: Project) -> float:
        return percentile(Replay(Instance(changed), plan, result.seed, result.factors).makespans(count), 80)

    def with_risk(old: Risk, new: Risk) -> float:
        risks = (
            new if each is old else active for each, active in zip(project.risks, project.active_risks(), strict=True)
        )
        return p80(replace(project, risks=tuple(risks), mitigated=False))

    def best_p80(changed: Project) -> float:
        instance = Instance(changed)
        replays = (Replay(instance, each, result.seed, result.factors) for each in _quick_plans(instance, result))
        return min(percentile(each.makespans(count), 80) for each in replays)

    base, risks, weather, resources = percentile(replay.makespans(count), 80), [], [], []
    for risk in project.risks:
        other = with_risk(risk, risk if project.mitigated else risk.mitigated()) if risk.mitigation else None
        saved = base - with_risk(risk, replace(risk, probability=0))
        risks.append(
            Saving(
                risk.id,
                risk.label,
                saved,
                None if other is None else other - base if project.mitigated else base - other,
            )
        )
    for kind in used_weather(project):
        jobs = tuple(replace(job, weather=None) if job.weather == kind.id else job for job in project.jobs)
        weather.append(Saving(kind.id, kind.id, base - p80(replace(project, jobs=jobs))))
    replanned = best_p80(project) if scarce else base
    for resource in scarce:
        more = tuple(
            replace(each, capacity=each.capacity + 1) if each is resource else each for each in project.resources
        )
        resources.append(
            Saving(resource.id, resource.label, max(replanned - best_p80(replace(project, resources=more)), 0))
        )

    rows = zip(project.jobs, result.schedule, strict=True)
    by_job = [
        JobDriver(job.id, job.label, row.criticality, row.correlation, row.sensitivity)
        for job, row in rows
        if job.takes_time or row.sensitivity
    ]
    by_job.sort(key=lambda each: (-each.sensitivity, -each.criticality))
    for savings in (risks, weather, resources):
        savings.sort(key=lambda saving: -saving.saved)
    return Drivers(by_job, risks, weather, resources, count)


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
        _, starts, finishes = (each[:, 0] for each in schedules(compile_plan(instance, listed), instance.planned))
        yield chain(instance, starts, finishes - starts)


def why_it_starts(result: Result, name: str) -> Reasons:
    replay, project = Replay(Instance(result.project), result.plan, result.seed), result.project
    if name not in replay.instance.positions:
        raise InputError(f"there is no job '{name}'")
    place, count = replay.instance.positions[name], min(affordable(result, 20), 10_000)
    if project.jobs[place].actual_start:
        return Reasons([("It has started", 1.0)], 0.0)
    counts, lost = Counter[tuple[int, int]](), 0.0
    for first in range(0, count, 4 * BLOCK):
        lanes = min(4 * BLOCK, count - first)
        policy = under_weather(replay.policy, replay.source, lanes, first)
        times = run_under(policy, replay.source, lanes, first)
        counts.update((kind, other) for kind, other in start_causes.start_reasons(policy, times, place).tolist())
        if project.jobs[place].weather:
            lost += _lost_to_weather(replay.instance, place, *(each[place].tolist() for each in times))
    shares = Counter[str]()
    for (kind, other), times_seen in counts.items():
        shares[_in_words(replay, result, place, kind, other)] += times_seen
    return Reasons([(text, seen / count) for text, seen in shares.most_common()], lost / count)


def _lost_to_weather(
    instance: Instance, place: int, durations: list[float], starts: list[float], finishes: list[float]
) -> float:
    calendar = instance.network.calendars[place]
    return sum(instance.clock.work_between(calendar, *span) for span in zip(starts, finishes, strict=True)) - sum(
        durations
    )


def _in_words(replay: Replay, result: Result, place: int, kind: int, other: int) -> str:
    project, network = result.project, replay.instance.network
    links = network.least if kind == start_causes.ARC else [gap for gaps in network.either for gap in gaps]
    job, cause = project.jobs[place], project.jobs[other]
    if kind == start_causes.WEATHER:
        return f"Weather: {job.weather}"
    if kind == start_causes.DATE:
        if result.plan and replay.policy.not_before[place] > replay.instance.links_only.not_before[place]:
            return "The plan holds it back"
        if any(each.holds_back for each in job.constraints):
            return "Its date constraint"
        return "The status date, or work that is done" if project.status_date else "Nothing: it starts at once"
    if other < 0:
        return "A predecessor had not started"
    if kind == start_causes.LIST:
        return f"Its place in the list, after {cause.label}"
    if kind in (start_causes.ARC, start_causes.WAIT) and any((gap.tail, gap.head) == (other, place) for gap in links):
        return f"Link from {cause.label}"
    handed = {
        flow.resource for flow in getattr(result.plan, "flows", ()) if (flow.giver, flow.taker) == (cause.id, job.id)
    }
    shared = [
        each.label for each in project.resources if each.id in (handed or job.demands.keys() & cause.demands.keys())
    ]
    return f"Resource: {', '.join(shared)}, from {cause.label}" if shared else f"The plan puts it after {cause.label}"
