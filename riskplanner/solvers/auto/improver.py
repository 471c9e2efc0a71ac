"""What the searches that improve a plan by simulation have in common."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.threads import thread_count
from riskplanner.simulation.sampling.draws import Source
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.monitor import Monitor


class Setting(NamedTuple):
    """`mean` and `sd` are those of the best makespan so far. The objective is about mean + caution x sd."""

    instance: Instance
    source: Source
    seed: tuple[int, ...]
    mean: float
    sd: float
    caution: float


def team_size(monitor: Monitor) -> int:
    """How many searches run side by side. Under a step limit the plan must not depend on the machine."""
    return max(thread_count(), 2) if monitor.max_steps is None else 2


def between(ends: tuple[float, float], progress: float) -> float:
    """From the first to the last in equal ratios."""
    return float(ends[0] * (ends[1] / ends[0]) ** progress)


def small_setting(project: Project = SMALL_PROJECT) -> Setting:
    """For compiling."""
    instance = Instance(project)
    return Setting(instance, instance.source(0, Stream.SEARCH), (0,), 1.0, 1.0, 0.0)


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

    def aim_at(self, makespans: Floats) -> None:
        """Take note of how its latest plan does."""
        self.setting = self.setting._replace(mean=float(makespans.mean()), sd=float(makespans.std()))

    @abstractmethod
    def fork(self, setting: Setting) -> "Improver":
        """Another search, which sets out from where this one is."""

    @abstractmethod
    def advance(self, progress: float, most_steps: int) -> int:
        """Try some plans, more boldly while `progress` is near 0, and return how many."""

    @abstractmethod
    def plan(self) -> Plan:
        """The plan that the search has arrived at."""
