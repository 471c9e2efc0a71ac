"""By what a list's links name its rows: a column of keys, or a count of the rows.

Each way is tried. One is ruled out if a link then names no row or closes a loop, or if the dates fit another better.
"""

import re
from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from riskplanner.formats.task_lists import link_cells
from riskplanner.formats.task_lists.conventions import Numbers
from riskplanner.formats.task_lists.doubts import Choice, DoubtError
from riskplanner.formats.task_lists.entries import Entries, Entry
from riskplanner.formats.task_lists.link_cells import LinkCell
from riskplanner.formats.task_lists.profiles import Column
from riskplanner.formats.task_lists.references import Keys, References, plain_key, ungrouped
from riskplanner.formats.task_lists.roles import Roles
from riskplanner.model.project.parts import Link, LinkType
from riskplanner.model.time.dates import Units
from riskplanner.model.validation import limits
from riskplanner.model.validation.cycles import can_be_ordered
from riskplanner.model.validation.errors import InputError, located

_NUMBERINGS = {
    "jobs": "a place among the jobs",
    "timed": "a place among the rows with a duration or dates",
    "rows": "a place among the rows, empty ones too",
    "sheet": "the spreadsheet's row number",
    "names": "what stands before a name",
}
_PREFIX = re.compile(r"(\d+(?:\.\d+)*|[A-Z]\d*)(?:[.):] ?| [-–] |(?<=\.\d) )(?=[^\W\d])")
_OF_KEYS = ("", "id", "name", "wbs", "other")
_WEEKEND = timedelta(days=2, hours=16)


class Naming(NamedTuple):
    """`keys` are by row. They come from a `column`, or else from a `numbering`."""

    keys: dict[int, str]
    column: Column | None = None
    numbering: str = ""

    @property
    def choice(self) -> Choice:
        if self.column:
            return self.column.choice("id", f"an ID in the column '{self.column.label}'")
        return Choice(_NUMBERINGS[self.numbering], "assume", "numbering", self.numbering)

    @property
    def is_outline(self) -> bool:
        """Then its keys of the top level look like row numbers."""
        return any(re.fullmatch(r"\d+\.[\d.]+", key) for key in self.keys.values())


def turned(link: Link) -> Link:
    return replace(link, predecessor=link.successor, successor=link.predecessor)


def upward_share(links: Sequence[Link]) -> float:
    """Of the links whose predecessor is in a row above."""
    return sum(int(link.predecessor) < int(link.successor) for link in links) / len(links)


def _has_loop(links: Sequence[Link]) -> bool:
    if not links or upward_share(links) == 1:
        return False
    predecessors: dict[str, list[str]] = {}
    for link in links:
        predecessors.setdefault(link.successor, []).append(link.predecessor)
    return not can_be_ordered(predecessors)


def _as_called(keys: dict[int, str], every: Sequence[Column]) -> dict[int, str]:
    """`1.457` may be a code of its own. It is 1457 if the list calls it that elsewhere."""
    whole = {row: ungrouped(text) for row, text in keys.items()}
    if not all(map(str.isdecimal, whole.values())):
        return keys
    changed = set(whole.values()) - set(keys.values())
    texts = (text for each in every if not each.has_dates for text in each.texts.values())
    return whole if changed and any(changed.intersection(re.findall(r"\d+", text)) for text in texts) else keys


def _by_column(column: Column, entries: Entries, every: Sequence[Column]) -> Naming:
    keys = {row: plain_key(text) for row, text in column.texts.items() if row in entries}
    keys = _as_called(keys, every)
    if all(re.fullmatch(r"\d+[.,]0+", text) for text in keys.values()):  # a spreadsheet has made 3.0 of 3
        keys = {row: re.sub(r"[.,]0+", "", text) for row, text in keys.items()}
    return Naming(keys, column)


def _could_be_keys(naming: Naming, rows: int) -> bool:
    texts = list(naming.keys.values())
    return len(set(texts)) == len(texts) and 2 * len(texts) >= rows and not (naming.column and naming.column.has_dates)


def _looks_like_keys(naming: Naming, names: Column | None) -> bool:
    """Amounts may be unique by chance, but then neither stand before the names nor count up."""
    column, texts = naming.column, list(naming.keys.values())
    if column is None or column.hint.field == "other":
        return False
    counts_up = len(texts) > 3 and all((len(one), one) < (len(two), two) for one, two in pairwise(texts))
    return bool(column.hint.field) or not names or column.index < names.index or not column.has_numbers or counts_up


def _are_labels(naming: Naming) -> bool:
    """Codes with letters, or the numbers from 1 in any order."""
    texts = set(naming.keys.values())
    return texts == set(map(str, range(1, len(texts) + 1))) or all(text[0].isalpha() for text in texts)


class Namings:
    """Links here are between the numbers of rows, as text. `possible` has the likeliest first.

    Unlikely ones count only if no other will do, or if every link then names a row above its own.
    """

    def __init__(self, roles: Roles, entries: Entries, numbers: Numbers, units: Units) -> None:
        self._roles, self._entries, self._numbers, self._units = roles, entries, numbers, units
        self._questions = roles.questions
        self._keys: dict[Choice, Keys] = {}
        self.possible, self._unlikely = list[Naming](), list[Naming]()
        self._gather()

    def _gather(self) -> None:
        roles, entries, rows = self._roles, self._entries, list(self._entries)
        stated, own = self._questions.options.assume.get("numbering"), roles["id"]
        is_settled = "id" in roles.chosen or roles.is_own
        if own and (is_settled or not stated):
            self.possible.append(_by_column(own, entries, roles.every))
            if is_settled:
                return
        if "id" not in roles.chosen and not stated:
            others = [each for each in roles.free() if each.hint.field in _OF_KEYS and each.has_codes]
            for column in (*roles.columns_of("wbs"), *others[:20]):
                naming = _by_column(column, entries, roles.every)
                if _could_be_keys(naming, len(rows)) and _looks_like_keys(naming, roles["name"]):
                    self.possible.append(naming)
                elif _could_be_keys(naming, len(rows)) and _are_labels(naming):
                    self._unlikely.append(naming)
        timed = [row for row in rows if not entries[row].is_bare]
        numberings = {
            "timed": {row: str(place) for place, row in enumerate(timed, 1)},
            "jobs": {row: str(place) for place, row in enumerate(rows, 1)},
            "rows": {row: str(row - roles.layout.header_row) for row in rows},
            "sheet": {row: str(row) for row in rows},
            "names": {row: found[1] for row, entry in entries.items() if (found := _PREFIX.match(entry.name))},
        }
        for name, keys in numberings.items():
            naming = Naming(keys, None, name)
            if stated == name or (not stated and name != "timed" and _could_be_keys(naming, len(rows))):
                self.possible.append(naming)
            elif not stated and name == "timed" and len(timed) < len(rows) and not self.possible:
                self._unlikely.append(naming)

    def keys(self, naming: Naming) -> Keys:
        """A row may also be called by its key as it is written, its name or its WBS code."""
        if naming.choice not in self._keys:
            entries, codes = self._entries, self._roles.values("wbs")
            self._keys[naming.choice] = Keys(
                [(text, row) for row, text in naming.keys.items()],
                [(naming.column.texts[row], row) for row in naming.keys] if naming.column else [],
                [(entry.name, row) for row, entry in entries.items() if entry.name],
                [(text, row) for row, text in codes.items() if row in entries and not text.isdecimal()],
            )
        return self._keys[naming.choice]

    def references(self, naming: Naming, *, ranges: bool = True, lag_unit: str = "", aa: LinkType = "SS") -> References:
        ranges = ranges and not self._roles.is_own
        return References(self.keys(naming), list(self._entries), self._units, ranges=ranges, lag_unit=lag_unit, aa=aa)

    def read(self, cells: Sequence[LinkCell], references: References) -> list[Link]:
        links: list[Link] = []
        for cell in cells:
            with located(cell.place):
                if cell.owner and cell.owner not in references.keys:
                    raise InputError(f"there is no job '{cell.owner}'")
                row = references.keys.row(cell.owner, 0) if cell.owner else cell.row
                text = cell.text if cell.text in references.keys else self._numbers.plain_links(cell.text)
                found = references.links(text, row)
                if found and (cell.types or cell.lags):
                    endings = link_cells.endings(cell, len(found))
                    found = [references.ended(link, ending) for link, ending in zip(found, endings, strict=True)]
                links += map(turned, found) if cell.onward else found
            limits.check("links", len(links), limits.LINKS)
        return links

    def tried(self, cells: Sequence[LinkCell], naming: Naming) -> list[Link] | None:
        """None if the cells cannot be links by that naming."""
        try:
            links = self.read(cells, self.references(naming))
        except InputError as error:
            if isinstance(error.__cause__, DoubtError):
                raise
            return None
        return None if _has_loop(links) else links

    def ends(self, link: Link) -> tuple[Entry, Entry]:
        return self._entries[int(link.predecessor)], self._entries[int(link.successor)]

    def misfit(self, links: Sequence[Link]) -> float | None:
        """The share of the links that the dates break; None if the dates say nothing of them."""
        broken = []
        for link in links:
            before, after = self.ends(link)
            first = before.start if link.type[0] == "S" else before.finish
            last = after.start if link.type[1] == "S" else after.finish
            if first and last and (link.lag or 0) >= 0:
                broken.append(last.date() < first.date())
        return sum(broken) / len(broken) if broken else None

    def _idle_jobs(self, links: Sequence[Link]) -> int:
        """How many begin well after all that they wait for."""
        gaps: dict[str, timedelta] = {}
        for link in links:
            before, after = self.ends(link)
            if before.finish and after.start:
                gap = after.start - before.finish if link.type == "FS" and not link.lag else timedelta()
                gaps[link.successor] = min(gap, gaps.get(link.successor, gap))
        return sum(gap > _WEEKEND for gap in gaps.values())

    def choose(self, cells: Sequence[LinkCell]) -> Naming:
        """If none will do, the one under which the error makes most sense."""
        own = self.possible[0] if self.possible[0].column and self.possible[0].column is self._roles["id"] else None
        usual = own or next(each for each in self.possible if each.numbering)
        if len(self.possible) == 1 or not cells:
            return usual
        # A link that names no row is a slip if others use the IDs, and no sign of row numbers.
        is_slip = own is not None and self._is_used(own, cells)
        readings: dict[frozenset[Link], Naming] = {}
        for naming in self.possible:
            if not (naming.numbering and is_slip) and (links := self.tried(cells, naming)) is not None:
                if naming is own and not (own.is_outline and not is_slip and self.misfit(links)):
                    return own
                readings.setdefault(frozenset(links), naming)
        for naming in self._unlikely if not is_slip else ():
            if (links := self.tried(cells, naming)) and (not readings or upward_share(links) == 1):
                readings.setdefault(frozenset(links), naming)
        if not readings:
            return next((each for each in self.possible if self._is_used(each, cells)), usual)
        if len(readings) > 1:
            return self._best(readings, cells)
        links, found = list(next(iter(readings))), next(iter(readings.values()))
        return usual if not self._is_used(found, cells) and set(self.tried(cells, usual) or ()) == set(links) else found

    def _is_used(self, naming: Naming, cells: Sequence[LinkCell]) -> bool:
        keys = set(naming.keys.values())
        items = (item for cell in cells[:200] for item in re.findall(r"[^,;\s]+", cell.text))
        return any(item in keys and ("." in item or not naming.is_outline) for item in items)

    def _best(self, readings: dict[frozenset[Link], Naming], cells: Sequence[LinkCell]) -> Naming:
        merits = {
            naming.choice: (round(self.misfit(list(links)) or 0, 2), self._idle_jobs(list(links)))
            for links, naming in readings.items()
        }
        best = [naming for naming in readings.values() if merits[naming.choice] == min(merits.values())]
        why = "the dates fit that" if len(best) == 1 else "the list has such keys"
        keyed = [each for each in best if each.column or each.numbering == "names"]
        keyed = [each for each in keyed if not each.is_outline and each not in self._unlikely]
        best = keyed[:1] or [naming for naming in best if naming.numbering != "sheet"] or best
        rivals = [naming for naming in readings.values() if naming.numbering != "sheet" or naming in best]
        if len(rivals) == 1:
            return rivals[0]
        telling = (cell for cell in cells if len({tuple(self.tried([cell], each) or ()) for each in rivals}) > 1)
        cell, choices = next(telling, cells[0]), [naming.choice for naming in rivals]
        favoured = best[0].choice if len(best) == 1 else None
        taken = self._questions.settle(f"{cell.place}: '{cell.text[:40]}'", choices, favoured, why, sure=True)
        return rivals[choices.index(taken)]
