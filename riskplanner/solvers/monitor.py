"""A search's limits, its stop button, and its best plan so far."""

import math
import threading
import time
from typing import NamedTuple

from riskplanner.model.results.plans import Plan
from riskplanner.model.validation.errors import InputError, check_number

DEFAULT_SECONDS = 10.0


class Best(NamedTuple):
    """`value` is in the solver's own terms. `plan` is None where building it must wait for the end."""

    value: float
    seconds: float
    plan: Plan | None


class Snapshot(NamedTuple):
    """How a search stands, for a watcher in another process. `seconds` is None before the start."""

    seconds: float | None
    steps: int
    best: Best | None
    bound: float | None
    ended: bool


class Monitor:
    """Shared between a search and whoever watches it, who may read it and call `stop` from any thread.

    With a step limit, a search decides everything by steps, so it can be repeated. The clock then applies
    only if a time limit is given as well.
    """

    def __init__(self, time_limit: float | None = None, max_steps: int | None = None) -> None:
        if time_limit is None:
            time_limit = DEFAULT_SECONDS if max_steps is None else math.inf
        else:
            check_number("the time limit", time_limit, zero=False)
        if max_steps is not None and max_steps < 1:
            raise InputError(f"the step limit ({max_steps}) must be at least 1")
        self.time_limit = time_limit
        self.max_steps = max_steps
        self.steps = 0
        self.best: Best | None = None
        #: What the search has proved so far that no plan of its kind can beat, in the terms of `best`.
        self.bound: float | None = None
        self.history: list[tuple[float, float]] = []
        #: Whether the search has returned. Its plan may still be being judged.
        self.ended = False
        self._began: float | None = None
        self._stop = threading.Event()
        self._whole: Monitor | None = None

    def __reduce__(self) -> tuple[object, ...]:
        """Another process gets a new one with the same limits."""
        return Monitor, self.limits

    @property
    def limits(self) -> tuple[float | None, int | None]:
        return None if math.isinf(self.time_limit) else self.time_limit, self.max_steps

    def snapshot(self) -> Snapshot:
        best = self.best and self.best._replace(plan=None)
        return Snapshot(self.seconds if self.started else None, self.steps, best, self.bound, self.ended)

    def mirror(self, snapshot: Snapshot) -> None:
        seconds, self.steps, self.best, self.bound, self.ended = snapshot
        self._began = None if seconds is None else time.perf_counter() - seconds

    def start(self) -> None:
        self._began = time.perf_counter()

    def part(self, until: float, steps_to_one: float = 1) -> "Monitor":
        """For a search within this one, from now until this one's progress reaches `until`. It ends when this does.

        It counts its own steps, of which it gets `steps_to_one` for each of this one's, and reports to nobody.
        """
        if self.max_steps is None:
            part = Monitor(max(until * self.time_limit - self.seconds, 1e-3))
        else:
            part = Monitor(max_steps=max(int((until * self.max_steps - self.steps) * steps_to_one), 1))
        part._whole = self
        part.start()
        return part

    def stop(self) -> None:
        """Ask the search to end now with what it has. It may not have begun yet."""
        self._stop.set()

    def report(self, value: float, plan: Plan | None = None) -> None:
        self.best = Best(value, self.seconds, plan)
        if not self.history or value != self.history[-1][1]:
            self.history.append((round(self.seconds, 3), value))

    @property
    def started(self) -> bool:
        return self._began is not None

    @property
    def stopped(self) -> bool:
        return self._stop.is_set() or (self._whole is not None and self._whole.interrupted)

    @property
    def seconds(self) -> float:
        return 0.0 if self._began is None else time.perf_counter() - self._began

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        spent = self.seconds / self.time_limit if self.max_steps is None else self.steps / self.max_steps
        return min(spent, 1.0)

    @property
    def interrupted(self) -> bool:
        """Stopped, or out of time."""
        return self.stopped or self.seconds >= self.time_limit

    @property
    def expired(self) -> bool:
        return self.reached(1)

    def reached(self, until: float) -> bool:
        """Whether a phase that lasts until this progress is over."""
        return self.interrupted or self.progress >= min(until, 1)

    def steps_allowed(self, most: float, until: float = 1) -> int:
        """Of so many steps, those that are left to such a phase. At least one, as it is not over."""
        left = math.inf if self.max_steps is None else math.ceil(min(until, 1) * self.max_steps) - self.steps
        return int(min(most, max(left, 1)))
