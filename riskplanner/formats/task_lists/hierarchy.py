"""A task list's outline: the first that it suggests, as far as the rows that would be summaries bear it out.

A summary has no duration of its own. So a row that has one becomes a summary only if that is just what the rows
under it add up to, or with a word to the planner.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress

from msgspec.structs import replace

from riskplanner.formats.task_lists.entries import Entries, Entry
from riskplanner.formats.task_lists.outlines import Outline, Outlines, Parents, in_order
from riskplanner.formats.task_lists.roles import Roles
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Job, Link
from riskplanner.model.project.project import Project
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.validation.errors import InputError

_READINGS = {"summaries": "a summary, which loses its own duration", "jobs": "a job"}


def _more(count: int) -> str:
    return f" (and {count} more)" if count else ""


class Hierarchy:
    """`parents` is the outline that is borne out best. `links` are between the numbers of rows."""

    def __init__(self, roles: Roles, entries: Entries, links: Sequence[Link], settings: Project) -> None:
        questions = roles.questions
        self._entries, self._links, self._settings, self._questions = entries, links, settings, questions
        self._pairs = {(int(link.predecessor), int(link.successor)) for link in links}
        self._waiting = {after for _, after in self._pairs}
        self.parents: Parents = {}
        #: The rows under a job that have no length and no links.
        self.checklist: set[int] = set()
        outlines = Outlines(roles, entries, self._pairs)
        for outline in outlines.suggested():
            if outline.parents and (parents := outline.parents if roles.is_own else self._judged(outline)):
                self.parents = parents
                if not outline.is_stated:
                    questions.notes.add(f"the outline is taken from {outline.sign}")
            if self.parents or self.checklist:
                return
        if roles.is_own:
            return
        if parents := outlines.by_dates():
            first, *others = sorted(set(parents.values()))
            subject = f"{entries[first].label}{_more(len(others))}, which spans just the rows below it,"
            reading = questions.assume("parents", subject, _READINGS, "summaries", "it has nothing of its own")
        elif parents := outlines.by_sum():
            subject = f"{entries[min(entries)].label}, which is as long as all others together,"
            reading = questions.assume("parents", subject, _READINGS)
        if parents and reading == "summaries":
            self.parents = parents

    def _judged(self, outline: Outline) -> Parents:
        """Without the summaries that are jobs after all."""
        entries, parents = self._entries, outline.parents
        below: dict[int, list[Entry]] = {}
        for row in reversed(in_order(list(entries), parents)):
            if row in parents:
                below.setdefault(parents[row], []).extend(below.get(row) or [entries[row]])
        counts = Counter(parents.values())
        linked = {parents[row] for before, row in self._pairs if parents.get(row) == before}
        own = [row for row in sorted(below) if not self._is_empty(entries[row], counts[row])]
        doubtful = [
            row
            for row in own
            if (row in linked and not outline.is_stated) or not self._adds_up(entries[row], below[row])
        ]
        if doubtful and not outline.are_folders:
            spans = self._spans(parents, below)
            doubtful = [
                row
                for row in doubtful
                if row in linked or not entries[row].length or abs(spans.get(row, -1) - entries[row].length) > 1e-6
            ]
        if outline.are_folders and doubtful:
            doubtful = own
        # A job's checklist has no lengths, and takes nothing from it.
        jobs = {row for row in doubtful if all(each.is_bare for each in below[row])}
        if outline.is_apt:
            linked_rows = {row for pair in self._pairs for row in pair}
            self.checklist |= {
                each.row for row in jobs for each in below[row] if parents[each.row] == row
            } - linked_rows
        if doubtful := [row for row in doubtful if row not in jobs]:
            favoured, why = None, ""
            is_stray = [
                row in linked
                or (counts[row] == 1 and not outline.is_apt)
                or (bool(entries[row].finish) and not outline.is_stated)
                for row in doubtful
            ]
            if outline.is_stated:
                favoured, why = "summaries", "the list says so"
            elif outline.are_folders or all(is_stray):
                favoured, why = "jobs", "it has a length that is not theirs"
            elif len(below) > 2 * len(doubtful):
                favoured, why = "summaries", "the other such rows are summaries"
            subject = (
                f"{entries[doubtful[0]].label}{_more(len(doubtful) - 1)}, which has rows under it by {outline.sign},"
            )
            if self._questions.assume("parents", subject, _READINGS, favoured, why) == "jobs":
                jobs |= set(doubtful)
        kept = {}
        for row, parent in parents.items():
            while parent in jobs:
                parent = parents.get(parent, 0)
            if parent and row not in self.checklist:
                kept[row] = parent
        return kept

    def _is_empty(self, entry: Entry, children: int) -> bool:
        """A formula may have given a heading a duration of 0."""
        is_zero = not (entry.length or entry.start or entry.finish or entry.is_milestone)
        return entry.is_bare or (is_zero and children > 1 and entry.row not in self._waiting)

    def _adds_up(self, entry: Entry, jobs: Sequence[Entry]) -> bool:
        """Whether a row's dates or duration are just those of the jobs under it."""
        starts = [job.start.date() for job in jobs if job.start]
        finishes = [job.finish.date() for job in jobs if job.finish]
        if entry.start and entry.finish and starts and finishes:
            first, last = entry.start.date(), entry.finish.date()
            if len(jobs) == 1:
                return (first, last) == (starts[0], finishes[0])
            # A closing milestone may be dated the morning after.
            worked = max((job.finish.date() for job in jobs if job.finish and job.duration != 0), default=last)
            return last in (max(finishes), worked) or (min(starts) <= first and last <= max(finishes))
        if entry.duration is None:
            return entry.finish is None or (bool(finishes) and entry.finish.date() <= max(finishes))
        lengths = [job.length for job in jobs]
        return any(abs(total - entry.length) < 1e-6 for total in (sum(lengths), max(lengths)))

    def _spans(self, parents: Parents, below: Mapping[int, Sequence[Entry]]) -> dict[int, float]:
        """How long each summary would last, by the links. None does if they would form a loop."""
        levels = in_order(list(self._entries), parents)
        rows = [Job(id=str(row), duration=self._entries[row].length) for row in levels]
        links = [link for link in self._links if parents.get(int(link.successor)) != int(link.predecessor)]
        with suppress(InputError):
            project = with_outline(replace(self._settings, start=None), rows, list(levels.values()), links)
            starts, finishes, _ = network_of(project).early_times()
            places = {int(job.id): place for place, job in enumerate(project.jobs)}
            return {
                row: max(finishes[places[job.row]] for job in jobs) - min(starts[places[job.row]] for job in jobs)
                for row, jobs in below.items()
            }
        return {}
