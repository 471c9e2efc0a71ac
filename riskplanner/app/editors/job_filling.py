"""From text typed or pasted into the job table to a changed project."""

from collections.abc import Container, Mapping
from datetime import datetime

from msgspec.structs import replace

from riskplanner.app.editors.job_columns import CODE, THREE_POINTS, heading
from riskplanner.formats.notation import dates as date_notation
from riskplanner.formats.notation import jobs as notation
from riskplanner.model.project import edits
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Job, Link, Resource
from riskplanner.model.project.progress import Outset, Recorder
from riskplanner.model.project.project import Project, check_summary_link
from riskplanner.model.time.calendars import ELAPSED
from riskplanner.model.uncertainty.hazards import Disruption
from riskplanner.model.uncertainty.range_classes import RangeClass
from riskplanner.model.uncertainty.ranges import rule_of, with_point, with_range
from riskplanner.model.validation.errors import InputError, LoopError, check_number

# A job's progress needs its actual start, and a weight its disruption, so those are entered first.
_ORDER = (
    "Name",
    "Calendar",
    "Duration",
    *THREE_POINTS,
    "Range class",
    "Resources",
    "Constraint",
    "Actual start",
    "% done",
    "Remaining",
    "Actual finish",
    "Delay cost",
    "Disruption",
    "Weight",
)


class Filling:
    """Enters texts by row of the outline and column. `causes` says why each that it could not enter failed.

    `indents` are those of the names as they were pasted, which give new rows their levels.
    """

    def __init__(
        self, project: Project, texts: dict[tuple[int, str], str], indents: Mapping[int, int], outset: Outset
    ) -> None:
        self._recorder = Recorder(project, outset)
        self._project, self._texts, self._indents = project, texts, indents
        self.rows, self._levels = edits.rows_of(project)
        self._resources = {resource.id: resource for resource in project.resources}
        self.causes: dict[tuple[int, str], str] = {}
        #: For rows that were pasted with ids already in use: the ids that they got instead.
        self._copies: dict[str, str] = {}

    def carry_out(self) -> Project:
        self._rename()
        self._add_rows()
        for column in (*_ORDER, *sorted({column for _, column in self._texts if column.startswith(CODE)})):
            for row, text in self._column(column).items():
                try:
                    self.rows[row] = self._entered(self.rows[row], column, text)
                except InputError as error:
                    self.causes[row, column] = str(error)
        if len(self._resources) > len(self._project.resources):
            self._project = replace(self._project, resources=tuple(self._resources.values()))
        return self._linked()

    def _column(self, title: str) -> dict[int, str]:
        return {row: text for (row, column), text in self._texts.items() if column == title}

    def _rename(self) -> None:
        wanted = {row: text for row, text in self._column("ID").items() if row < len(self.rows) and text}
        while wanted:  # a refused row keeps its id, which another may have counted on
            owners = {job.id: row for row, job in enumerate(self.rows) if row not in wanted}
            refused = [row for row, text in wanted.items() if owners.setdefault(text, row) != row]
            for row in refused:
                self.causes[row, "ID"] = f"another job has the ID '{wanted.pop(row)}'"
            if not refused:
                self._project = edits.remap_jobs(
                    self._project, {self.rows[row].id: text for row, text in wanted.items()}
                )
                self.rows, _ = edits.rows_of(self._project)
                return

    def _add_rows(self) -> None:
        """They go on at the level of the last row."""
        wanted, taken, first = self._column("ID"), self._project.ids(), len(self.rows)
        fresh = edits.fresh_ids({*taken, *wanted.values()})
        base, indent = self._levels[-1] if self._levels else 0, self._indents.get(first, 0)
        for row in range(first, max((row + 1 for (row, _), text in self._texts.items() if text), default=0)):
            text = wanted.get(row, "")
            self.rows.append(Job(id=text if text and text not in taken else next(fresh), duration=edits.NEW_DURATION))
            self._levels.append(base + max(self._indents.get(row, 0) - indent, 0))
            if text and text in taken:
                self._copies[text] = self.rows[-1].id
            taken.add(self.rows[-1].id)
        self._texts = {key: text for key, text in self._texts.items() if key[0] < len(self.rows)}

    def _entered(self, job: Job, column: str, text: str) -> Job:
        match column:
            case "Name":
                return replace(job, name=text)
            case "Duration":
                duration = notation.parse_duration(text, self._project.units) if text else edits.NEW_DURATION
                keeps = job.calendar != ELAPSED or "(" in text
                return replace(
                    job,
                    duration=duration,
                    calendar=ELAPSED if notation.is_elapsed(text) else job.calendar if keeps else None,
                )
            case "Best" | "Likely" | "Worst":
                value = notation.parse_time(text, f"the {column.lower()} case", self._project.units) if text else None
                check_number(f"the {column.lower()} case", value or 0)
                return replace(job, duration=with_point(job.duration, THREE_POINTS.index(column), value))
            case _ if column.startswith(CODE):
                codes = job.codes | {heading(column): text}
                return replace(job, codes={name: value for name, value in codes.items() if value})
            case "Resources":
                return replace(job, demands=self._demands(text))
            case "Calendar":
                return replace(job, calendar=self._calendar(text) if text else None)
            case "Constraint":
                return replace(job, constraints=date_notation.parse_constraints(self._dated(text)))
            case "Delay cost":
                return replace(job, delay_cost=notation.parse_number(text or "1", "the delay cost"))
            case "Disruption" if text:
                length = notation.parse_duration(text.removeprefix("+"), self._project.units)
                return replace(job, disruption=replace(job.disruption or Disruption(length=length), length=length))
            case "Disruption":
                return replace(job, disruption=None)
            case "Weight":
                if job.disruption is None and text:
                    raise InputError("a weight needs a disruption; type its length first")
                weight = notation.parse_amount(text or "1", "the weight")
                return replace(job, disruption=job.disruption and replace(job.disruption, weight=weight))
            case "Actual start" if text:
                return replace(job, actual_start=self._moment(text, finish=False))
            case "Actual start":
                return replace(job, actual_start=None, actual_finish=None, done=0, resume=None)
            case "Actual finish" if text:
                return self._recorder.finished(job, self._moment(text, finish=True))
            case "Actual finish":
                return replace(job, actual_finish=None)
            case "Remaining" if text:
                left = notation.parse_time(text, "the remaining duration", self._project.units)
                return self._recorder.with_remaining(job, left)
            case "Range class" if text:
                return with_range(job, rule_of(self._range_class(text)))
            case "Remaining" | "Range class":
                return job
        percent = notation.parse_number(text.removesuffix("%") or "0", "the share done")
        if not 0 <= percent <= 100:
            raise InputError(f"the share done ({percent:g} %) must be from 0 to 100")
        return self._recorder.with_share(job, percent / 100)

    def _range_class(self, text: str) -> RangeClass:
        known = self._project.range_classes
        if (named := next((each for each in known if each.name.casefold() == text.casefold()), None)) is None:
            raise InputError(
                f"there is no class '{text}' (there are: {', '.join(each.name for each in known) or 'none'})"
            )
        return named

    def _dated(self, text: str) -> str:
        if text and self._project.start is None:
            raise InputError("dates need a start date; set one in the project's settings")
        return text

    def _moment(self, text: str, *, finish: bool) -> datetime:
        moment, start = date_notation.parse_moment(self._dated(text), finish=finish), self._project.start
        if start is not None and moment.date() < start:
            raise InputError(f"{moment:%Y-%m-%d} is before the project's start, {start}")
        return moment

    def _calendar(self, text: str) -> str:
        known = [*(calendar.id for calendar in self._project.calendars), ELAPSED]
        for name in known:
            if name.casefold() == text.casefold():
                return text if text in known else name
        raise InputError(f"there is no calendar '{text}' (there are: {', '.join(known)})")

    def _demands(self, text: str) -> dict[str, float]:
        """An unknown name becomes a resource that is just large enough for any one job."""
        demands: dict[str, float] = {}
        resources = self._resources
        for name, units in notation.parse_demands(text):
            known = resources.get(name) or edits.resource_named(resources.values(), name)
            found = known.id if known else name
            demands[found] = demands.get(found, 0) + units
            if not any(resource.id == found for resource in self._project.resources):
                before = resources[found].capacity if found in resources else 1
                resources[found] = Resource(id=found, capacity=max(before, demands[found]))
        return demands

    def _linked(self) -> Project:
        project, rows, levels = self._project, {job.id: row for row, job in enumerate(self.rows)}, [*self._levels, -1]
        summaries = {name for name, row in rows.items() if levels[row + 1] > levels[row]}
        typed: dict[tuple[int, str], list[Link]] = {}
        for cell in (cell for cell in self._texts if cell[1] in ("Predecessors", "Successors")):
            try:
                links = self._links(*cell, rows)
                for link in links:
                    check_summary_link(link, summaries)
            except InputError as error:
                self.causes[cell] = str(error)
            else:
                typed[cell] = links
        while typed:
            heads, tails = (
                {self.rows[row].id for row, column in typed if column == side}
                for side in ("Predecessors", "Successors")
            )
            kept = [link for link in project.links if link.successor not in heads and link.predecessor not in tails]
            entered = dict.fromkeys(link for own in typed.values() for link in own)
            try:
                return with_outline(project, self.rows, self._levels, [*kept, *entered])
            except LoopError as error:
                last = max(cell for cell, own in typed.items() if own and self.rows[cell[0]].id in error.loop)
                self.causes[last] = str(error)
                del typed[last]
        return with_outline(project, self.rows, self._levels)

    def _links(self, row: int, column: str, ids: Container[str]) -> list[Link]:
        own = self.rows[row].id
        links = notation.parse_links(self._texts[row, column], own, ids, self._project.units)
        others = ((link, self._copies.get(link.predecessor, link.predecessor)) for link in links)
        if column == "Successors":
            return [replace(link, predecessor=own, successor=other) for link, other in others]
        return [replace(link, predecessor=other) for link, other in others]
