"""The orders of a shop, each with its routing. They are the same jobs as in the job table."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import zip_longest
from typing import ClassVar

from msgspec.structs import replace

from riskplanner.app.document.state import Cell, Draft, State
from riskplanner.app.editors.sheet import Entry, Sheet, read_block
from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.notation.routings import parse_routing, routing_text, step_text
from riskplanner.model.project import edits
from riskplanner.model.project.project import Project
from riskplanner.model.project.routings import Order, Step, orders_of, with_routing
from riskplanner.model.uncertainty.distributions import planned
from riskplanner.model.validation.errors import InputError


def _routings(project: Project) -> list[Order]:
    return [order for order in orders_of(project) if order.is_routing]


class OrderSheet(Sheet):
    name = "order"
    main_column = "Order"
    columns: ClassVar = {
        "Order": (
            "For a shop. Type in the last row to add an order, or paste rows of order, machine and time. "
            "Each step becomes a job."
        ),
        "Routing": (
            "Machine and time for each step, as in Saw: 1 > Lathe: 4/5/8. A new name makes a machine; "
            "a time alone is a wait."
        ),
        "Work": "The planned times of all steps together.",
    }
    headers: ClassVar = {"order": "Order", "name": "Order", "routing": "Routing"}

    @cached_property
    def _orders(self) -> list[Order]:
        return _routings(self.state.project)

    @cached_property
    def ids(self) -> list[str]:
        return [order.id for order in self._orders]

    def text(self, row: int, column: str) -> str:
        order = self._orders[row]
        if column == "Work":
            return notation.number_text(sum(planned(job.duration) for job in order.jobs), 4)
        return order.label if column == "Order" else routing_text(order.jobs, self.state.project.resource_labels())

    def without(self, rows: Iterable[int]) -> State:
        jobs = {job.id for row in rows for job in self._orders[row].jobs}
        summaries = {self.ids[row] for row in rows}
        return self.state.with_project(edits.remove_jobs(self.state.project, jobs | summaries))

    def filled(self, entries: Sequence[Entry]) -> State:
        project, drafts, typed = self.state.project, dict(self.state.drafts), dict[int, dict[str, str]]()
        for row, column, text in entries:
            is_new = row >= len(self.ids)
            if text.strip() if is_new else text != self.text(row, column):
                typed.setdefault(row, {})[column] = text.strip()
            elif not is_new:
                drafts.pop(Cell(self.name, self.ids[row], column), None)
        for row, texts in sorted(typed.items()):
            order = self._orders[row] if row < len(self.ids) else None
            draft = drafts.pop(Cell(self.name, order.id, "Routing"), None) if order else None
            steps = [Step(next(iter(job.demands), None), job.duration) for job in order.jobs] if order else []
            if "Routing" in texts:
                try:
                    steps, draft = parse_routing(texts["Routing"], project.units), None
                except InputError as error:
                    draft = Draft(texts["Routing"], str(error))
            name, known = texts.get("Order") or (order.label if order else f"Order {row + 1}"), project.ids()
            project = with_routing(project, order, name, steps or [Step(None, edits.NEW_DURATION)])
            if draft:
                made = next((each.id for each in project.summaries if each.id not in known), None)
                drafts[Cell(self.name, made or self.ids[row], "Routing")] = draft
        if project.jobs and not self.state.project.jobs and project.overrun == "typical":
            project = replace(project, overrun=None)  # the new project turns out to be a shop
        return State(project, drafts)

    def pasted(self, text: str, row: int, column: int, titles: Sequence[str]) -> list[Entry]:
        """Also an order followed by machines and times, in one row or in several below each other."""
        block = [[cell.strip() for cell in cells] for cells in read_block(text)]
        if not any(any(cells[2:]) for cells in block):
            return super().pasted(text, row, column, titles)
        if not re.search("[0-9]", "".join(block[0][2:3])) or re.match(r"(?i)time|duration", block[0][2]):
            block = block[1:]  # a header
        routings: list[tuple[str, list[str]]] = []
        for name, *cells in block:
            if not routings or name not in ("", routings[-1][0]):
                routings.append((name, []))
            pairs = zip_longest(cells[::2], cells[1::2], fillvalue="")
            routings[-1][1].extend(step_text(*pair) for pair in pairs if any(pair))
        return [
            Entry(row + number, title, cell)
            for number, (name, steps) in enumerate(routings)
            for title, cell in (("Order", name), ("Routing", " → ".join(steps)))
        ]
