"""Plans: rules for starting jobs as durations become known.

Under every plan a job also waits for its links, for its time in `not_before`, and for its `lagged_arcs`.
"""

from collections.abc import Callable
from typing import Literal

import msgspec

from riskplanner.model.project.record import Record
from riskplanner.model.validation.errors import InputError, check_number

Arc = tuple[str, str]


class Flow(Record, frozen=True, kw_only=True):
    """A hand-over of units of a resource. Units that nobody has used yet come from None."""

    giver: str | None = msgspec.field(name="from")
    taker: str = msgspec.field(name="to")
    resource: str
    units: float


class Wait(Record, frozen=True, kw_only=True):
    job: str
    any_of: tuple[str, ...]


class LaggedArc(Record, frozen=True, kw_only=True, omit_defaults=False):
    """Holds a job back until `lag` after another has started or finished, and so follows a delay."""

    predecessor: str = msgspec.field(name="from")
    successor: str = msgspec.field(name="to")
    type: Literal["FS", "SS"] = "FS"
    lag: float = 0.0

    def __post_init__(self) -> None:
        check_number("its lag", self.lag)
        if self.predecessor == self.successor:
            raise InputError("a job cannot wait for itself")

    @property
    def ending(self) -> str:
        """What follows the predecessor's id, as for a link: like `SS+2`."""
        return f"{self.type}+{round(self.lag, 2):.10g}" if self.lag else "SS" * (self.type == "SS")


class _Plan(Record, frozen=True, kw_only=True, tag_field="kind"):
    not_before: dict[str, float] = msgspec.field(default_factory=dict)
    lagged_arcs: tuple[LaggedArc, ...] = ()

    def __post_init__(self) -> None:
        for job, time in self.not_before.items():
            check_number(f"not_before of job '{job}'", time, negative=True)

    def __reduce__(self) -> tuple[Callable[[bytes], "Plan"], tuple[bytes]]:
        """Pickling each hand-over of a large plan would hold up the window."""
        return _decoded, (msgspec.msgpack.encode(self),)

    @property
    def kind(self) -> str:
        return str(self.__struct_config__.tag)


class PartialOrder(_Plan, frozen=True, tag="pos"):
    """A job waits for every job with an arc to it. The arcs keep resources within capacity."""

    arcs: tuple[Arc, ...]
    flows: tuple[Flow, ...] = ()


class Preselective(_Plan, frozen=True, tag="preselective"):
    """For each of its waits, a job waits until one job of `any_of` has finished."""

    waits: tuple[Wait, ...]


class JobList(_Plan, frozen=True, tag="job-list"):
    """Jobs start in `order`, each when its resources are free. None overtakes another."""

    order: tuple[str, ...]


class Dispatch(_Plan, frozen=True, tag="dispatch"):
    """Whenever something changes, the jobs that can start are tried in `order`.

    A job can start once the jobs with `arcs` to it have finished and those with `start_arcs` have started.
    """

    order: tuple[str, ...]
    arcs: tuple[Arc, ...] = ()
    start_arcs: tuple[Arc, ...] = ()


Plan = PartialOrder | Preselective | JobList | Dispatch


def _decoded(data: bytes) -> Plan:
    plan: Plan = msgspec.msgpack.decode(data, type=Plan)
    return plan


def waits_by_job(plan: Plan) -> dict[str, list[str]]:
    """What the plan adds to each job's links, in short: `3` (finished), `3SS` (started), `3SS+2` or `3 or 4`."""
    waits: dict[str, list[str]] = {}
    for earlier, later in plan.arcs if isinstance(plan, PartialOrder | Dispatch) else ():
        waits.setdefault(later, []).append(earlier)
    for earlier, later in plan.start_arcs if isinstance(plan, Dispatch) else ():
        waits.setdefault(later, []).append(f"{earlier}SS")
    for wait in plan.waits if isinstance(plan, Preselective) else ():
        waits.setdefault(wait.job, []).append(" or ".join(wait.any_of))
    for arc in plan.lagged_arcs:
        waits.setdefault(arc.successor, []).append(arc.predecessor + arc.ending)
    return waits


def priorities(plan: Plan) -> dict[str, int]:
    """Each job's place in the plan's list, from 1, if it has a list."""
    return {job: place for place, job in enumerate(plan.order, 1)} if isinstance(plan, JobList | Dispatch) else {}


# Each kind of plan in a planner's words: its name, and how to follow it.
DESCRIPTIONS = {
    "pos": ("fixed order", "Each job starts once the jobs that hand over its resources have finished."),
    "preselective": ("either-or waits", "A job that competes for resources waits for the first rival to finish."),
    "job-list": ("job list", "Jobs start strictly in list order, each as soon as its resources are free."),
    "dispatch": (
        "priority list",
        "Whenever resources come free, start the ready job with the best priority, "
        "unless it is to wait for another's start.",
    ),
}
