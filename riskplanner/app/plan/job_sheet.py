"""The job table: from jobs to text, and from typed text back."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import ClassVar

from msgspec.structs import replace

from riskplanner.app.plan.sheet import Entry, Sheet
from riskplanner.app.state import Cell, Draft, State
from riskplanner.formats import notation
from riskplanner.model import edits
from riskplanner.model.errors import InputError, LoopError
from riskplanner.model.project import Job, Link, Project, Resource


class JobSheet(Sheet):
    name = "job"
    columns: ClassVar = {
        "ID": "What other jobs call this one under Predecessors.",
        "Name": "Type in the last row to add a job.",
        "Duration": "5 is fixed. 4/5/9 is best case, most likely, worst case. 0 is a milestone.",
        "Predecessors": "IDs, as in 3, 5SS+2. The link types are FS, SS, FF and SF; 3 max 2 allows a gap of 2 at most.",
        "Resources": "Names with amounts, as in Crane, Fitters[3]. A new name makes a new resource.",
    }
    headers: ClassVar = {
        **dict.fromkeys(("id", "#", "no", "no."), "ID"),
        **dict.fromkeys(("name", "job", "task", "task name", "activity"), "Name"),
        **dict.fromkeys(("duration", "estimate"), "Duration"),
        **dict.fromkeys(("predecessors", "predecessor"), "Predecessors"),
        **dict.fromkeys(("resources", "resource", "resource names"), "Resources"),
    }

    @cached_property
    def ids(self) -> list[str]:
        return [job.id for job in self.state.project.jobs]

    @cached_property
    def _lookups(self) -> tuple[dict[str, list[Link]], set[str], dict[str, str]]:
        return self.state.project.incoming(), set(self.ids), self.state.project.resource_labels()

    def text(self, row: int, column: str) -> str:
        job, (incoming, ids, labels) = self.state.project.jobs[row], self._lookups
        if column == "Duration":
            return notation.duration_text(job.duration)
        if column == "Predecessors":
            return notation.links_text(incoming.get(job.id, ()), ids)
        if column == "Resources":
            return notation.demands_text(job.demands, labels)
        return job.id if column == "ID" else job.name

    def without(self, rows: Iterable[int]) -> State:
        return self.state.with_project(edits.remove_jobs(self.state.project, [self.ids[row] for row in rows]))

    def filled(self, entries: Sequence[Entry]) -> State:
        """Earlier drafts are tried again, since what they named may be there now."""
        rows = {job: row for row, job in enumerate(self.ids)}
        own = {cell: draft for cell, draft in self.state.drafts.items() if cell.sheet == self.name}
        texts = {(rows[cell.id], cell.column): draft.text for cell, draft in own.items()}
        texts.update({(row, column): text.strip() for row, column, text in entries})
        # Text that is as shown changes nothing, not even the digits that are not shown.
        filling = _Filling(
            self.state.project,
            {key: text for key, text in texts.items() if key[0] >= len(rows) or text != self.text(*key)},
        )
        project = filling.carry_out()
        drafts = {cell: draft for cell, draft in self.state.drafts.items() if cell not in own}
        for (row, column), cause in filling.causes.items():
            drafts[Cell(self.name, project.jobs[row].id, column)] = Draft(texts[row, column], cause)
        return State(project, drafts)


class _Filling:
    """Enters texts by row and column. `causes` says why each of those that it could not enter failed."""

    def __init__(self, project: Project, texts: dict[tuple[int, str], str]) -> None:
        self._project, self._texts = project, texts
        self.causes: dict[tuple[int, str], str] = {}
        #: For rows that were pasted with ids already in use: the ids that they got instead.
        self._copies: dict[str, str] = {}

    def carry_out(self) -> Project:
        self._rename()
        self._add_rows()
        self._fill_jobs()
        self._link()
        return self._project

    def _column(self, title: str) -> dict[int, str]:
        return {row: text for (row, column), text in self._texts.items() if column == title}

    def _rename(self) -> None:
        jobs = self._project.jobs
        wanted = {row: text for row, text in self._column("ID").items() if row < len(jobs) and text}
        while True:  # a refused row keeps its id, which another may have counted on
            owners = {job.id: row for row, job in enumerate(jobs) if row not in wanted}
            refused = [row for row, text in wanted.items() if owners.setdefault(text, row) != row]
            if not refused:
                break
            for row in refused:
                self.causes[row, "ID"] = f"another job has the ID '{wanted.pop(row)}'"
        if wanted:
            self._project = edits.remap_jobs(self._project, {jobs[row].id: text for row, text in wanted.items()})

    def _add_rows(self) -> None:
        jobs, wanted, taken = list(self._project.jobs), self._column("ID"), set(self._project.positions())
        fresh = edits.fresh_ids({*taken, *wanted.values()})
        for row in range(len(jobs), max((row + 1 for (row, _), text in self._texts.items() if text), default=0)):
            text = wanted.get(row, "")
            jobs.append(Job(id=text if text and text not in taken else next(fresh), duration=edits.NEW_DURATION))
            if text and text in taken:
                self._copies[text] = jobs[-1].id
            taken.add(jobs[-1].id)
        self._texts = {key: text for key, text in self._texts.items() if key[0] < len(jobs)}
        if len(jobs) > len(self._project.jobs):
            self._project = replace(self._project, jobs=tuple(jobs))

    def _fill_jobs(self) -> None:
        project = self._project
        jobs, resources = list(project.jobs), {resource.id: resource for resource in project.resources}
        for (row, column), text in self._texts.items():
            try:
                if column == "Name":
                    jobs[row] = replace(jobs[row], name=text)
                elif column == "Duration":
                    jobs[row] = replace(
                        jobs[row], duration=notation.parse_duration(text, project.unit) if text else edits.NEW_DURATION
                    )
                elif column == "Resources":
                    jobs[row] = replace(jobs[row], demands=self._demands(text, resources))
            except InputError as error:
                self.causes[row, column] = str(error)
        self._project = replace(project, jobs=tuple(jobs), resources=tuple(resources.values()))

    def _demands(self, text: str, resources: dict[str, Resource]) -> dict[str, float]:
        """An unknown name becomes a resource that is just large enough for any one job."""
        demands: dict[str, float] = {}
        for name, units in notation.parse_demands(text):
            matches = (
                each.id for each in resources.values() if name.casefold() in (each.label.casefold(), each.id.casefold())
            )
            found = name if name in resources else next(matches, name)
            demands[found] = demands.get(found, 0) + units
            if not any(resource.id == found for resource in self._project.resources):
                before = resources[found].capacity if found in resources else 1
                resources[found] = Resource(id=found, capacity=max(before, demands[found]))
        return demands

    def _link(self) -> None:
        project, rows = self._project, self._project.positions()
        typed: dict[str, list[Link]] = {}
        for row, text in self._column("Predecessors").items():
            job = project.jobs[row].id
            try:
                links = notation.parse_links(text, job, rows, project.unit)
            except InputError as error:
                self.causes[row, "Predecessors"] = str(error)
            else:
                typed[job] = [
                    replace(link, predecessor=self._copies.get(link.predecessor, link.predecessor)) for link in links
                ]
        while typed:
            kept = (link for link in project.links if link.successor not in typed)
            try:
                self._project = replace(project, links=(*kept, *(link for links in typed.values() for link in links)))
            except LoopError as error:
                last = max((job for job in error.loop if job in typed), key=rows.__getitem__)
                self.causes[rows[last], "Predecessors"] = str(error)
                del typed[last]
            else:
                return
