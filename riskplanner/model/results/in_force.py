"""The plan that a project is being run by, from which replanning starts."""

from collections.abc import Iterable
from datetime import datetime

import msgspec

from riskplanner.model.project.record import Record
from riskplanner.model.results.plans import Plan


class PlanInForce(Record, frozen=True, kw_only=True):
    """`starts` has each job's planned start when the plan was made: a date, or in a project without dates a time.

    It may name jobs that are gone, and lack new ones.
    """

    plan: Plan
    starts: dict[str, datetime | float] = msgspec.field(default_factory=dict)

    def suits(self, jobs: Iterable[str]) -> bool:
        """Whether it knows any of them."""
        return not self.starts or not self.starts.keys().isdisjoint(jobs)
