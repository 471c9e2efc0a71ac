"""What a plan changes: the jobs that it moves from the planner's own dates, and its decisions."""

from typing import Literal, NamedTuple

from riskplanner.model.results.plans import Plan

DecisionKind = Literal["until-started", "until-finished", "ahead", "behind", "not-before"]


class Decision(NamedTuple):
    """Something that a plan does and the plain rule does not.

    The `others` are held until `time` after the job has started or finished; or the job is `ahead` of them in
    priority, or `behind`; or it is held until that `time`. It `buys` so much of the P80 when it is added to the plain
    rule and the decisions before it.
    """

    kind: DecisionKind
    job: str
    others: tuple[str, ...] = ()
    time: float = 0.0
    buys: float = 0.0


class FewChanges(NamedTuple):
    """The plain rule with the first so many decisions."""

    decisions: int
    gain: float
    plan: Plan


class Decisions(NamedTuple):
    """The largest of them, and whether the plan has `more`. All together `gain` so much P80 over the plain rule."""

    largest: tuple[Decision, ...] = ()
    more: bool = False
    gain: float = 0.0
    few: FewChanges | None = None
    scenarios: int = 0
    #: The share of scenarios in which the plain rule breaks a maximum lag.
    rule_breaks_lags: float = 0.0

    @property
    def rest(self) -> float:
        return self.gain - sum(each.buys for each in self.largest)
