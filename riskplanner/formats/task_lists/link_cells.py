"""The cells of a list that hold links: in its own columns, or on a sheet of their own."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.notes import Notes
from riskplanner.formats.task_lists import columns, vocabulary
from riskplanner.formats.task_lists.entries import Entries
from riskplanner.formats.task_lists.extras import OWN_SHEETS
from riskplanner.formats.task_lists.layout import layout_of
from riskplanner.formats.task_lists.profiles import Column, profiles
from riskplanner.formats.task_lists.roles import SEVERAL, Roles
from riskplanner.formats.task_lists.tables import Table
from riskplanner.model.validation.errors import InputError

_WORDED = re.compile(r"([^\W\d]+(?: [^\W\d]+){0,2}):? (#\w+|[A-Z]+-\d+)(?: \(([^)]*)\))?")


class LinkCell(NamedTuple):
    """`text` names those that a row waits for, or with `onward` those that wait for it.

    On a sheet of links the row is named too, by `owner`. `types` and `lags` come from columns of their own.
    """

    place: str
    row: int
    text: str
    onward: bool = False
    owner: str = ""
    types: str = ""
    lags: str = ""
    lag_unit: str = ""


def _details(row: int, types: Column | None, lags: Column | None) -> dict[str, str]:
    lag = lags.values.get(row, "") if lags else ""
    is_lead = lags and lag[:1].isdigit() and re.match(r"(?i)(?!.*lag).*(lead|overlap)", lags.header)
    return {
        "types": types.values.get(row, "") if types else "",
        "lags": f"-{lag}" if is_lead else lag,
        "lag_unit": columns.unit_of(f"in {lags.sign(row) or lags.header}") if lags else "",
    }


def worded(text: str) -> list[tuple[str, str, str]]:
    """The field, key and lag of each link in a cell such as Redmine's `Follows #12 (2 days), Related to #9`."""
    found = [_WORDED.fullmatch(item) for item in notation.items(text)]
    links = [(columns.hint_of(each[1]).field, each[2], each[3] or "") for each in found if each]
    return [link for link in links if link[0] in SEVERAL] if all(found) else []


def has_worded_links(column: Column) -> bool:
    return (
        column.share(worded) > 0 and column.share(lambda text: all(map(_WORDED.fullmatch, notation.items(text)))) == 1
    )


def column_cells(column: Column, roles: Roles, entries: Entries, *, onward: bool) -> list[LinkCell]:
    """Types and lags belong to the first column of links, or to the one that they follow."""
    if not roles.is_own and has_worded_links(column):
        return [
            LinkCell(column.place(row), row, key, field == "successors", lags=lag)
            for row, text in column.values.items()
            if row in entries
            for field, key, lag in worded(text)
        ]
    is_first = column is (roles["predecessors"] or roles["successors"] or column)
    beside = [
        each for each in roles.every[column.index + 1 : column.index + 3] if each.hint.field in ("link_type", "lag")
    ]
    own = {each.hint.field: each for each in reversed(beside) if beside[0].index == column.index + 1}
    types, lags = (roles[field] if is_first else own.get(field) for field in ("link_type", "lag"))
    return [
        LinkCell(column.place(row), row, text, onward, "", **_details(row, types, lags))
        for row, text in column.texts.items()
        if row in entries and not vocabulary.is_unknown(text)
    ]


def sheet_cells(table: Table) -> list[LinkCell]:
    """Of a sheet with a row for each link, such as Primavera's; none if it is another kind of sheet."""
    if not table.rows or table.name in OWN_SHEETS:
        return []
    try:
        every = profiles(layout_of(table, None, Notes()))
    except InputError:
        return []

    def best(*fields: str, word: str = "") -> Column | None:
        found = [
            each
            for each in every
            if each.values
            and (each.hint.field in fields or (word and re.match(rf"{word}\b", columns.words_of(each.header))))
        ]
        return max(found, key=lambda each: (each.hint.field == fields[0], each.hint.strength), default=None)

    before = best("predecessors", word="(from|source)")
    after = best("successors", word="(to|target)") or best("id") or best("name")
    if before is None or after is None or before is after or best("duration"):
        return []
    types = best("link_type") or next((each for each in every if each.share(vocabulary.link_type) == 1), None)
    return [
        LinkCell(
            f"sheet '{table.name}', row {row}", 0, text, False, after.values[row], **_details(row, types, best("lag"))
        )
        for row, text in before.values.items()
        if row in after.values
    ]


def endings(cell: LinkCell, count: int) -> Iterator[str]:
    """For each of the cell's links, what its columns of types and lags add, such as `SS+2`."""

    def each_of(text: str) -> Sequence[str]:
        parts = notation.items(text) if count > 1 else [text]
        if len(parts) not in (0, 1, count):
            raise InputError(f"'{text}' does not say which of the {count} links it belongs to")
        return parts if len(parts) == count else [text] * count

    for kind, lag in zip(each_of(cell.types), each_of(cell.lags), strict=True):
        signed = lag if not lag or lag[0] in "+-−" else f"+{lag}"
        yield (vocabulary.link_type(kind) or kind) + signed + cell.lag_unit * lag[-1:].isdigit()
