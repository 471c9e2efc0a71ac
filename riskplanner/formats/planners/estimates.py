"""Three-point estimates in a file's custom fields."""

from collections.abc import Mapping

from msgspec.structs import replace

from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.source import Task
from riskplanner.model.distributions import Pert, planned

POINTS = ("optimistic", "likely", "pessimistic")


def use_estimate(task: Task, points: Mapping[str, float], notes: Notes) -> None:
    """Tools leave fields that were never filled at 0. With no likely value, the duration is that."""
    duration = planned(task.job.duration)
    if not any(points.values()):
        return
    low, mode, high = points.get("optimistic", -1), points.get("likely") or duration, points.get("pessimistic", 0)
    if not 0 <= low <= mode <= high:
        notes.add_job("a three-point estimate that is incomplete or out of order is not used", task.job.id)
        return
    notes.add("the three-point estimates in the file are used as PERT distributions")
    task.job = replace(task.job, duration=Pert(low, mode, high) if low < high else mode)
    if abs(mode - duration) > 1e-9:
        task.cause = "it is planned with its most likely estimate, which is not its duration in the file"
