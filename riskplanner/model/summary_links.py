"""Links to and from summaries, as links between jobs.

A summary finishes with the last of its jobs, and a link to its start holds all of them back: both are
exact. A link from its start or to its finish needs one job only. That is given to the job that starts
first, or finishes last, on planned durations, so the link holds in every scenario.
"""

from collections.abc import Mapping

from riskplanner.model import limits
from riskplanner.model.outline import outline
from riskplanner.model.parts import Job, Link
from riskplanner.model.project import Project

#: The places of two jobs, and the link that joins them.
JobLink = tuple[int, int, Link]


class SummaryLinks:
    def __init__(self, project: Project) -> None:
        self._project, self._places = project, project.positions()
        self._rows = outline(project) if project.summaries else []
        self._row_of = {row.item.id: number for number, row in enumerate(self._rows)}
        self._edges: dict[tuple[str, bool], list[int]] = {}
        # For each row, the rows that are sure to start no later, and those sure to finish no earlier.
        self._covered: dict[tuple[int, bool], list[int]] = {}
        begun = {row.item.id for row in self._rows if isinstance(row.item, Job) and row.item.actual_start}
        for item, _, _ in reversed(self._rows):
            if item.id in begun and item.parent:
                begun.add(item.parent)
        for link in project.links if self._rows else ():
            if link.type in ("FS", "SS") and link.lag is not None and link.lag >= 0:
                tail, head = self._row_of[link.predecessor], self._row_of[link.successor]
                if link.predecessor not in begun:
                    self._covered.setdefault((head, False), []).append(tail)
                if link.type == "FS" and link.successor not in begun:
                    self._covered.setdefault((tail, True), []).append(head)
        #: Whether the outcome depends on planned times.
        self.has_choices = bool(self._rows) and any(
            (link.type[0] == "S" and link.predecessor not in self._places)
            or (link.type[1] == "F" and link.successor not in self._places)
            for link in project.links
        )

    def between_jobs(self, starts: Mapping[int, float], finishes: Mapping[int, float]) -> list[JobLink]:
        places, links = self._places, list[JobLink]()
        if not self._rows:
            return [(places[link.predecessor], places[link.successor], link) for link in self._project.links]
        for link in self._project.links:
            tails, heads = (
                self._edge(link.predecessor, last=link.type[0] == "F"),
                self._edge(link.successor, last=link.type[1] == "F"),
            )
            if link.type[0] == "S":
                tails = [min(tails, key=lambda job: starts.get(job, 0))]
            if link.type[1] == "F":
                heads = [max(heads, key=lambda job: finishes.get(job, 0))]
            limits.check(
                "links between the jobs of linked summaries", len(links) + len(tails) * len(heads), limits.LINKS
            )
            links += [(tail, head, link) for tail in tails for head in heads]
        return links

    def _edge(self, name: str, *, last: bool) -> list[int]:
        """The jobs that may be a summary's first or last. Leaving out the others keeps the links few."""
        if name in self._places:
            return [self._places[name]]
        if (name, last) not in self._edges:
            first = self._row_of[name]
            end, number, jobs = self._rows[first].end, first + 1, []
            while number < end:
                row = self._rows[number]
                if any(first < other < end for other in self._covered.get((number, last), ())):
                    number = row.end
                    continue
                if row.item.id in self._places:
                    jobs.append(self._places[row.item.id])
                number += 1
            self._edges[name, last] = jobs
        return self._edges[name, last]
