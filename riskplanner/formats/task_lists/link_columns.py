"""Which columns of a list have links, and which way those run."""

import re
from collections.abc import Sequence

from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.task_lists.columns import AMBIGUOUS, LIKELY, SURE, words_of
from riskplanner.formats.task_lists.doubts import Choice
from riskplanner.formats.task_lists.entries import Entries, Entry
from riskplanner.formats.task_lists.length_notation import is_length
from riskplanner.formats.task_lists.link_cells import LinkCell, column_cells, has_worded_links
from riskplanner.formats.task_lists.naming import Naming, Namings, turned, upward_share
from riskplanner.formats.task_lists.profiles import Column
from riskplanner.formats.task_lists.roles import SEVERAL, Roles
from riskplanner.model.project.parts import Link
from riskplanner.model.validation.errors import InputError

# The hints under which plain numbers may still be links, as in `Must finish first`.
_VAGUE = ("", "links", "id", "name", "start", "finish", "constraint")
_GAP = re.compile(r"\b(wait\w*|delay|offset|gap|overlap|lead(?! time))\b")
_SAMPLE = 30


def _spans(outer: Entry, inner: Entry) -> bool:
    if not (outer.start and outer.finish and inner.start and inner.finish):
        return False
    return outer.start <= inner.start and inner.finish <= outer.finish


class LinkColumns:
    """Gives the columns that it finds their roles."""

    def __init__(self, roles: Roles, entries: Entries, namings: Namings) -> None:
        self._roles, self._entries, self._namings, self._questions = roles, entries, namings, roles.questions

    def main(self, *, has_sheet: bool) -> list[LinkCell]:
        """The cells of the list's first columns of links. If it `has_sheet` of links, they need a header."""
        roles = self._roles
        self._assign_headed()
        if not (has_sheet or roles.is_own or roles.chosen.keys() & set(SEVERAL) or any(map(roles.values, SEVERAL))):
            self._assign_unheaded()
        if roles.is_open("lag") and (column := roles["predecessors"] or roles["successors"]):
            self._assign_lags(column)
        return [cell for field in SEVERAL for each in roles.columns_of(field) for cell in self._cells(each, field)]

    def _assign_headed(self) -> None:
        """The planner's columns, or else the one with the surest header."""
        roles = self._roles
        for column in roles.hinted(*SEVERAL):
            field = column.hint.field
            if not roles.is_open(field) or any(map(roles.values, SEVERAL)):
                continue
            is_sure = column.hint.strength >= SURE
            links = self._as_predecessors(column) if not is_sure or roles["start"] else []
            is_other = (column.has_dates and not is_sure) or (column.has_flags and not column.has_numbers and not links)
            if links or (not is_other and (is_sure or self._names_any(column))):
                wrong_way = (0, 1) if field == "successors" else (1, 0)
                is_wrong_way = len(links) > 1 and self._misfits(links) == wrong_way
                roles.give(self._direction(column, links) if is_wrong_way else field, column)

    def _assign_unheaded(self) -> None:
        """A column whose cells all name other rows, whatever it is called."""
        roles, found, flawed = self._roles, dict[Column, list[Link]](), list[Column]()
        for column in roles.free():
            is_numeric = column.share(str.isdecimal) == 1
            if has_worded_links(column):  # if one names no row, reading them says so
                roles.give("predecessors", column)
                return
            if column.hint.field == "other" or (is_numeric and column.hint.field not in _VAGUE):
                continue
            if not (links := self._as_predecessors(column)):
                flawed += [] if is_numeric else [column]
            elif is_numeric and self._could_be_amounts(column, links):
                continue
            elif not self._are_parents(links):
                found[column] = links
            elif roles.is_open("parent"):
                roles.give("parent", column)
        if found:
            column = max(found, key=lambda each: (each.share(str.isdecimal) < 1, len(found[each])))
            roles.give(self._direction(column, found[column]), column)
        for column in flawed if not found else ():
            self._refuse_if_nearly_links(column)

    def _refuse_if_nearly_links(self, column: Column) -> None:
        """One slip must not cost a list all of its links."""
        sound, slips = self._sample(column)
        links = [link for each in sound for link in each]
        if slips and len(sound) > len(slips) and upward_share(links) in (0, 1) and not self._are_parents(links):
            raise InputError(
                f"{slips[0].place}: '{slips[0].text[:40]}' does not name other rows, as most of that column does; "
                "correct it, or say that the list has no links (--column predecessors=)"
            )

    def _assign_lags(self, links: Column) -> None:
        """Lengths of time that only rows with links have, just after the links or under a header such as Delay.

        Where those rows have start dates, the dates hold them, and a delay is more likely one that has happened.
        """
        roles, entries = self._roles, self._entries
        types = roles["link_type"]
        for column in roles.free():
            is_apt = not column.hint.field or (column.hint.field == "duration" and column.hint.strength >= AMBIGUOUS)
            if not is_apt or column.share(lambda text: is_length(text.lstrip("+-"))) < 1:
                continue
            rows = {row for row, text in column.values.items() if row in entries and re.search("[1-9]", text)}
            if all(entries[row].start for row in rows) or not rows <= links.cells.keys():
                continue
            is_next = column.index == (types or links).index + 1
            is_likely = bool(_GAP.search(words_of(column.header)) or (is_next and types))
            if is_likely or (is_next and (column.has_units or column.share(lambda text: text[0] == "+"))):
                lags = column.choice("lag", "the links' lags")
                choices, why = [lags, Choice("something else", "column", "lag", "")], "only rows with links have one"
                self._questions.settle(f"the column '{column.label}'", choices, lags if is_likely else None, why)
                roles.give("lag", column)
                return

    def further(self, naming: Naming, known: list[LinkCell]) -> list[LinkCell]:
        """Jira has a column for each link, and a header may span several. One may be the mirror of the `known`."""
        roles, cells = self._roles, list[LinkCell]()
        for column in roles.free() if not roles.is_own else ():
            after = {each.index + 1: field for field in SEVERAL for each in roles.columns_of(field)}
            field = column.hint.field if column.header else after.get(column.index, "")
            if field not in SEVERAL or field in roles.chosen or column is naming.column or column.has_dates:
                continue
            own = self._cells(column, field)
            links = self._namings.tried(own, naming)
            if links and known and set(map(turned, links)) <= set(self._namings.tried(known, naming) or ()):
                field = SEVERAL[field == "predecessors"]
                own = self._cells(column, field)
            if links is not None:
                roles.give(field, column)
                cells += own
            elif column.hint.strength >= LIKELY and not self._as_predecessors(column):
                self._questions.notes.add(
                    "a column of links is not used, since its cells do not all name jobs",
                    column.label,
                    decisive=self._names_any(column) or not any(map(roles.values, SEVERAL)),
                )
        return cells

    def _cells(self, column: Column, field: str) -> list[LinkCell]:
        return column_cells(column, self._roles, self._entries, onward=field == "successors")

    def _as_predecessors(self, column: Column) -> list[Link]:
        """None if its cells do not all name other rows, by any naming."""
        if column.has_dates or not column.cells:
            return []
        cells = self._cells(column, "predecessors")
        namings = (naming for naming in self._namings.possible if naming.column is not column)
        return next((links for naming in namings if (links := self._namings.tried(cells, naming))), [])

    def _sample(self, column: Column) -> tuple[list[list[Link]], list[LinkCell]]:
        """Of its first cells, the links of each that names other rows, and those that do not: by the best naming."""
        cells = [] if column.has_dates else self._cells(column, "predecessors")[:_SAMPLE]
        tries = (
            [self._namings.tried([cell], naming) for cell in cells]
            for naming in self._namings.possible
            if naming.column is not column
        )
        best = max(tries, key=lambda found: sum(map(bool, found)), default=[])
        return list(filter(None, best)), [cell for cell, links in zip(cells, best, strict=False) if links is None]

    def _names_any(self, column: Column) -> bool:
        if column.hint.strength < LIKELY:
            return False
        keys = [self._namings.keys(naming) for naming in self._namings.possible]
        named = column.share(lambda text: any(item in each for item in notation.items(text) for each in keys))
        return named > 0 or bool(self._sample(column)[0])

    def _misfits(self, links: Sequence[Link]) -> tuple[float | None, float | None]:
        """As they are, and turned round."""
        return self._namings.misfit(links), self._namings.misfit(list(map(turned, links)))

    def _could_be_amounts(self, column: Column, links: Sequence[Link]) -> bool:
        """Small whole numbers name rows by chance, but then break the dates, or are few and point both ways."""
        if column.hint.field == "links":
            return False
        misfits = self._misfits(links)
        if None not in misfits:
            return 0 not in misfits
        return 2 * len(links) < len(self._entries) - 1 and (0 < upward_share(links) < 1 or len(links) < 3)

    def _are_parents(self, links: Sequence[Link]) -> bool:
        """Whether each row names one, which has no length of its own or spans it."""
        pairs = map(self._namings.ends, links)
        is_single = len({link.successor for link in links}) == len(links) > 1
        return is_single and all(above.is_bare or _spans(above, below) for above, below in pairs)

    def _direction(self, column: Column, links: Sequence[Link]) -> str:
        """By the dates, or else by the order of the rows, since lists are written in the order of the work."""
        choices = {field: column.choice(field, field) for field in SEVERAL}
        back, onward = self._misfits(links)
        upward, favoured, why = upward_share(links), "", ""
        if back is not None and onward is not None and abs(back - onward) > 0.5:
            favoured, why = SEVERAL[back > onward], "the dates fit that"
        elif not 0.15 < upward < 0.85:
            favoured, why = SEVERAL[upward < 0.5], f"it names rows {'above' if upward > 0.5 else 'below'} its own"
        subject = f"the column '{column.label}', which names other rows,"
        return self._questions.settle(subject, list(choices.values()), choices.get(favoured), why).key
