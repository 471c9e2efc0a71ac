"""The resources that a task list names."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice

from msgspec.structs import replace

from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.notes import Notes
from riskplanner.formats.task_lists.columns import field_of
from riskplanner.formats.task_lists.extras import OWN_SHEETS
from riskplanner.formats.task_lists.tables import HEAD, Table
from riskplanner.model.project.parts import Resource
from riskplanner.model.validation.errors import InputError, located

_CAPACITY = ("capacity", "maxunits", "units", "available")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


class Resources:
    """A capacity comes from another sheet if one has it, and else is the largest single demand."""

    def __init__(self, known: Iterable[Resource], other_sheets: Sequence[Table], notes: Notes) -> None:
        self._notes = notes
        self._resources = {resource.id: resource for resource in known}
        self._ids = {_folded(each.label): key for key, each in self._resources.items()}
        self._ids |= {_folded(key): key for key in self._resources}
        self._guessed: set[str] = set()
        self._materials: set[str] = set()
        for table in other_sheets:
            if table.rows and table.name not in OWN_SHEETS and not self._read_sheet(table):
                notes.add("a sheet is not read", table.name)

    def _read_sheet(self, table: Table) -> bool:
        for header_row, headers in islice(table.rows.items(), HEAD):
            words = ["".join(filter(str.isalpha, header)).casefold() for header in headers]
            name = next(
                (column for column, header in enumerate(headers) if field_of(header) in ("name", "resources")), None
            )
            capacity = next((column for column, word in enumerate(words) if word in _CAPACITY), None)
            if name is None or capacity is None or any(field_of(header) == "duration" for header in headers):
                continue
            for number, cells in table.rows.items():
                row = dict(enumerate(cell.strip() for cell in cells))
                if number > header_row and row.get(name):
                    kind = row.get(words.index("type"), "") if "type" in words else ""
                    with located(f"sheet '{table.name}', row {number}"):
                        self._add(row[name], row.get(capacity, ""), kind)
            return True
        return False

    def _add(self, name: str, capacity: str, kind: str) -> None:
        if kind.casefold() in ("material", "cost"):
            self._materials.add(name.casefold())
            self._notes.add("a material or cost resource limits nothing and is left out", name)
        elif capacity:
            key = self._ids.setdefault(_folded(name), name)
            self._resources[key] = replace(
                self._resources.get(key, Resource(id=key)), capacity=notation.parse_amount(capacity, "the capacity")
            )

    def learn_spellings(self, texts: Iterable[str]) -> None:
        """A name that is spelt in several ways is known by the commonest."""
        names = Counter(item.partition("[")[0].strip() for text in texts for item in notation.items(text))
        for name, _ in names.most_common():
            if name and '"' not in name:
                self._ids.setdefault(_folded(name), name)

    def demands(self, text: str) -> dict[str, float]:
        demands: dict[str, float] = {}
        for item in notation.items(text.replace("\n", ";")):
            try:
                name, units = notation.parse_demands(f"{item};")[0]
            except InputError:
                if not re.search(r"\[.*[^\d\s.,%+\-].*\]", item) or not re.search(r"\[.*\d", item):
                    raise
                # As in Sand[5 t].
                self._notes.add("an amount of material or money limits nothing and is left out", item)
                continue
            if name.casefold() not in self._materials:
                key = name if name in self._resources else self._ids.setdefault(_folded(name), name)
                demands[key] = demands.get(key, 0) + units
                if key not in self._resources or key in self._guessed:
                    self._guessed.add(key)
                    so_far = self._resources[key].capacity if key in self._resources else 0
                    self._resources[key] = Resource(id=key, capacity=max(demands[key], so_far))
        return demands

    def all(self) -> tuple[Resource, ...]:
        for resource in self._resources.values():
            if resource.id in self._guessed:
                self._notes.add(
                    "the list gives no capacities, so each is the largest single demand",
                    f"{resource.id} {resource.capacity:g}",
                )
        return tuple(self._resources.values())
