"""What a plan's decisions buy. They are added to the plain rule one by one, and replayed on common scenarios."""

import math

import numpy as np

from riskplanner.model.results.decisions import Decisions, FewChanges
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.result import Result
from riskplanner.model.results.statistics import Floats, percentile, rank
from riskplanner.model.validation.errors import InputError
from riskplanner.reports.plan_changes import has_decisions
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.instance import Instance
from riskplanner.study.departures import Departure, Departures
from riskplanner.study.replaying import Replay, affordable

# So many decisions are listed, and so many at most make a plan of their own, if they get this share of the gain.
_LISTED, _FEW, _MOST = 6, 5, 0.7
# They are chosen among so many at most, each tried on so many scenarios. Fewer, where the project is large.
_CANDIDATES, _SCENARIOS = (12, 80), (48, 400)
# A gain is worth telling from this share of the finish on, and a decision from this share of the gain.
_OF_THE_FINISH, _OF_THE_GAIN = 0.001, 0.02
# All replays together get a part of the usual budget, since every answer in a terminal waits for them.
_THRIFT = 4
# A plan of few changes may break a maximum lag in this share more of the scenarios.
_MORE_BROKEN = 0.01


def find_decisions(result: Result) -> Decisions:
    project, plan, makespan = result.project, result.plan, result.makespan
    if plan is None or makespan is None or not has_decisions(result):
        return Decisions()
    departures = Departures(instance := Instance(project), plan, [row.criticality for row in result.schedule])
    if not (departures.found or departures.differs):
        return Decisions()
    varies = project.is_uncertain or result.factors is not None
    count = affordable(result, instance, _THRIFT * (_LISTED + 2)) if varies else 1

    def replayed(each: Plan) -> tuple[float, float]:
        """The P80, and the share of scenarios that break a lag."""
        replay = Replay(instance, each, result.seed, result.factors)
        finishes, broken, _ = outcomes(replay.policy, replay.source, count)
        makespans = instance.working(replay.overrun(finishes, range(instance.size)))
        return _p80(makespans, smoothed=count < makespan.scenarios), float(broken.mean())

    by_rule, rule_breaks = replayed(departures.rule)
    gain = round(by_rule - _p80(makespan.samples[:count], smoothed=count < makespan.scenarios), 9)
    least = _OF_THE_FINISH * makespan.p80
    is_short = departures.is_complete and len(departures.found) <= _LISTED
    chosen = (
        _chosen(result, departures, max(_OF_THE_GAIN * gain, least / 5), is_short) if is_short or gain > least else []
    )
    largest, few, before = [], None, by_rule
    for number, each in enumerate(chosen, 1):
        p80, broken = replayed(partial := departures.plan_with(chosen[:number]))
        largest.append(each.decision._replace(buys=round(before - p80, 9)))
        is_all, before = is_short and number == len(departures.found), p80
        gets_most = gain > least and by_rule - p80 >= _MOST * gain
        if not (few or is_all) and number <= _FEW and gets_most and broken <= (result.lag_broken or 0) + _MORE_BROKEN:
            few = FewChanges(number, round(by_rule - p80, 9), partial)
    more = not (is_short and len(chosen) == len(departures.found))
    return Decisions(tuple(largest), more, gain, few, count if varies else makespan.scenarios, rule_breaks)


def _p80(sample: Floats, *, smoothed: bool) -> float:
    """On few scenarios P80 itself is too rough, and the mean from P70 to P90 stands in for it."""
    band = slice(rank(len(sample), 70), rank(len(sample), 90) + 1)
    return float(np.sort(sample)[band].mean()) if smoothed else percentile(sample, 80)


def _chosen(result: Result, departures: Departures, least: float, all_of_them: bool) -> list[Departure]:
    """Each time the one that buys most. What one bought before is taken as the most that it can buy now.

    Once, all are tried again, since some pay only after others.
    """
    instance, found = departures.instance, departures.found
    runs = affordable(result, instance, 1, beyond=True) // (2 * _THRIFT)
    found = found[: int(np.clip(runs // _SCENARIOS[0] // 2, *_CANDIDATES))]
    count = int(np.clip(runs // (2 * len(found) + 1), *_SCENARIOS)) if result.project.is_uncertain else 1

    def p80(subset: list[Departure]) -> float:
        try:
            replay = Replay(instance, departures.plan_with(subset), result.seed + 1)
        except InputError:  # decisions that were read off a schedule can form a loop
            return math.inf
        return _p80(replay.makespans(count), smoothed=True)

    chosen, now, buys = list[Departure](), p80([]), dict.fromkeys(found, math.inf)
    fresh, has_looked_again = set[Departure](), False
    while buys and len(chosen) < _LISTED:
        best = max(buys, key=buys.__getitem__)
        if best not in fresh:
            buys[best] = now - p80([*chosen, best])
            fresh.add(best)
        elif all_of_them and best.priority is not None and abs(buys[best]) < least:
            del buys[best]
        elif buys[best] >= least or (all_of_them and buys[best] > -math.inf):
            chosen, now, fresh = [*chosen, best], now - buys.pop(best), set()
        elif has_looked_again or fresh >= buys.keys():
            break
        else:
            has_looked_again = True
            buys |= dict.fromkeys(buys.keys() - fresh, math.inf)
    return chosen
