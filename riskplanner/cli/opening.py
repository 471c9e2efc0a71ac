"""A file as a command has read it: its project as the flags change it, and what is said with the answer."""

import shlex
import sys
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import get_args

from msgspec.structs import replace

from riskplanner.formats.io.overwriting import UsedFile
from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.planners.source import Imported
from riskplanner.formats.projects import NATIVE
from riskplanner.model.project.edits import resource_named
from riskplanner.model.project.project import Project
from riskplanner.model.results.result import Result
from riskplanner.model.validation.errors import InputError, located
from riskplanner.model.validation.overloads import Choice, Delay, Overloads, with_capacities
from riskplanner.reports import caveats, wording

_CHOICES: dict[str, Choice] = {each: each for each in get_args(Choice)}


class Opened:
    """`capacities` are the values of --capacity, and `others` are the files that further flags name."""

    def __init__(
        self,
        file: Path,
        imported: Imported,
        capacities: Sequence[str],
        deadline: float | None,
        others: Sequence[Path] = (),
    ) -> None:
        self.file, self.imported, self.project = UsedFile(file, imported.format == NATIVE), imported, imported.project
        #: All that was read, which no output may replace.
        self.inputs = [self.file, *map(UsedFile, others)]
        self._choices: dict[str, Choice | float] = {}
        if capacities:
            usage = caveats.usage_of(imported, self.project)
            for text in sorted(
                capacities, key=lambda text: "=" in text
            ):  # one resource's choice overrules that for all
                with located(f"{file}: --capacity {text}"):
                    self._choices |= _choices(text, self.project, [each.id for each in usage.overloaded()])
                    self.project = with_capacities(imported.project, self._choices, usage.peaks)
        if deadline is not None:
            with located("--deadline"):
                self.project = replace(self.project, deadline=deadline)

    @cached_property
    def overloads(self) -> Overloads:
        return caveats.overloads_of(self.imported, self.project, self._choices)

    def overloads_under(self, result: Result) -> Overloads:
        """The result's plan may do better than the estimate, and one that ignores resources has none."""
        if not (result.project.resources and self.overloads.resources):
            return Overloads()
        if result.plan is None or result.project.resources != self.project.resources:
            return self.overloads
        last = result.last_job
        return self.overloads.at_most(Delay(max(round(last.finish - self.overloads.finish, 6), 0), last.finish_date))

    @cached_property
    def _doubts(self) -> list[str]:
        return [*caveats.guesses(self.imported), *caveats.of_progress(self.project), *caveats.of_history(self.project)]

    def warnings(self, overloads: Overloads) -> list[str]:
        return [*self._doubts, *caveats.of_overloads(self.project, overloads)]

    def point_to_check(self) -> None:
        notes, differences = len(self.imported.notes), len(self.imported.differences)
        if notes or differences:
            print(
                f"riskplanner: {self.file.path}: the import has {wording.counted(notes, 'note')} and "
                f"{wording.counted(differences, 'job')} with other dates than the file's; "
                "`riskplanner check` lists them",
                file=sys.stderr,
            )


def _choices(text: str, project: Project, overloaded: Sequence[str]) -> dict[str, Choice | float]:
    name, equals, value = (part.strip() for part in text.rpartition("="))
    choice = _CHOICES.get(value.casefold())
    if not choice and not (equals and value[:1] in "0123456789.-" and value):
        raise InputError("write keep, peak or unlimited; or for one resource NAME=one of those, or NAME=UNITS")
    if choice and not equals:
        return dict.fromkeys(overloaded, choice)
    resource = resource_named(project.resources, name)
    if resource is None:
        known = caveats.few_of([each.label for each in project.resources]) or "none"
        raise InputError(f"there is no resource '{name}'; the project has {known}")
    return {resource.id: choice or notation.parse_amount(value, "the capacity")}


def offer(overloads: Overloads) -> list[str]:
    """What can be done about them, if there are any."""
    return [
        "--capacity peak raises these capacities to what the file's dates need, --capacity unlimited lifts them, and "
        f"--capacity keep confirms them. For one resource: --capacity {shlex.quote(f'{each.resource.id}=unlimited')}"
        for each in overloads.resources[:1]
    ]
