"""What a plan is scored by: a measure that each scenario has, and a statistic of it."""

import re
from dataclasses import dataclass
from enum import Enum
from typing import Literal

from riskplanner.model.results.statistics import Floats, chance_by, percentile
from riskplanner.model.validation.errors import InputError


class Measure(Enum):
    """Each with what it means to make it small."""

    MAKESPAN = "an early finish"
    DELAY_COST = "keeping start dates"


@dataclass(frozen=True)
class Objective:
    """`kind` is the statistic; `on-time` is the chance of staying within a limit."""

    kind: Literal["mean", "percentile", "on-time"]
    percent: float = 0
    measure: Measure = Measure.MAKESPAN

    @staticmethod
    def parse(text: str) -> "Objective":
        name = text.strip().lower()
        if name in _NAMED:
            return _NAMED[name][0]
        if re.fullmatch(r"p[0-9]+(\.[0-9]+)?", name) and 0 < float(name[1:]) < 100:
            return Objective("percentile", float(name[1:]))
        raise InputError(f"the objective '{text}' is not {', '.join(_NAMED)} or a percentile below 100 such as p80")

    @property
    def name(self) -> str:
        return next((name for name, (each, _) in _NAMED.items() if each == self), f"p{self.percent:g}")

    @property
    def label(self) -> str:
        """The objective in a planner's words."""
        return _NAMED[self.name][1] if self.name in _NAMED else f"{self.percent:g} % sure finish"

    @property
    def sign(self) -> int:
        """Multiply a value by this, and less is better."""
        return -1 if self.kind == "on-time" else 1

    def value(self, outcomes: Floats, deadline: float | None) -> float:
        """The score of a plan from its measure in each scenario."""
        if self.kind == "percentile":
            return percentile(outcomes, self.percent)
        if self.kind == "on-time":
            if deadline is None:
                raise InputError("the objective on-time needs a deadline, and the project has none")
            return chance_by(outcomes, deadline)
        return float(outcomes.mean())

    def loss(self, outcomes: Floats, deadline: float | None) -> float:
        """The score as something to minimise."""
        return self.sign * self.value(outcomes, deadline)


STABILITY = Objective("mean", measure=Measure.DELAY_COST)
_NAMED = {
    "mean": (Objective("mean"), "average finish"),
    "on-time": (Objective("on-time"), "meet the deadline"),
    "stability": (STABILITY, "keep start dates"),
}
