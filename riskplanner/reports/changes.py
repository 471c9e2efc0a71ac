"""What was changed between two runs, and what that gained, in a planner's words."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from itertools import chain, islice
from typing import NamedTuple

from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.notation.dates import constraints_text
from riskplanner.model.project.changes import Change, Part
from riskplanner.model.project.parts import Job, Link, Resource, Summary
from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.paired_comparison import standings
from riskplanner.model.results.result import Result
from riskplanner.model.uncertainty.distributions import Duration, planned
from riskplanner.model.uncertainty.hazards import Risk, Weather
from riskplanner.reports import wording

_FIELDS = {
    **dict.fromkeys(("actual_start", "actual_finish", "done", "resume"), "progress"),
    **dict.fromkeys(("adds", "factor"), "effect"),
    **dict.fromkeys(("monthly", "replay"), "workable days"),
    **dict.fromkeys(("lag", "lag_unit"), "lag"),
    "demands": "resources",
    "probability": "chance",
    "max_lag": "maximum lag",
}


class Gain(NamedTuple):
    """`time` is 0 for what may be sampling error."""

    text: str
    time: float


def _field(change: Change) -> str:
    if change.field == "duration" and planned(change.old) == planned(change.new):
        return "range"
    if change.field == "constraints" and any(each.locked for each in {*change.old} ^ {*change.new}):
        return "lock"
    return _FIELDS.get(change.field, change.field.replace("_", " "))


def _value(value: object) -> str | None:
    """None for what is too much to say."""
    if isinstance(value, date):
        return f"{value.day} {value:%b %Y}"
    if isinstance(value, str | None):
        return value or "none"
    return f"{value:g}" if isinstance(value, int | float) else None


def _duration(change: Change, unit: str) -> str:
    def short(duration: Duration) -> str:
        return notation.duration_text(duration, 3)

    if _field(change) == "range":
        return f"{short(change.old)} to {short(change.new)} {unit}"
    return f"{wording.figure(planned(change.old))} to {wording.figure(planned(change.new))} {unit}"


def _labels(old: Project, new: Project) -> dict[str, str]:
    """Of jobs and summaries, by id. A name that several have comes with its ID."""
    items: Iterator[Job | Summary] = chain(old.jobs, old.summaries, new.jobs, new.summaries)
    labels = {item.id: item.label for item in items}
    counts = Counter(labels.values())
    return {name: label if counts[label] == 1 else f"{label} ({name})" for name, label in labels.items()}


def _subject(part: Part | None, labels: Mapping[str, str]) -> str:
    if isinstance(part, Link):
        return f"link {labels[part.predecessor]} → {labels[part.successor]}"
    if isinstance(part, Weather):
        return f"weather {part.id}"
    if isinstance(part, Job):
        return labels[part.id]
    return "" if part is None else "risk " * isinstance(part, Risk) + part.label


def change_texts(found: Sequence[Change], old: Project, new: Project) -> list[str]:
    labels = _labels(old, new) if found else {}
    return [_text(each, wording.shortened(_subject(each.part, labels), 90), new.unit) for each in found]


def _text(change: Change, subject: str, unit: str) -> str:
    field = _field(change)
    if isinstance(link := change.part, Link) and link.locked and field in ("added", "removed"):
        return f"{link.predecessor} {'un' * (field == 'removed')}locked before {link.successor}"
    if field == "lock" and isinstance(change.part, Job):
        return f"start of {change.part.id} {'un' * (not any(each.locked for each in change.new))}locked"
    if field in ("added", "removed"):
        return f"{subject} {field}"
    if field == "mitigated":
        return "risks mitigated" if change.new else "risks unmitigated"
    if change.field == "duration":
        return f"{subject} {_duration(change, unit)}"
    if field == "constraints":
        return f"{subject}: {constraints_text(change.new) or 'no constraint'}"
    values = [wording.share(each) if field == "chance" else _value(each) for each in (change.old, change.new)]
    if None in values or values[0] == values[1] or field == "progress":
        return f"{subject}{': ' * bool(subject)}{field} changed"
    return " ".join(
        filter(None, (subject, field * (not isinstance(change.part, Resource)), "{} to {}".format(*values)))
    )


def summary(found: Sequence[Change], old: Project, new: Project) -> str:
    """Short enough to name a run by. A job that comes or goes stands for its links too, a status date for progress."""
    whole = {each.part.id for each in found if isinstance(each.part, Job) and each.field in ("added", "removed")}
    groups: dict[tuple[str, str], list[Change]] = {}
    for each in found:
        if not (isinstance(each.part, Link) and {each.part.predecessor, each.part.successor} & whole):
            groups.setdefault((type(each.part).__name__.lower(), _field(each)), []).append(each)
    texts = list[str]()
    if new.status_date and groups.pop(("nonetype", "status date"), None):
        groups.pop(("job", "progress"), None)
        texts.append(f"progress to {wording.date_text(new, new.status_date)}")
    for (kind, field), group in islice(groups.items(), 3):
        parts = list({id(each.part): each for each in group}.values())
        if len(parts) <= (2 if len(groups) == 1 and not texts else 1):
            texts += change_texts(parts, old, new)
        else:
            counted = wording.counted(len(parts), kind)
            texts.append(f"{counted} {field}" if field in ("added", "removed") else f"{field} of {counted}")
    return ", ".join(texts) if len(texts) <= 2 else f"{texts[0]}, {texts[1]} and more"


def gain(result: Result, reference: Result, percent: float = 80) -> Gain | None:
    """How much sooner it is so sure to finish.

    Another overrun gains nothing, and a reference class fills in much of what an edit takes out of the ranges. Then
    the gain before the overrun is given.
    """
    whole = _gain(result, reference, percent)
    if whole is None or (result.overrun is None and reference.overrun is None):
        return whole
    before = _gain(result.without_overrun or result, reference.without_overrun or reference, percent)
    if before and (result.overrun != reference.overrun or (before.time and before.time * whole.time <= 0)):
        return Gain(f"{before.text} {wording.FROM_RANGES}", before.time)
    return whole


def _gain(result: Result, reference: Result, percent: float) -> Gain | None:
    """Where the two count working time differently, their dates are compared."""
    project, other = result.project, reference.project
    if result.makespan is None or reference.makespan is None:
        return None
    counting = [(each.start, each.own_calendar, each.units) for each in (project, other)]
    if counting[0] != counting[1]:
        own, theirs = result.finish_date(percent), reference.finish_date(percent)
        return None if own is None or theirs is None else _in_calendar_days(own, theirs)
    sooner = round(reference.makespan.percentile(percent) - result.makespan.percentile(percent), 6)
    if not sooner:
        return Gain("no change", 0)
    behind = standings([reference, result], Objective("percentile", percent), None)[sooner < 0]
    if behind and behind.margin is not None and not behind.clear:
        return Gain("too close to tell", 0)
    return Gain(f"{wording.change(project, sooner)[1:]} {'sooner' if sooner > 0 else 'later'}", sooner)


def _in_calendar_days(own: datetime, theirs: datetime) -> Gain:
    days = (theirs.date() - own.date()).days
    text = f"{wording.counted(abs(days), 'calendar day')} {'sooner' if days > 0 else 'later'}"
    return Gain(text if days else "no change", days)
