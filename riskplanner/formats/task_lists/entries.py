"""The rows of a task list that are jobs or headings."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from math import isclose

from riskplanner.formats.task_lists import vocabulary
from riskplanner.formats.task_lists.layout import NO_JOB
from riskplanner.formats.task_lists.profiles import Column
from riskplanner.formats.task_lists.roles import SEVERAL, Roles
from riskplanner.model.uncertainty.distributions import Duration, planned


@dataclass(slots=True)
class Entry:
    """`step` is which of several columns of names has its own. `duration` is None if the row gives none."""

    row: int
    name: str
    key: str
    step: int = 0
    id: str = ""
    duration: Duration | None = None
    is_elapsed: bool = False
    is_milestone: bool = False
    start: datetime | None = None
    finish: datetime | None = None

    @property
    def label(self) -> str:
        return f"row {self.row} '{(self.name or self.key)[:40]}'"

    @property
    def length(self) -> float:
        return planned(self.duration or 0.0)

    @property
    def is_bare(self) -> bool:
        return self.duration is None and not (self.start or self.finish or self.is_milestone)


#: By row.
Entries = dict[int, Entry]


def _staircase(roles: Roles) -> list[Column]:
    """The column of names and its neighbours, where each level of the outline has a column to itself."""
    names = roles["name"]
    if names is None or roles.is_own:
        return [names] if names else []
    free, stairs = {column.index: column for column in roles.free()}, [names]
    for way in (-1, 1):
        index = names.index + way
        while (column := free.get(index)) and column.has_words and column.hint.field in ("", "name", "group", "level"):
            is_deeper = way > 0 and re.fullmatch(r"(?i)(sub|unter|sous)\W?\w*[^s\W]( name)?", column.header)
            alone = [row for row in column.texts if not any(row in other.texts for other in stairs)]
            is_apart = len(alone) == len(column.texts) and (column.header or way > 0 or index > 0)
            if not (is_deeper or (alone and (is_apart or (way < 0 and column.hint.field)))):
                break
            stairs.append(column)
            roles.give("name", column)
            index += way
    return sorted(stairs, key=lambda column: column.index)


def _sums_cells(column: Column, row: int) -> bool:
    """Whether a cell's number is the sum of those just above it."""
    numbers = []
    for above in range(row, max(row - 1000, 0), -1):
        if found := re.match(r"\d{1,9}(\.\d+)?", column.values.get(above, "")):
            numbers.append(float(found[0]))
    return bool(numbers) and _is_sum(numbers[0], numbers[1:])


def read_entries(roles: Roles) -> Entries:
    stairs, keys, notes = _staircase(roles), roles["id"], roles.questions.notes
    lengths = [column for column in roles.every if column.hint.field in ("duration", "likely")]
    lengths += roles.columns_of("duration")
    entries, last = {}, max(roles.layout.rows, default=0)
    for row, cells in roles.layout.rows.items():
        step, name = max(
            ((step, each.texts[row]) for step, each in enumerate(stairs) if row in each.texts), default=(0, "")
        )
        key = keys.texts.get(row, "") if keys else ""
        filled = [cell.strip() for cell in cells if cell.strip()]
        is_remark = len(filled) == 1 and (filled[0].startswith(("#", "```")) or bool(stairs and not name))
        if not roles.is_own and all(map(vocabulary.is_nothing, filled)):
            continue
        # Such as a row of units under the header, with dashes where there are none.
        is_filler = (
            not roles.is_own and all(map(vocabulary.is_nothing, (name, key))) and not re.search(r"\d", "".join(filled))
        )
        if (name or key) and not (is_remark or is_filler):
            entries[row] = Entry(row, name, key, step)
        elif filled:
            own = [column for column in lengths if row in column.values]
            is_loss = (len(filled) > 1 or row < last) and own and not is_filler and not _sums_cells(own[0], row)
            if is_loss and not any(map(vocabulary.mentions_total, filled)):
                notes.add("a row with a duration but no name is left out", f"row {row}", decisive=True)
            else:
                notes.add(NO_JOB, f"row {row} '{filled[0][:40]}'")
    return entries


def _is_sum(whole: float, above: Iterable[float]) -> bool:
    """Of the rows just above it, however many."""
    total = 0.0
    for count, length in enumerate(above, 1):
        total += length
        if total > whole + 1e-6:
            break
        if abs(total - whole) < 1e-6 and count > 1:
            return whole > 0
    return False


def drop_totals(entries: Entries, roles: Roles) -> None:
    """A total says so or adds up. It waits for nothing, and nothing waits for it."""
    links = roles.columns_of(*SEVERAL) + roles.hinted(*SEVERAL)
    named = "\n".join(text for each in links for text in each.cells.values()).casefold()
    above: list[float] = []
    last, are_keyed = max(entries), 2 * sum(bool(entry.key) for entry in entries.values()) > len(entries)

    def is_total(entry: Entry) -> bool:
        row, label = entry.row, entry.name or entry.key
        mentions = vocabulary.mentions_total(label) or vocabulary.is_total(entry.key)
        has_key = bool(entry.name and entry.key) and not vocabulary.mentions_total(entry.key)
        lacks_key = are_keyed and not has_key and not entry.is_bare
        if has_key and (roles.is_own or not mentions):
            return False
        if any(row in column.cells for column in links):
            # A spreadsheet sums every column of numbers, links too.
            return row == last and (vocabulary.is_total(label) or vocabulary.is_total(entry.key))
        if mentions and vocabulary.is_total(label):
            return True
        is_longest_last = row == last and not has_key and len(above) > 1 and entry.length >= max(above)
        is_unnumbered = lacks_key and entry.name and not entry.start
        adds_up = (mentions or is_unnumbered) and _is_sum(entry.length, reversed(above))
        if not (mentions or is_longest_last or adds_up) or label.casefold() in named:
            return False
        if mentions and (lacks_key or (adds_up and (row == last or not has_key))):
            roles.questions.notes.add("a row that looks like a total is left out", entry.label, decisive=not adds_up)
            return True
        if is_longest_last:
            adds_up = adds_up or isclose(sum(above), entry.length)
        elif mentions:
            return False
        signs = {
            "it is as long as the rows above it together": adds_up,
            "it has no ID": are_keyed,
            "it stands apart": row - 1 not in roles.layout.table.rows and row - 2 in entries,
            "its name suggests one": mentions or vocabulary.names_the_whole(label),
        }
        why = [text for text, holds in signs.items() if holds]
        if not (len(why) > 1 or mentions or (adds_up and len(above) > (2 if links else 3))):
            return False
        readings, favoured = {"total": "a total", "job": "a job"}, "total" if len(why) > 1 else None
        return roles.questions.assume("sum", entry.label, readings, favoured, " and ".join(why)) == "total"

    for row, entry in list(entries.items()):
        if is_total(entry):
            roles.questions.notes.add(NO_JOB, entries.pop(row).label)
        elif entry.length:
            above.append(entry.length)


def inactive_rows(entries: Entries, roles: Roles) -> list[int]:
    """Those that are switched off, called Cancelled or the like, or struck through without being done."""
    off = {row for row, text in roles.values("active").items() if vocabulary.flag(text) is False}
    if "active" not in roles.chosen and not roles.is_own:
        for column in (*roles.columns_of("done"), *roles.free()):
            if vocabulary.is_dropped(column.header) and column.has_flags:
                off |= {row for row, text in column.values.items() if vocabulary.flag(text)}
            else:
                words = {text for text in set(column.texts.values()) if len(text) < 20 and vocabulary.is_dropped(text)}
                off |= {row for row, text in column.texts.items() if text in words}
        off |= {row for row, entry in entries.items() if vocabulary.is_marked_dropped(entry.name)}
        done = {row for row, text in roles.values("done").items() if text[:3] == "100" or vocabulary.share_done(text)}
        names = {column.index for column in roles.columns_of("name")}
        off |= {row for row, index in roles.layout.table.struck if index in names} - done
    return [row for row in entries if row in off]
