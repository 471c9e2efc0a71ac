"""What drives the finish, and what holds a job's start over the scenarios."""

from collections import Counter

from riskplanner.model.results.drivers import Drivers, Reasons, job_drivers
from riskplanner.model.results.result import Result
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.execution.run import BLOCK, run_under, under_weather
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.measures import start_causes
from riskplanner.study.gains import find_gains, resource_savings
from riskplanner.study.replaying import Replay, affordable


def find_drivers(result: Result) -> Drivers:
    return Drivers(job_drivers(result), find_gains(result), resource_savings(result))


def why_it_starts(result: Result, name: str) -> Reasons:
    replay, project = Replay(Instance(result.project), result.plan, result.seed), result.project
    if name not in replay.instance.positions:
        raise InputError(f"there is no job '{name}'")
    place, count = replay.instance.positions[name], min(affordable(result, replay.instance, 20), 10_000)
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
    for arc in result.plan.lagged_arcs if result.plan and kind == start_causes.ARC else ():
        if (arc.predecessor, arc.successor) == (cause.id, job.id):
            return f"The plan holds it back from the {'start' if arc.type == 'SS' else 'finish'} of {cause.label}"
    handed = {
        flow.resource for flow in getattr(result.plan, "flows", ()) if (flow.giver, flow.taker) == (cause.id, job.id)
    }
    shared = [
        each.label for each in project.resources if each.id in (handed or job.demands.keys() & cause.demands.keys())
    ]
    return f"Resource: {', '.join(shared)}, from {cause.label}" if shared else f"The plan puts it after {cause.label}"
