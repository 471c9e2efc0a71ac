"""From a task list to jobs and links."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from datetime import datetime, time

from msgspec.structs import replace

from riskplanner.formats.notation import dates as date_notation
from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.roster import progress
from riskplanner.formats.planners.source import Source, Task
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.task_lists import extras, link_cells, own_lists, vocabulary
from riskplanner.formats.task_lists.dating import SEVEN_DAYS, Dates, Working
from riskplanner.formats.task_lists.days_off import holidays_of
from riskplanner.formats.task_lists.doubts import Questions
from riskplanner.formats.task_lists.entries import Entry, drop_totals, inactive_rows, read_entries
from riskplanner.formats.task_lists.hierarchy import Hierarchy
from riskplanner.formats.task_lists.layout import NO_JOB, find_layout
from riskplanner.formats.task_lists.lengths import Lengths
from riskplanner.formats.task_lists.linking import Linking
from riskplanner.formats.task_lists.naming import Naming
from riskplanner.formats.task_lists.outlines import in_order
from riskplanner.formats.task_lists.resources import Resources
from riskplanner.formats.task_lists.roles import SEVERAL, Roles
from riskplanner.formats.task_lists.tables import Table
from riskplanner.model.project.parts import Constraint, Job, Link
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import ELAPSED, Calendar
from riskplanner.model.time.dates import Timeline
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError, located


class Reader:
    """`roles` and `questions` show how far it has come, also after an error."""

    def __init__(self, tables: Sequence[Table], options: ReadingOptions, notes: Notes) -> None:
        self._tables, self._options, self._notes = tables, options, notes
        self.questions = Questions(options, notes)
        self.questions.check_options()
        self.roles = Roles(find_layout(tables, options, notes), self.questions)

    def source(self) -> Source:
        roles = self.roles
        roles.assign()
        is_unguided = self._options._replace(encoding=None) == ReadingOptions()
        if roles.is_own and is_unguided and (exact := own_lists.read(self._tables)):
            return exact
        self._entries = entries = read_entries(roles)
        self._check_any()
        self._dates = Dates(roles, entries)
        self._lengths = Lengths(roles, entries, self._dates)
        own = extras.read_settings(
            {(row, "extras"): text for row, text in roles.values("extras").items()}, self._tables
        )
        self._has_settings, self._settings = own is not None, own or Project(jobs=(), unit=self._lengths.project_unit)
        units = self._settings.units
        remarks = {row: self._lengths.read(entry, units) for row, entry in entries.items()}
        drop_totals(entries, roles)
        self._check_any()
        self._dates.settle(entries, units.day / units.minutes)
        self._lengths.yield_to_dates()
        for row, text in roles.values("milestone").items():
            if row in entries:
                entries[row].is_milestone = bool(vocabulary.flag(text)) or vocabulary.is_milestone(text)
        others = [(table, link_cells.sheet_cells(table)) for table in self._tables if table is not roles.layout.table]
        linking = Linking(roles, entries, self._lengths, units, [cell for _, cells in others for cell in cells])
        self._identify(linking.naming, linking.links)
        hierarchy = Hierarchy(roles, entries, linking.links, self._settings)
        parents = hierarchy.parents
        for row in hierarchy.checklist:
            self._notes.add("an item of a job's checklist, with no duration, is left out", entries.pop(row).label)
        levels = in_order(list(entries), parents)
        links = self._without_inactive(levels, parents, linking.links)
        self._holidays = tuple(day for table, _ in others for day in holidays_of(table))
        remaining = [table for table, cells in others if not cells and not holidays_of(table)]
        self._resources = Resources(self._settings.resources, remaining, self._notes)
        self._resources.learn_spellings(roles.values("resources").values())
        source = self._built(levels, set(parents.values()), links)
        for row in levels:
            if remarks[row]:
                self._notes.add_job(remarks[row], entries[row].id)
        self._tell_unused(has_links=bool(links))
        return source

    def _check_any(self) -> None:
        if not self._entries:
            raise InputError(f"there are no jobs under the header in row {self.roles.layout.header_row}")

    def _identify(self, naming: Naming, links: Sequence[Link]) -> None:
        """Jobs have the list's IDs, or else the numbers that its links call them by."""
        roles, keys = self.roles, naming.keys
        if naming.column is None and (column := roles["id"]) and column.variety == 1:
            keys = {row: entry.key for row, entry in self._entries.items() if entry.key}
            self._notes.add(
                f"the links are read as row numbers, since they are not those in the column '{column.label}'"
            )
        elif naming.column and naming.column is not roles["wbs"]:
            roles.columns["id"] = [naming.column]
        rows, taken = dict[str, int](), set(keys.values())
        names = Counter(entry.name for entry in self._entries.values())
        for row, entry in self._entries.items():
            is_heading = entry.is_bare and names[entry.name] == 1 and entry.name not in taken
            entry.id = keys.get(row) or (entry.name if is_heading else "") or f"row {row}"
            if rows.setdefault(entry.id, row) != row:
                if links or roles.is_own:
                    raise InputError(f"rows {rows[entry.id]} and {row} both have the ID '{entry.id}'")
                self._notes.add("a row with the ID of an earlier one is known by its number", entry.label)
                entry.id = f"row {row}"

    def _without_inactive(self, levels: dict[int, int], parents: dict[int, int], links: list[Link]) -> list[Link]:
        """Take them from `levels`, with all that is under them. The links of the others are returned."""
        gone = set(inactive_rows(self._entries, self.roles))
        if not gone:
            return links
        for row in levels:
            if parents.get(row) in gone:
                gone.add(row)
        summaries, living = set(parents.values()), set[int]()
        for row in reversed(levels):
            if row in summaries and row not in living:
                gone.add(row)
            elif row not in gone:
                living.add(parents.get(row, 0))
        for row in sorted(gone):
            self._notes.add("an inactive or cancelled job is left out", self._entries[row].label, decisive=True)
            del levels[row]
        between = sorted(gone & {int(each.successor) for each in links} & {int(each.predecessor) for each in links})
        if between and self._are_bridged(self._entries[between[0]]):
            for key in map(str, between):
                before = [link.predecessor for link in links if link.successor == key]
                links = links + [
                    replace(link, predecessor=each) for link in links if link.predecessor == key for each in before
                ]
                limits.check("links", len(links), limits.LINKS)
        return [link for link in links if int(link.predecessor) in levels and int(link.successor) in levels]

    def _are_bridged(self, first: Entry) -> bool:
        readings = {"unlinked": "no link", "bridged": "a link from the jobs before it to those after it"}
        subject, why = f"the chain through {first.label}", "its links are left out too"
        return self.questions.assume("inactive", subject, readings, "unlinked", why) == "bridged"

    def _built(self, levels: dict[int, int], summaries: set[int], links: list[Link]) -> Source:
        entries = self._entries
        source = Source(self._settings, by_day=self._dates.by_day, exported=self._has_settings)
        jobs = [entries[row] for row in levels if row not in summaries]
        working = self._set_dates(source, jobs, links)
        shares = [text.replace(",", ".") for text in self.roles.values("done").values() if re.match(r"[\d.,]", text)]
        self._whole = 1 if all(re.fullmatch(r"0|1|0?\.\d+|1\.0+", text) for text in shares) else 100
        timeline = source.settings.timeline
        linked = {int(end) for each in links for end in (each.predecessor, each.successor)}
        for row, level in levels.items():
            entry = entries[row]
            finish = working.end_of_work(entry) if working else entry.finish
            task = Task(self._job(entry), level, entry.start, finish, pinned="dated later than its links require")
            if row not in summaries:
                if entry.is_bare and row not in linked and self._is_remark(entry):
                    self._notes.add(NO_JOB, entry.label)
                    continue
                if working and row in working.on_days_off:
                    task.job = replace(task.job, calendar=SEVEN_DAYS.id)
                    self._notes.add_job("a job that is dated on a day off works every day", entry.id)
                self._measure(entry, task, source.settings, timeline)
                self._complete(row, task, is_dated=timeline is not None)
            source.add(task)
        ids = {str(row): entry.id for row, entry in entries.items()}
        source.links = [
            replace(link, predecessor=ids[link.predecessor], successor=ids[link.successor]) for link in links
        ]
        source.settings = replace(source.settings, resources=self._resources.all())
        return source

    def _is_remark(self, entry: Entry) -> bool:
        """A sentence on a row by itself, as under a template's last job."""
        return (
            len(entry.name.split()) > 4 and sum(bool(cell.strip()) for cell in self.roles.layout.rows[entry.row]) == 1
        )

    def _tell_unused(self, *, has_links: bool) -> None:
        roles = self.roles
        used = {column.index for columns in roles.columns.values() for column in columns}
        for column in roles.every if not roles.is_own else ():
            if column.index not in used and column.texts:
                self._notes.add("a column is not used", column.header or f"column {column.index + 1}")
        for column in roles.unplaced_dates()[:1] if roles.is_open("start") else ():
            self._notes.add(
                f"the dates in the column '{column.label}' are not used, since it does not say of what they are "
                f"(--column start={column.index + 1})",
                decisive=True,
            )
        if not has_links and not any(roles[field] for field in SEVERAL):
            self._notes.add(
                "no column is recognised as the predecessors, so there are no links (--column predecessors=HEADER)",
                decisive=len(self._entries) > 1 and not roles["start"],
            )

    def _at(self, row: int, field: str) -> AbstractContextManager[None]:
        column = self.roles[field]
        return located(column.place(row) if column else f"row {row}")

    def _job(self, entry: Entry) -> Job:
        calendar = ELAPSED if entry.is_elapsed else self.roles.values("calendar").get(entry.row)
        if calendar not in (None, ELAPSED, *(each.id for each in self._settings.calendars)):
            self._notes.add("a calendar that the list only names is not applied", calendar)
            calendar = None
        with self._at(entry.row, "resources"):
            column = self.roles["resources"]
            names = (column.cells if self.roles.is_own else column.values).get(entry.row, "") if column else ""
            demands = self._resources.demands(names[1:-1] if names[:1] + names[-1:] == "[]" else names)
        return Job(id=entry.id, name=entry.name, duration=entry.duration or 0.0, demands=demands, calendar=calendar)

    def _set_dates(self, source: Source, jobs: Sequence[Entry], links: Sequence[Link]) -> Working | None:
        """None unless the list's calendar has to be worked out."""
        for entry in jobs:
            if entry.duration is None and bool(entry.start) != bool(entry.finish) and self._dates.spanned:
                day = (entry.start or entry.finish or datetime.min).date()
                entry.start = entry.start or datetime.combine(day, time())
                entry.finish = entry.finish or datetime.combine(day, date_notation.END_OF_DAY)
                if not entry.is_milestone:
                    self._notes.add_job(
                        "a job with one date and no duration is taken to last that day", entry.id, decisive=True
                    )
        actual = (self._dates.moment(row, "actual_start") for row in self._entries)
        start = self._options.start or self._settings.start
        first = min(filter(None, (*(entry.start for entry in jobs), *actual)), default=None)
        first = first or min(filter(None, (entry.start for entry in self._entries.values())), default=None)
        source.opening = datetime.combine(start, time()) if start else first
        if source.opening is None:
            if self._dates.any:
                self._notes.add(
                    "the list's dates are not used, since it has no start dates (--start gives the project one)"
                )
            if any(entry.is_elapsed for entry in jobs) or any(link.lag_unit == "elapsed" for link in links):
                self._notes.add("elapsed times count like working time until the project has a start date (--start)")
            return None
        source.settings = replace(self._settings, start=source.opening.date())
        if self._has_settings:
            return None
        units = self._settings.units
        usual = replace(SEVEN_DAYS if self._lengths.counts_calendar_days else Calendar(), holidays=self._holidays)
        working = Working(jobs, links, units.day / units.minutes, usual, self.questions)
        calendars = (SEVEN_DAYS,) if working.on_days_off else ()
        source.settings = replace(source.settings, calendar=working.calendar, calendars=calendars)
        return working

    def _measure(self, entry: Entry, task: Task, settings: Project, timeline: Timeline | None) -> None:
        """Give a job with no duration that of its dates."""
        if entry.duration is not None:
            return
        if entry.is_milestone and (not task.start or not task.finish or task.start.date() == task.finish.date()):
            task.finish = task.start or task.finish  # its links may still move it to that day's evening
        elif timeline and settings.start and task.start and task.finish:
            if task.job.calendar == SEVEN_DAYS.id:
                timeline = Timeline(settings.start, SEVEN_DAYS, settings.units)
            with self._at(entry.row, "finish"):
                if task.finish < task.start:
                    raise InputError("the finish is before the start")
                worked = timeline.worked_by(task.finish) - timeline.worked_by(task.start)
                task.job = replace(task.job, duration=round(worked, 9))
        else:
            self._notes.add_job("a job with no duration is taken as a milestone", entry.id, decisive=True)

    def _done(self, row: int) -> float:
        text = self.roles.values("done").get(row)
        if text is None:
            return 0.0
        if not re.match(r"[-+\d.,]", text):
            share = vocabulary.share_done(text)
            if share is None:
                self._notes.add("progress in words does not say how much is done, and counts as none", text[:40])
            return float(share or 0)
        with self._at(row, "done"):
            number = self._lengths.numbers.plain(text).partition("%")[0]
            return notation.parse_number(number, "the share done") / self._whole

    def _complete(self, row: int, task: Task, *, is_dated: bool) -> None:
        """What only a job has, and not a summary."""
        done = self._done(row)
        if is_dated:
            with self._at(row, "constraint"):
                task.job = replace(task.job, constraints=tuple(self._constraints(row)))
            began = self._dates.moment(row, "actual_start") or (task.start if done else None)
            ended = self._dates.moment(row, "actual_finish") or (
                task.finish if done >= 1 and not self._has_settings else None
            )
            task.job = progress(task.job, began, ended, done=done)
        if done and not task.job.actual_start:
            self._notes.add_job("progress is not used without a start date", task.job.id)
        if text := self.roles.values("extras").get(row):
            with self._at(row, "extras"):
                task.job = extras.with_extras(task.job, text)

    def _constraints(self, row: int) -> Iterator[Constraint]:
        text = self.roles.values("constraint").get(row, "")
        if not text:
            return
        if kind := date_notation.constraint_type(text):
            if (when := self._dates.moment(row, "constraint_date", finish="finish" in kind)) is None:
                raise InputError(f"'{text}' needs a constraint date")
            yield Constraint(type=kind, date=when)
        elif re.search(r"\d", text):
            yield from date_notation.parse_constraints(text)
        elif text.casefold() != "as soon as possible":
            self._notes.add("a kind of constraint is not used", text)
