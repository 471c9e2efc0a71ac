"""Links that a list without any still implies."""

import re

from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.task_lists.columns import unit_of
from riskplanner.formats.task_lists.entries import Entries
from riskplanner.formats.task_lists.lengths import Lengths
from riskplanner.formats.task_lists.roles import Roles
from riskplanner.model.project.parts import Link
from riskplanner.model.time.dates import Units
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import located

_EVENTS = re.compile(r"\(?(\d{1,6}) ?(?:[-–→,]|->) ?(\d{1,6})\)?")
_OF_AN_EVENT = re.compile(r"(?i)^(i|j|from|to|tail|head)$|node|event")


def by_events(roles: Roles, entries: Entries) -> list[Link]:
    """In an arrow diagram a job is named by its two events, as in `1-2`, and follows all that end where it begins."""
    pair = [column for column in roles.every if _OF_AN_EVENT.search(column.header)]
    for texts in (
        (entry.key for entry in entries.values()),
        (entry.name for entry in entries.values()),
        ("-".join(column.values.get(row, "") for column in pair) for row in entries),
    ):
        found = zip(entries, map(_EVENTS.fullmatch, texts), strict=True)
        events = {row: (int(each[1]), int(each[2])) for row, each in found if each and int(each[1]) < int(each[2])}
        ending: dict[int, list[int]] = {}
        for row, (_, last) in events.items() if len(events) == len(entries) else ():
            ending.setdefault(last, []).append(row)
        before = {row: ending[first] for row, (first, _) in events.items() if first in ending}
        limits.check("links", sum(map(len, before.values())), limits.LINKS)
        if before:
            text = "the links are taken from the jobs' events, as in an arrow diagram"
            roles.questions.notes.add(text, decisive=True)
            return [Link(predecessor=str(each), successor=str(row)) for row, rows in before.items() for each in rows]
    return []


def by_periods(roles: Roles, entries: Entries, lengths: Lengths, units: Units) -> list[Link]:
    """A list may count its starts in days or weeks. With no dates to be held at, each job follows the first."""
    column = roles.periods("start")
    if column is None:
        return []
    unit, starts = unit_of(f"in {column.header}") or lengths.unit, {}
    for row, text in column.values.items():
        if row in entries and entries[row].duration is not None:
            with located(column.place(row)):
                plain = lengths.numbers.plain(text)
                starts[row] = notation.parse_time(plain + unit * plain[-1:].isdigit(), "the start", units)
    roles.give("start", column)
    roles.questions.notes.add(
        f"the column '{column.label}' counts {unit or units.name}, so each job is linked to the start of the first",
        decisive=True,
    )
    first = min(starts, key=starts.__getitem__, default=0)
    return [
        Link(predecessor=str(first), successor=str(row), type="SS", lag=start - starts[first])
        for row, start in starts.items()
        if row != first
    ]
