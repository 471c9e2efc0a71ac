"""The job table: the outline's rows as text."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import ClassVar

from msgspec.structs import replace

from riskplanner.app.document.document import Document
from riskplanner.app.document.state import Cell, Draft, State
from riskplanner.app.editors import job_columns
from riskplanner.app.editors.job_columns import CODE, COLUMNS, DATED, OF_PLANS, OF_RUNS, OF_TIMINGS, THREE_POINTS
from riskplanner.app.editors.job_figures import RunFigures, timing_value, value_text
from riskplanner.app.editors.job_filling import Filling
from riskplanner.app.editors.sheet import Entry, Sheet
from riskplanner.formats.notation import dates as date_notation
from riskplanner.formats.notation import jobs as notation
from riskplanner.model.project import edits
from riskplanner.model.project.filters import with_summaries
from riskplanner.model.project.outline import Row, outline, row_numbers, unfolded
from riskplanner.model.project.parts import Job, Link, Summary
from riskplanner.model.project.progress import UNKNOWN
from riskplanner.model.time.calendars import ELAPSED
from riskplanner.model.time.dates import Units
from riskplanner.model.time.floats import Timing
from riskplanner.model.uncertainty.distributions import planned
from riskplanner.model.uncertainty.range_classes import class_of
from riskplanner.model.uncertainty.ranges import points_of
from riskplanner.model.validation.progress_checks import Fault, faults_of
from riskplanner.reports import caveats
from riskplanner.reports.table import Figure
from riskplanner.reports.variances import Variances

_OF_SUMMARIES = ("ID", "Name", "Predecessors", "Successors")
_FAULTS: dict[str, Fault] = {"Actual start": "actual_start", "Actual finish": "actual_finish", "% done": "done"}


class JobSheet(Sheet):
    """It has only the rows that are `shown` and not under a `folded` summary, so no edit can land on another."""

    name = "job"
    columns: ClassVar = {title: hint for title, (_, hint) in COLUMNS.items()}
    headers: ClassVar = {
        **dict.fromkeys(("id", "#", "no", "no."), "ID"),
        **dict.fromkeys(("name", "job", "task", "task name", "activity"), "Name"),
        **dict.fromkeys(("duration", "estimate"), "Duration"),
        **dict.fromkeys(("best", "best case", "optimistic"), "Best"),
        **dict.fromkeys(("likely", "most likely"), "Likely"),
        **dict.fromkeys(("worst", "worst case", "pessimistic"), "Worst"),
        **dict.fromkeys(("predecessors", "predecessor"), "Predecessors"),
        **dict.fromkeys(("successors", "successor"), "Successors"),
        **dict.fromkeys(("resources", "resource", "resource names"), "Resources"),
        **{title.casefold(): title for title in (*DATED, "Range class", "Delay cost", "Disruption", "Weight")},
    }

    def __init__(self, state: State, folded: frozenset[str] = frozenset(), shown: frozenset[str] | None = None) -> None:
        super().__init__(state)
        self._folded, self._shown = folded, shown
        #: Both may be from before the latest edit, and so lack a job.
        self.timings: Mapping[str, Timing] = {}
        self.figures: RunFigures | None = None
        self.is_out_of_date = False
        #: While the table is sorted, it has no summaries. Jobs with no rank come last.
        self.ranks: Mapping[str, int] | None = None
        #: What actual dates are filled in from.
        self.outset = UNKNOWN

    def following(self, document: Document) -> "JobSheet":
        """It keeps what it has looked up in the parts of the project that are still the same."""
        sheet, old, new = (
            JobSheet(document.state, document.folded, document.shown),
            self.state.project,
            document.project,
        )
        kept = ("incoming", "outgoing") * (old.links is new.links) + ("outline", "places", "titles", "unused") * (
            old is new
        )
        vars(sheet).update((name, vars(self)[name]) for name in ("ranks", *kept) if name in vars(self))
        return sheet

    @cached_property
    def outline(self) -> list[Row]:
        return outline(self.state.project)

    @cached_property
    def places(self) -> Mapping[str, int]:
        """By id, the row in the whole outline."""
        return row_numbers(self.state.project)

    @cached_property
    def rows(self) -> list[Row]:
        rows = list(unfolded(self.outline, self._folded)) if self._folded else self.outline
        if (ranks := self.ranks) is not None:
            jobs = (row for row in self.outline if isinstance(row.item, Job))
            rows = sorted(jobs, key=lambda row: ranks.get(row.item.id, len(ranks)))
        return rows if self._shown is None else [row for row in rows if row.item.id in self._shown]

    @cached_property
    def ids(self) -> list[str]:
        return [row.item.id for row in self.rows]

    @cached_property
    def titles(self) -> list[str]:
        return job_columns.titles_of(self.state.project)

    @cached_property
    def unused(self) -> tuple[str, ...]:
        return job_columns.unused_in(self.state.project)

    @cached_property
    def _variances(self) -> Variances:
        return Variances(self.state.project)

    def against_baseline(self, name: str, column: str) -> Figure | str:
        finish, timing = "finish" in column.lower(), self.timings.get(name)
        if column.startswith("Baseline"):
            return self._variances.date_figure(name, finish=finish)
        moment = timing and (timing.early_finish if finish else timing.early_start)
        return self._variances.figure(name, moment, finish=finish)

    def place_of(self, row: int) -> int:
        """In the whole outline. Rows beyond the last are beyond its last."""
        return self.places[self.ids[row]] if row < len(self.ids) else len(self.outline) + row - len(self.ids)

    def under(self, rows: Iterable[int]) -> set[str]:
        """These rows and those under them, folded or not, that the filter lets through."""
        ids = {each.item.id for row in rows for each in self.outline[self.place_of(row) : self.rows[row].end]}
        return ids if self._shown is None else ids & self._shown

    def hint(self, column: str) -> str:
        return COLUMNS.get(column, job_columns.CODE_COLUMN)[1]

    def heading(self, column: str) -> str:
        return job_columns.heading(column) if column.startswith(CODE) else super().heading(column)

    def is_typed(self, column: str) -> bool:
        return column.startswith(CODE) or super().is_typed(column)

    def is_editable(self, row: int, column: str) -> bool:
        item = self.rows[row].item if row < len(self.rows) else None
        if isinstance(item, Job) and column in THREE_POINTS:
            return points_of(item.duration) is not None
        return self.is_typed(column) and (item is None or isinstance(item, Job) or column in _OF_SUMMARIES)

    def doubt(self, row: int, column: str) -> str | None:
        job, fault = self.rows[row].item, _FAULTS.get(column)
        if fault and isinstance(job, Job) and fault in faults_of(self.state.project, job):
            return caveats.FAULTS[fault]
        if self.is_out_of_date and (column in OF_RUNS or column in OF_PLANS):
            return "the project has changed since this run; press Run again"
        if column == "Total float" and job.id in self.timings and (self.timings[job.id].total_float or 0) < 0:
            return "even on planned durations, this job is too late for a constraint on it or on a later job"
        return None

    @cached_property
    def incoming(self) -> dict[str, list[Link]]:
        return self.state.project.incoming()

    @cached_property
    def outgoing(self) -> dict[str, list[Link]]:
        return self.state.project.outgoing()

    @cached_property
    def labels(self) -> dict[str, str]:
        return self.state.project.resource_labels()

    @cached_property
    def _units(self) -> Units:
        return self.state.project.units

    def text(self, row: int, column: str) -> str:
        return self.text_of(self.rows[row].item, column)

    def text_of(self, item: Job | Summary, column: str) -> str:
        project = self.state.project
        if column in ("ID", "Name"):
            return item.id if column == "ID" else item.name
        if column == "Predecessors":
            return notation.links_text(self.incoming.get(item.id, ()), self.places, self._units)
        if column == "Successors":
            links = (replace(link, predecessor=link.successor) for link in self.outgoing.get(item.id, ()))
            return notation.links_text(links, self.places, self._units)
        if column in OF_RUNS or column in OF_PLANS:
            return self.figures.text(item.id, column) if self.figures else ""
        if column in job_columns.OF_BASELINE:
            figure = self.against_baseline(item.id, column)
            return figure if isinstance(figure, str) else figure.text
        if column in OF_TIMINGS or (column == "Duration" and not isinstance(item, Job)):
            timing = self.timings.get(item.id)
            return value_text(project, column, timing_value(timing, column)) if timing else ""
        return self._typed_text(item, column) if isinstance(item, Job) else ""

    def _typed_text(self, job: Job, column: str) -> str:
        if column == "Duration":
            text = notation.duration_text(job.duration)
            return text + f"e{self.state.project.unit[0]}" * (job.calendar == ELAPSED and "(" not in text)
        if column in THREE_POINTS:
            point = (points_of(job.duration) or (None,) * 3)[THREE_POINTS.index(column)]
            return "" if point is None else notation.number_text(point)
        if column.startswith(CODE):
            return job.codes.get(job_columns.heading(column), "")
        match column:
            case "Resources":
                return notation.demands_text(job.demands, self.labels)
            case "Calendar":
                return job.calendar or ""
            case "Constraint":
                return date_notation.constraints_text(job.constraints)
            case "Actual start":
                return date_notation.moment_text(job.actual_start, finish=False)
            case "Actual finish":
                return date_notation.moment_text(job.actual_finish, finish=True)
            case "% done":
                return notation.number_text(100 * (1 - job.remaining), 3) if job.actual_start else ""
            case "Remaining":
                return notation.number_text(planned(job.duration) * job.remaining, 4) if job.actual_start else ""
            case "Range class":
                named = class_of(job.duration, self.state.project.range_classes)
                return named.name if named else ""
            case "Delay cost":
                return notation.number_text(job.delay_cost)
            case "Disruption" if job.disruption:
                return notation.duration_text(job.disruption.length)
        return notation.number_text(job.disruption.weight) if job.disruption else ""

    def without(self, rows: Iterable[int]) -> State:
        """A summary stays if it holds a job that the filter hides."""
        project, doomed = self.state.project, self.under(rows)
        doomed -= with_summaries(project, self.places.keys() - doomed)
        return self.state.with_project(edits.remove_jobs(project, doomed))

    def filled(self, entries: Sequence[Entry]) -> State:
        """Earlier drafts are tried again, since what they named may be there now."""
        own = {cell: draft for cell, draft in self.state.drafts.items() if cell.sheet == self.name}
        texts = {(self.places[cell.id], cell.column): draft.text for cell, draft in own.items()}
        for row, column, text in entries:
            # Text that is as shown changes nothing, not even the digits that are not shown.
            if row < len(self.ids) and text.strip() == self.text(row, column):
                texts.pop((self.place_of(row), column), None)
            else:
                texts[self.place_of(row), column] = text.strip()
        names = ((row, text) for row, column, text in entries if column == "Name")
        indents = {self.place_of(row): (len(text) - len(text.lstrip())) // 2 for row, text in names}
        filling = Filling(self.state.project, texts, indents, self.outset)
        project = filling.carry_out()
        drafts = {cell: draft for cell, draft in self.state.drafts.items() if cell not in own}
        for (row, column), cause in filling.causes.items():
            drafts[Cell(self.name, filling.rows[row].id, column)] = Draft(texts[row, column], cause)
        return State(project, drafts)
