"""What the searches that improve a plan by simulation have in common."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from riskplanner.model.plans import Plan
from riskplanner.simulation.instance import Instance
from riskplanner.simulation.sampling import Source


class Setting(NamedTuple):
    """`mean` and `sd` are those of the best makespan so far. The objective is about mean + caution x sd."""

    instance: Instance
    source: Source
    seed: tuple[int, ...]
    mean: float
    sd: float
    caution: float


class Improver(ABC):
    """A search that one thread advances in pieces of some milliseconds."""

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.random = np.random.default_rng(setting.seed)
        self._next_scenario = int(self.random.integers(2**32))

    def fresh_scenarios(self, count: int) -> int:
        """The number of the first of `count` scenarios that this search has not seen."""
        self._next_scenario += count
        return self._next_scenario - count

    @abstractmethod
    def advance(self, progress: float, most_steps: int) -> int:
        """Try some plans, more boldly while `progress` is near 0, and return how many."""

    @abstractmethod
    def plan(self) -> Plan:
        """The plan that the search has arrived at."""
