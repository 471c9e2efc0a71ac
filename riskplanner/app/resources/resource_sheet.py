"""The resource table: from resources to text, and from typed text back."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import ClassVar

from msgspec.structs import replace

from riskplanner.app.document.state import Cell, Draft, State
from riskplanner.app.editors.sheet import Entry, Sheet
from riskplanner.formats.notation import jobs as notation
from riskplanner.model.project import edits
from riskplanner.model.project.parts import Resource
from riskplanner.model.validation.errors import InputError
from riskplanner.reports import wording

SAVES, TRY, LOAD = "One more saves", "Try", "Load"


class ResourceSheet(Sheet):
    name = "resource"
    columns: ClassVar = {
        "Name": "A crew, a crane, a machine. Type in the last row to add one.",
        "Capacity": "How many units there are at any time.",
        "Needed by": "Jobs name what they need in the job table.",
        "Peak": "The most units in use at one time, if all goes to plan.",
        "Used": "The share of its capacity that is used, from now until the project's finish.",
        SAVES: "How much sooner the finish is 80 % sure with one more unit: an estimate, until you try it.",
        TRY: "Runs the project with one more unit, and changes nothing until you keep it.",
        LOAD: "The units in use over time, if all goes to plan. The dashed line is the capacity.",
    }
    headers: ClassVar = {
        **dict.fromkeys(("name", "resource", "resource name"), "Name"),
        **dict.fromkeys(("capacity", "units", "max units"), "Capacity"),
    }

    @cached_property
    def ids(self) -> list[str]:
        return [resource.id for resource in self.state.project.resources]

    @cached_property
    def _users(self) -> Counter[str]:
        return Counter(resource for job in self.state.project.jobs for resource in job.demands)

    @staticmethod
    @abstractmethod
    def figure(resource: Resource, column: str) -> str:
        """For the columns that come from a schedule."""

    def text(self, row: int, column: str) -> str:
        resource = self.state.project.resources[row]
        if column == "Needed by":
            return wording.counted(self._users[resource.id], "job")
        if not self.is_typed(column):
            return self.figure(resource, column)
        return resource.label if column == "Name" else notation.number_text(resource.capacity, 4)

    def without(self, rows: Iterable[int]) -> State:
        return self.state.with_project(edits.remove_resources(self.state.project, {self.ids[row] for row in rows}))

    def filled(self, entries: Sequence[Entry]) -> State:
        resources, drafts = list(self.state.project.resources), dict(self.state.drafts)
        names = {row: text.strip() for row, column, text in entries if column == "Name"}
        for row in range(len(resources), max((entry.row + 1 for entry in entries if entry.text.strip()), default=0)):
            resources.append(Resource(id=edits.unique(names.get(row) or "Resource", {each.id for each in resources})))
        for row, column, typed in entries:
            if row >= len(resources):
                continue
            cell, text = Cell(self.name, resources[row].id, column), typed.strip()
            drafts.pop(cell, None)
            try:
                if column == "Capacity" and row < len(self.ids) and text == self.text(row, column):
                    continue  # as shown, so the digits that are not shown stay
                if column == "Capacity":
                    resources[row] = replace(
                        resources[row], capacity=notation.parse_amount(text or "1", "the capacity")
                    )
                elif any(each.label.casefold() == text.casefold() and each.id != cell.id for each in resources):
                    raise InputError(f"another resource has the name '{text}'")
                else:
                    resources[row] = replace(resources[row], name="" if text == cell.id else text)
            except InputError as error:
                drafts[cell] = Draft(text, str(error))
        return State(replace(self.state.project, resources=tuple(resources)), drafts)
