"""Running a result's plan again, on the scenarios that it was judged on."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import msgspec

from riskplanner.model.project.outline import outline
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.result import Once, Result
from riskplanner.model.results.statistics import Floats
from riskplanner.model.uncertainty.overrun import Factors
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.study.last_finishes import as_makespans, ends_on_a_start, last_finishes, overrun_finishes

# For a job in a scenario, roughly in nanoseconds: by whether resources can run short, and calendars differ.
_EFFORT = {(False, False): 20, (True, False): 100, (False, True): 200, (True, True): 500}
_BUDGET = 10**10


class Replay:
    def __init__(self, instance: Instance, plan: Plan | None, seed: int, overrun: Factors | None = None) -> None:
        if plan is None:
            raise InputError("there is no plan to analyse")
        self.instance, self._overrun = instance, overrun
        self.policy, self.source = compile_plan(self.instance, plan), self.instance.source(seed, Stream.JUDGE)

    def makespans(self, count: int) -> Floats:
        finishes = outcomes(self.policy, self.source, count).makespan
        return self.instance.working(self.overrun(finishes, range(self.instance.size)))

    def overrun(self, finishes: Floats, part: Sequence[int]) -> Floats:
        if self._overrun is None:
            return finishes
        return overrun_finishes(self.instance, self.policy, self.source, self._overrun, finishes, part)


def affordable(result: Result, instance: Instance, replays: int, *, beyond: bool = False) -> int:
    """How many of the result's scenarios so many replays can use, in some seconds; or of more, `beyond` them."""
    judged = result.makespan.scenarios if result.makespan else 0
    effort = _EFFORT[instance.has_conflicts, instance.clock.mixed] * instance.size * max(replays, 1)
    count = max(_BUDGET // effort, 100)
    return count if beyond else min(judged, count)


def part_of(result: Result, name: str) -> Result:
    """The result for the finish of one job or summary instead of the project's. It has no deadline."""
    rows = outline(result.project)
    number = next((number for number, row in enumerate(rows) if row.item.id == name), None)
    if number is None:
        raise InputError(f"there is no job or summary '{name}'")
    replay = Replay(Instance(result.project), result.plan, result.seed, result.factors)
    count = affordable(result, replay.instance, 1)
    ids = frozenset(row.item.id for row in rows[number : rows[number].end]) & replay.instance.positions.keys()
    places = [replay.instance.positions[job] for job in ids]
    finishes = last_finishes(replay.policy, replay.source, count, places)
    makespan, minutes = as_makespans(replay.instance, replay.overrun(finishes, places))
    return replace(
        result,
        project=msgspec.structs.replace(result.project, deadline=None),
        makespan=makespan,
        part=frozenset(ids),
        _finish_minutes=minutes,
        _unstretched=as_makespans(replay.instance, finishes) if result.factors else None,
        _ends_on_a_start=Once(
            partial(ends_on_a_start, replay.instance, replay.policy, replay.source, finishes, places)
        ),
        findings=(),
        _reference=None,
    )
