"""Running a search on a project that it cannot take as it is, and claiming no more than is then known."""

from collections.abc import Mapping
from dataclasses import replace

import msgspec

from riskplanner.model.project.features import OVERRUN
from riskplanner.model.project.parts import Link
from riskplanner.model.project.project import Project
from riskplanner.model.results.in_force import PlanInForce
from riskplanner.model.results.objective import STABILITY, Measure, Objective
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.runs import OptionValue
from riskplanner.model.uncertainty.overrun import Factors
from riskplanner.reports.replanning import replanning_text
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.overtaking import can_overtake
from riskplanner.solvers.common.locked_starts import LockedStarts
from riskplanner.solvers.common.repair import repaired
from riskplanner.solvers.contract import Outcome, Solver, Task
from riskplanner.solvers.monitor import Monitor

_BEFORE_OVERRUN = "The search and its own figures leave out the overrun; the odds and dates have it."
_FOR_LOCKS = "The solver's plan was changed afterwards, to make room for locked starts."
_OVERTAKING = "The links let a job go wholly before its predecessor. The search did not try that, so it proves nothing."


def run_search(
    solver: Solver,
    instance: Instance,
    objective: Objective,
    seed: int,
    options: Mapping[str, OptionValue],
    monitor: Monitor,
    overrun: Factors | None = None,
    in_force: PlanInForce | None = None,
) -> Outcome:
    """A simplified instance may guide a search, but it proves nothing, and decides no date."""
    missed = instance.network.missed_lags() if len(instance.max_lags.lag) else []
    exact = Instance(_without_maximum(instance.project, missed)) if missed else instance
    aims_at_it = OVERRUN in solver.searches_with and objective.measure is Measure.MAKESPAN
    task = Task(exact.for_search(), exact, objective, seed, options, overrun if aims_at_it else None, in_force)
    search = solver.load()
    outcome = search(task, monitor)
    if outcome.plan is None and not (exact.is_simple or outcome.general) and len(exact.max_lags.lag):
        # They may be harder to keep on the simplified instance than they really are.
        outcome = replace(search(replace(task, instance=task.instance.without_max_lags()), monitor), general=False)
    if overlooked := solver.overlooked(exact.project):
        *others, last = overlooked
        note = f"The search did not look at {', '.join(others) + ' or ' * bool(others)}{last}."
        outcome = replace(outcome if solver.proves_its_measure else _unproved(outcome), notes=(*outcome.notes, note))
    if not (exact.is_simple or outcome.exact):
        outcome = _for_the_exact_instance(outcome, exact)
    elif _claims_best_order(outcome) and objective != STABILITY and can_overtake(exact):
        outcome = replace(_unproved(outcome), notes=(*outcome.notes, _OVERTAKING))
    if solver.misses_overrun(exact.project, objective) and outcome.search_value is not None:
        outcome = _before_the_overrun(outcome, exact.project, objective)
    outcome = _keeping_locks(outcome, exact)
    if in_force and (told := replanning_text(exact.project, outcome.findings)):
        outcome = replace(outcome, notes=(told, *outcome.notes))
    if missed:
        named = ", ".join(f"'{link.predecessor}' to '{link.successor}'" for link in missed[:5]) + ", …" * (
            len(missed) > 5
        )
        note = f"The time that a maximum lag allows has run out already, so every plan breaks it: {named}."
        status = "feasible" if outcome.plan else outcome.status
        outcome = replace(outcome, status=status, notes=(note, *outcome.notes))
    return outcome


def _keeping_locks(outcome: Outcome, exact: Instance) -> Outcome:
    locks = LockedStarts(exact)
    if not locks or outcome.plan is None:
        return outcome
    kept = locks.kept(outcome.plan)
    notes = (*outcome.notes, *[_FOR_LOCKS] * (kept is not outcome.plan))
    plan = locks.guarded(kept)
    return outcome if plan is outcome.plan else replace(_unproved(outcome), plan=plan, search_value=None, notes=notes)


def _unproved(outcome: Outcome) -> Outcome:
    return replace(outcome, status="feasible" if outcome.plan else "unknown", bound=None)


def _before_the_overrun(outcome: Outcome, project: Project, objective: Objective) -> Outcome:
    """Its figures cannot be set beside the judge's. The shortest plan, or the shortest on average, stays the best."""
    if outcome.status == "optimal" and project.is_uncertain and objective.kind != "mean":
        outcome = _unproved(outcome)
    return replace(outcome, search_value=None, bound=None, notes=(*outcome.notes, _BEFORE_OVERRUN))


def _without_maximum(project: Project, links: list[Link]) -> Project:
    missed = set(links)
    kept = (link for link in project.links if link not in missed or link.lag is not None)
    relaxed = (msgspec.structs.replace(link, max_lag=None) if link in missed else link for link in kept)
    return msgspec.structs.replace(project, links=tuple(relaxed))


def _claims_best_order(outcome: Outcome) -> bool:
    claims = outcome.status == "optimal" or outcome.bound is not None
    return claims and isinstance(outcome.plan, PartialOrder) and not outcome.general


def _for_the_exact_instance(outcome: Outcome, exact: Instance) -> Outcome:
    if not outcome.general:
        plan = outcome.plan and repaired(exact, outcome.plan)
        outcome = Outcome("feasible" if plan else "unknown", plan, outcome.search_value, notes=outcome.notes)
    if outcome.status == "optimal":
        return outcome
    notes = [
        "The search took other calendars by their weekly hours; the odds and dates follow them day by day."
    ] * exact.clock.mixed
    paused = exact.links_only.holding.any() and not exact.clock.mixed
    taken = {
        "the first job of a summary": exact.choices,
        "work under way": paused or len(exact.links_only.calendars.past),
    }
    if simplified := " and ".join(name for name, present in taken.items() if present):
        notes.append(f"The search took {simplified} as planned; the odds and dates follow each scenario.")
    return replace(outcome, notes=(*outcome.notes, *notes))
