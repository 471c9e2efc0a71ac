"""The outlines that a task list suggests."""

import operator
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from datetime import date
from itertools import pairwise
from math import isclose
from typing import NamedTuple, TypeVar

from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.task_lists import vocabulary
from riskplanner.formats.task_lists.columns import LIKELY
from riskplanner.formats.task_lists.entries import Entries
from riskplanner.formats.task_lists.profiles import Column
from riskplanner.formats.task_lists.references import Keys, undecorated, ungrouped
from riskplanner.formats.task_lists.roles import Roles
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError, located

#: By row, the row that it is under.
Parents = dict[int, int]
Mark = TypeVar("Mark")


class Outline(NamedTuple):
    """`sign` is what suggests it. That `is_stated` if it can mean nothing else, and `is_apt` if it seldom does."""

    parents: Parents
    sign: str
    is_stated: bool = False
    is_apt: bool = False
    are_folders: bool = False


def _nested(marks: Mapping[int, Mark], is_under: Callable[[Mark, Mark], bool]) -> Parents:
    """Each row is under the nearest above it, of those still open, whose mark its own `is_under`."""
    parents, above = {}, list[int]()
    for row, mark in marks.items():
        while above and not is_under(mark, marks[above[-1]]):
            above.pop()
        if above:
            parents[row] = above[-1]
        limits.check("levels in the outline", len(above), limits.OUTLINE_LEVELS)
        above.append(row)
    return parents


def _by_levels(levels: Mapping[int, float]) -> Parents:
    return _nested(levels, operator.gt)


def _by_codes(texts: Mapping[int, str]) -> Parents:
    """`1.2` is under `1`, or under `1.0`."""
    narrow = {row: unicodedata.normalize("NFKC", text).replace(",", ".") for row, text in texts.items()}
    codes = {row: re.sub(r"(\.0+)*\.?$", "", text) for row, text in narrow.items()}
    return _nested(codes, lambda code, above: code.startswith(f"{above}."))


def in_order(rows: Sequence[int], parents: Parents) -> dict[int, int]:
    """Each row's level, with every row straight after the one that it is under."""
    below: dict[int, list[int]] = {}
    for row in rows:
        below.setdefault(parents.get(row, 0), []).append(row)
    levels, stack = {}, [(row, 0) for row in reversed(below.get(0, []))]
    while stack:
        row, level = stack.pop()
        levels[row] = level
        limits.check("levels in the outline", level, limits.OUTLINE_LEVELS)
        stack += [(each, level + 1) for each in reversed(below.get(row, []))]
    if len(levels) < len(rows):
        raise InputError(f"row {next(row for row in rows if row not in levels)} is under itself, or under one that is")
    return levels


def _fill(spans: Sequence[tuple[date, date]], first: date, last: date) -> bool:
    """Whether they reach both dates, and take up much of the time between."""
    if not spans or (min(spans)[0], max(end for _, end in spans)) != (first, last):
        return False
    return 2 * sum((end - begin).days + 1 for begin, end in spans) > (last - first).days


class Outlines:
    """`pairs` are the rows at the two ends of each link."""

    def __init__(self, roles: Roles, entries: Entries, pairs: Set[tuple[int, int]]) -> None:
        self._roles, self._entries, self._pairs = roles, entries, pairs
        self._waiting = {after for _, after in pairs}

    def suggested(self) -> Iterator[Outline]:
        """The surest first."""
        roles, entries = self._roles, self._entries
        if column := roles["level"]:
            yield self._by_level_column(column)
        if roles.is_own:
            return
        if column := roles["parent"]:
            yield Outline(self._by_parent_column(column), f"the column '{column.label}'", is_apt=True)
        if column := roles["wbs"]:
            codes = {row: column.values.get(row, "") for row in entries}
            # In Primavera a code is that of the job's folder, which has no row.
            filled = [code for code in codes.values() if code]
            is_rootless = len({code.split(".")[0] for code in filled}) == 1 and all("." in code for code in filled)
            are_folders = len(set(filled)) < len(filled) or (is_rootless and not filled[0][0].isdigit())
            yield Outline(_by_codes(codes), f"the codes in the column '{column.label}'", are_folders=are_folders)
        depths = {row: roles.layout.depths.get(row, 0) for row in entries}
        ends = list(depths.values())
        is_below = ends[0] > ends[-1] == min(ends)  # Excel's own habit is a group's total under it
        groups = _by_levels(dict(reversed(depths.items())) if is_below else depths)
        yield Outline(groups, "the sheet's groups of rows", is_apt=True)
        steps = {row: entry.step for row, entry in entries.items()}
        yield Outline(_by_levels(steps), "the columns of the names", is_apt=True)
        for field in ("name", "id"):
            if column := roles[field]:
                texts = {row: column.padded(row).replace("\u3000", "  ").expandtabs(4) for row in entries}
                indents = {row: (len(text) - len(text.lstrip())) // 2 for row, text in texts.items()}
                yield Outline(_by_levels(indents), f"the indentation of the {'names' if field == 'name' else 'IDs'}")
        yield Outline(_by_codes({row: entry.key for row, entry in entries.items()}), "the IDs")
        for column in roles.free():
            if not column.hint.field and {"1", "1.1"} <= set(column.values.values()) and column.variety == 1:
                yield Outline(
                    _by_codes({row: column.values.get(row, "") for row in entries}), f"the column '{column.label}'"
                )
        numbered = {row: re.match(r"[\d.．]*", entry.name) for row, entry in entries.items()}
        yield Outline(
            _by_codes({row: found[0] if found else "" for row, found in numbered.items()}), "the numbers in the names"
        )
        yield Outline(_by_levels(self._headings()), "the rows that are headings", is_apt=True)

    def _by_level_column(self, column: Column) -> Outline:
        levels = {}
        for row in self._entries:
            with located(column.place(row)):
                levels[row] = notation.parse_number(column.values.get(row, "1"), "the level")
        is_stated = column.hint.strength >= LIKELY or "level" in self._roles.chosen or self._roles.is_own
        values = list(levels.values())
        is_outline = is_stated or (values[0] == min(values) and all(two - one <= 1 for one, two in pairwise(values)))
        return Outline(_by_levels(levels) if is_outline else {}, f"the column '{column.label}'", is_stated)

    def _by_parent_column(self, column: Column) -> Parents:
        """It may use any of the list's keys. A parent that is not in the list is passed over."""
        entries = self._entries
        others = [each for each in self._roles.every if each.hint.field in ("id", "wbs")]
        keys = Keys(
            [(entry.id, row) for row, entry in entries.items()],
            *([(text, row) for row, text in each.texts.items() if row in entries] for each in others),
            [(entry.name, row) for row, entry in entries.items()],
            *([(ungrouped(text), row) for row, text in each.texts.items() if row in entries] for each in others),
        )
        texts = {row: text if text in keys else ungrouped(undecorated(text)) for row, text in column.values.items()}
        parents = {row: keys.row(text, row) for row, text in texts.items() if row in entries and text in keys}
        return {row: parent for row, parent in parents.items() if parent != row}

    def _headings(self) -> dict[int, int]:
        """Levels, where some rows are marked as headings or have nothing but a name."""
        entries, roles = self._entries, self._roles
        kinds = [each for each in roles.every if re.search(r"(?i)\btype\b|\bkind\b", each.header)]
        marked = {row for each in kinds for row, text in each.values.items() if vocabulary.is_heading(text)}
        for column in roles.every:
            if column.header.casefold() == "summary" and column.has_flags:
                marked |= {row for row, text in column.values.items() if vocabulary.flag(text)}
        lengths = roles["duration"] or roles["likely"]
        bare = {row for row, entry in entries.items() if entry.is_bare and not (lengths and row in lengths.cells)}
        bare -= {row for row in bare if row in roles.values("resources")}
        if 2 * sum(bool(entry.key) for entry in entries.values()) > len(entries):
            # Primavera has the name of a band in the column of IDs.
            marked |= {row for row, entry in entries.items() if roles["name"] and not entry.name and " " in entry.key}
            marked |= {row for row in bare if not entries[row].key}
            block: list[float] = []
            for row, entry in reversed(entries.items()):  # a heading has no ID, and may have its jobs' sum
                if not entry.key and len(block) > 1 and isclose(entry.length, sum(block)) and row not in self._waiting:
                    marked.add(row)
                if entry.key:
                    block.append(entry.length)
                else:
                    block.clear()
        if next(iter(entries)) in bare:
            marked |= bare - self._waiting
            marked |= {after for before, after in self._pairs if before in marked and after in bare}
        levels = {row: int(row not in marked) for row in entries}
        for row, parent in _by_levels(levels).items():
            if (parent, row) in self._pairs and parent in bare:  # so it is a milestone
                levels[parent] = 1
        named = {before for before, _ in self._pairs}
        for below, row in pairwise(reversed(levels)):  # a heading straight above another is of a higher level
            if levels[row] == 0 >= levels[below] and row not in named:
                levels[row] = levels[below] - 1
        return levels

    def by_sum(self) -> Parents:
        """A first row with no ID and no links that is as long as all others together may be the whole project."""
        first, *others = self._entries.values()
        is_apart = not first.key and not any(first.row in pair for pair in self._pairs)
        lengths = [each.length for each in others if each.length]
        is_sum = len(lengths) > (2 if self._pairs else 3) and isclose(first.length, sum(lengths))
        return {each.row: first.row for each in others} if is_apart and is_sum else {}

    def by_dates(self) -> Parents:
        """Where an export has lost the outline, a summary still spans just the rows under it, and has nothing else."""
        rows, resources = list(self._entries.values()), self._roles.values("resources")
        days = {
            place: (row.start.date(), row.finish.date()) for place, row in enumerate(rows) if row.start and row.finish
        }
        ends: dict[int, int] = {}  # the place after a row and those that follow within its dates
        parents, summaries = dict[int, int](), set[int]()
        for place, (first, last) in reversed(days.items()):
            inner, end, row = {}, place + 1, rows[place].row
            while end in days and first <= days[end][0] <= days[end][1] <= last:
                inner[end], end = days[end], ends[end]
            ends[place] = end
            is_twin = any(span == (first, last) and each not in summaries for each, span in inner.items())
            if not (is_twin or row in self._waiting or row in resources) and _fill(list(inner.values()), first, last):
                under = [each.row for each in rows[place + 1 : end] if each.row not in parents]
                if not any((row, each) in self._pairs for each in under):
                    summaries.add(place)
                    parents |= dict.fromkeys(under, row)
        return parents
