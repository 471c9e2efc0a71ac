"""A task list's links."""

import re
from collections.abc import Sequence

from riskplanner.formats.task_lists.columns import unit_of
from riskplanner.formats.task_lists.doubts import TOPICS
from riskplanner.formats.task_lists.entries import Entries
from riskplanner.formats.task_lists.implied_links import by_events, by_periods
from riskplanner.formats.task_lists.lengths import Lengths
from riskplanner.formats.task_lists.link_cells import LinkCell
from riskplanner.formats.task_lists.link_columns import LinkColumns
from riskplanner.formats.task_lists.naming import Namings
from riskplanner.formats.task_lists.references import References, is_plain
from riskplanner.formats.task_lists.roles import SEVERAL, Roles
from riskplanner.model.project.parts import Link, LinkType
from riskplanner.model.time.dates import Units

_TYPED_LAG = re.compile(r"(FS|SS|FF|SF) ?[-+]")
# By what AA means in a language: its other link types, and words of its headers.
_AA_SIGNS = {
    "start-start": ({"EA", "EE", "AE"}, re.compile(r"(?i)vorg[aä]e?ng|nachfolger|dauer")),
    "finish-finish": ({"AS", "SA"}, re.compile(r"(?i)f[öo]reg[åa]|e[ft]terf[öø]lj?|varaktighet|varighe[td]")),
}


class Linking:
    """`links` are between the numbers of rows, as text. `naming` is the one that the list's own use."""

    def __init__(self, roles: Roles, entries: Entries, lengths: Lengths, units: Units, sheets: list[LinkCell]) -> None:
        self._roles, self._entries, self._lengths, self._units = roles, entries, lengths, units
        self._questions, self._namings = roles.questions, Namings(roles, entries, lengths.numbers, units)
        columns = LinkColumns(roles, entries, self._namings)
        cells = columns.main(has_sheet=bool(sheets)) + sheets
        self.naming = self._namings.choose(cells)
        self.links = self._read(cells + columns.further(self.naming, cells))
        if not self.links and not roles.is_own and "predecessors" not in roles.chosen:
            self.links = by_events(roles, entries) or by_periods(roles, entries, lengths, units)

    def _read(self, cells: Sequence[LinkCell]) -> list[Link]:
        namings, references = self._namings, self._namings.references(self.naming)
        references.keys.shared.clear()
        links = namings.read(cells, references)
        if self._roles.is_own:
            return links
        if not (ranges := self._are_ranges(cells, references, links)):
            links = namings.read(cells, references := namings.references(self.naming, ranges=False))
        lag_unit, aa = self._lag_unit(references), self._type_of_aa(references)
        if lag_unit or aa != "SS":
            links = namings.read(cells, namings.references(self.naming, ranges=ranges, lag_unit=lag_unit, aa=aa))
        for text in sorted(references.keys.shared):
            self._questions.notes.add(
                "a link to a name that several rows have is taken to mean the nearest above", text, decisive=True
            )
        if len(self._roles.columns_of(*SEVERAL)) + any(cell.owner for cell in cells) < 2:
            return links
        # One column may only name what another gives in full. The order of the columns does not show in the result.
        full = {(link.predecessor, link.successor) for link in links if not is_plain(link)}
        kept = (link for link in links if not (is_plain(link) and (link.predecessor, link.successor) in full))
        return sorted(kept, key=lambda link: (int(link.successor), int(link.predecessor)))

    def _type_of_aa(self, references: References) -> LinkType:
        """It is start-to-start in German, and finish-to-finish in Swedish."""
        if "AA" not in references.spellings:
            return "SS"
        headers = " ".join(self._roles.layout.headers)
        fitting = [
            reading
            for reading, (types, words) in _AA_SIGNS.items()
            if types & references.spellings.keys() or words.search(headers)
        ]
        subject = f"row {references.spellings['AA']}: the link type 'AA'"
        readings = {"start-start": "German for start-to-start", "finish-finish": "Swedish for finish-to-finish"}
        favoured = fitting[0] if len(fitting) == 1 else None
        taken = self._questions.assume("aa", subject, readings, favoured, "the list is in that language", sure=True)
        return "SS" if taken == "start-start" else "FF"

    def _are_ranges(self, cells: Sequence[LinkCell], references: References, as_ranges: Sequence[Link]) -> bool:
        """`1-3` is job 1 with a lead of 3 in the job table's notation, and three jobs to most people."""
        if not references.dashes:
            return True
        favoured, why = None, ""
        rows = {str(row) for row, _, _ in references.dashes}
        leads = [(self._entries[references.keys.row(key, row)].length, lead) for row, key, lead in references.dashes]
        if (misfit := self._namings.misfit([link for link in as_ranges if link.successor in rows])) is not None:
            favoured, why = "lead" if misfit else "range", "the dates fit that"
        elif all(_TYPED_LAG.search(item) for _, item in references.bare_lags):
            if any(not lead.isdecimal() or float(lead) >= length for length, lead in leads):
                favoured, why = "range", "such a lead would be as long as the job or longer"
            elif any(_TYPED_LAG.search(cell.text) for cell in cells):
                favoured, why = "range", "the list's lags follow a link type"
        row, first, last = references.dashes[0]
        readings = {"range": f"the jobs {first} to {last}", "lead": f"job {first} with a lead of {last}"}
        return self._questions.assume("dash", f"row {row}: '{first}-{last}'", readings, favoured, why) == "range"

    def _lag_unit(self, references: References) -> str:
        """Of lags that have none, where the list's durations are not in the project's unit."""
        if not references.bare_lags:
            return ""
        own, used = self._units.name, self._lengths.units_in_cells & set(TOPICS["lag"])
        headed = unit_of(column.header) if (column := self._roles["predecessors"]) else ""
        if (own in used or not used) and not headed and "lag" not in self._questions.options.assume:
            return ""
        units = [unit for unit in (headed, self._lengths.unit, *sorted(used), own) if unit in TOPICS["lag"]]
        if len(set(units)) == 1 and "lag" not in self._questions.options.assume:
            return ""
        row, item = references.bare_lags[0]
        favoured = units[0] if headed or self._lengths.unit else None
        subject, readings = f"row {row}: the lag in '{item}'", {unit: unit for unit in units}
        return self._questions.assume("lag", subject, readings, favoured, "the list counts in those")
