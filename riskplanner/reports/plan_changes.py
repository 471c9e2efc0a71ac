"""What a plan changes, in a planner's words: the jobs that it moves, and what its decisions buy."""

import re
from collections.abc import Mapping
from datetime import datetime
from typing import Any, NamedTuple

import msgspec

from riskplanner.model.project.project import Project
from riskplanner.model.results.decisions import Decision, Decisions
from riskplanner.model.results.objective import STABILITY
from riskplanner.model.results.plans import waits_by_job
from riskplanner.model.results.result import Result
from riskplanner.model.time.driving import Driven
from riskplanner.reports import wording
from riskplanner.reports.driving_path import cause_text
from riskplanner.reports.table import Figure, Table, tabulate

_NUMBERS = ("one", "two", "three", "four", "five")


class Move(NamedTuple):
    """A job starts so much `later` than in the planner's own schedule. `origin` is the job whose wait it follows."""

    job: Driven
    own_start: float
    own_date: datetime | None
    later: float
    origin: Driven


def moves(result: Result) -> list[Move]:
    """First the jobs that wait themselves, and then those that only follow them; of each, the largest first."""
    jobs, found = result.driving.jobs, []
    later = [job.start - own for job, (own, _) in zip(jobs, result.own_starts, strict=False)]
    origins: dict[int, int] = {}
    for place in sorted(range(len(jobs)), key=lambda place: jobs[place].start):
        if later[place] > 1e-6:
            origin, seen = place, {place}
            while origin not in origins and jobs[origin].cause == "link" and jobs[origin].by[0] not in seen:
                seen.add(origin := jobs[origin].by[0])
            origins[place] = origins.get(origin, origin)
            found.append(Move(jobs[place], *result.own_starts[place], round(later[place], 6), jobs[origins[place]]))
    return sorted(found, key=lambda move: (move.origin is not move.job, -move.later))


def _why(result: Result, move: Move, labels: Mapping[str, str]) -> str:
    if move.origin is not move.job:
        return f"Follows {labels[move.origin.job]}"
    text = cause_text(result.project, result.driving, move.job)
    other = result.driving.jobs[move.job.by[0]].job if move.job.by else None
    return text.removesuffix(other) + labels[other] if other and text.endswith(f" {other}") else text


def moves_table(result: Result, most: int | None = None, *, brief: bool = False) -> Table:
    """If `brief`, it has no dates, other jobs go by their ids, and a resource stands for the wait for it."""
    project, found = result.project, moves(result)
    names, labels = wording.distinct_names(project), wording.job_labels(project)
    labels = {job: job for job in labels} if brief else labels
    rows: list[list[str | Figure]] = [
        [
            move.job.job,
            names[move.job.job],
            Figure(wording.when(project, move.own_start, move.own_date), move.own_date or move.own_start),
            Figure(wording.when(project, move.job.start, move.job.start_date), move.job.start_date or move.job.start),
            Figure(wording.tenths(move.later), move.later),
            re.sub("^(Waits for|Takes over) " * brief, "", _why(result, move, labels)),
        ]
        for move in found[:most]
    ]
    waiting, hint = sum(move.origin is move.job for move in found), "The plan moves no job from your own dates."
    if found:
        hint = (
            f"The plan starts {len(found):,} of {wording.counted(len(project.jobs), 'job')} later than you do, by "
            f"{_amount(project, sum(move.later for move in found))} in all."
            + f" Of these, {len(found) - waiting:,} only follow their links." * (waiting < len(found))
            + f" Here are the first {len(rows)}." * (len(rows) < len(found))
        )
    header = ("ID", "Name", "Your start", "Plan start", "Later by", "Why")
    table = tabulate("Jobs that move", header, rows, hint, [move.job.job for move in found[:most]])
    return table._replace(columns=[*table.columns[:2], *table.columns[4:]]) if brief else table


def has_decisions(result: Result) -> bool:
    """Whether it may. A baseline's are its buffers, which are not there for the finish."""
    plan, has_limits = result.plan, result.without_resources is not None
    if plan is None or result.objective.name == STABILITY.name:
        return False
    return has_limits or bool(plan.not_before or waits_by_job(plan))


def decision_text(project: Project, decision: Decision, labels: Mapping[str, str]) -> str:
    kind, job, others, time, _ = decision
    named = [labels[other] for other in others[: 2 if len(others) == 2 else 1]]
    listed = " and ".join(named + [wording.counted(len(others) - 1, "other job")] * (len(others) > 2))
    after = f"{wording.length(project, time)} after " * bool(time)
    return {
        "until-started": f"Hold {listed} until {after}{labels[job]} has started",
        "until-finished": f"Hold {listed} until {after}{labels[job]} has finished",
        "ahead": f"Give {labels[job]} priority over {listed}",
        "behind": f"Let {labels[job]} give way to {listed}",
        "not-before": f"Hold {labels[job]} until {wording.when(project, time, finish=False)}",
    }[kind]


def _amount(project: Project, time: float) -> str:
    return f"{abs(time):,.0f} {wording.unit_name(project)}" if abs(time) >= 1000 else wording.change(project, time)[1:]


def gain_text(result: Result, found: Decisions) -> str:
    project, finish = result.project, "P80" if result.makespan and result.makespan.sd else "finish"
    rule = "the plain rule, by which the most urgent job that is ready goes first"
    if not (found.largest or found.more):
        return ""
    if round(found.gain, 2):
        sooner = "sooner" if found.gain > 0 else "later"
        text = f"The plan's {finish} is {_amount(project, found.gain)} {sooner} than under {rule}."
    else:
        text = f"The plan's {finish} is that of {rule}."
    if found.rule_breaks_lags > (result.lag_broken or 0):
        text += f" That rule breaks a maximum lag in {wording.share(found.rule_breaks_lags)} of scenarios."
    return text


def offer_text(project: Project, found: Decisions) -> str:
    """Like `The first three changes get 5 of the 6 days.`"""
    if found.few is None:
        return ""
    count, gain = found.few.decisions, _amount(project, found.gain)
    subject = "The first change alone gets" if count == 1 else f"The first {_NUMBERS[count - 1]} changes alone get"
    part = _amount(project, found.few.gain).split()[0]
    if part == gain.split()[0]:
        return f"{subject} all of the {gain}."
    return f"{subject} {part}{', more than' if found.few.gain > found.gain else ' of'} the {gain}."


def decisions_table(result: Result, found: Decisions) -> Table:
    project, labels = result.project, wording.job_labels(result.project)
    rows: list[list[str | Figure]] = [
        [str(number), decision_text(project, each, labels), Figure(wording.tenths(each.buys), each.buys)]
        for number, each in enumerate(found.largest, 1)
    ]
    ids = [each.others[0] if each.kind.startswith("until") else each.job for each in found.largest]
    if rows and found.more:
        rows.append(["", "All else that the plan does", Figure(wording.tenths(found.rest), found.rest)])
        ids.append("")
    hint = gain_text(result, found)
    if rows:
        hint += f" Each decision buys so many {wording.unit_name(project)}, on top of those above it."
    if result.makespan and 0 < found.scenarios < result.makespan.scenarios:
        hint += f" Estimated from {found.scenarios:,} scenarios."
    return tabulate("The plan's decisions", ("", "Decision", "Buys"), rows, hint, ids)


def _date(moment: datetime | None) -> str | None:
    return None if moment is None else moment.isoformat(timespec="minutes")


def changes_data(result: Result, found: Decisions) -> dict[str, Any]:
    """For the JSON. `few_changes` can stand as a file with a plan."""
    project, labels, few = result.project, wording.job_labels(result.project), found.few
    return {
        "moves": [
            {
                "job": move.job.job,
                "own_start": move.own_start,
                "own_start_date": _date(move.own_date),
                "later": move.later,
                "cause": move.job.cause,
                "by": [result.driving.jobs[other].job for other in move.job.by],
                "resources": move.job.resources,
                "origin": move.origin.job,
                "text": _why(result, move, labels),
            }
            for move in moves(result)
        ],
        "gain": found.gain,
        "decisions": [each._asdict() | {"text": decision_text(project, each, labels)} for each in found.largest],
        "scenarios": found.scenarios,
        "few_changes": few and few._asdict() | {"plan": msgspec.to_builtins(few.plan)},
    }
