"""What must be said with an answer: an import's guesses, progress that cannot be true, and overloaded resources."""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from riskplanner.formats.planners.source import Imported
from riskplanner.model.project import edits
from riskplanner.model.project.parts import Resource
from riskplanner.model.project.project import Project
from riskplanner.model.validation.health import Caution, cautions
from riskplanner.model.validation.overloads import Overload, Overloads, Usage
from riskplanner.model.validation.progress_checks import Doubt, Fault, doubts, last_actual
from riskplanner.reports import overrun_texts, wording

FEW = 3
FAULTS: dict[Fault, str] = {
    "actual_start": "Actual start after the status date",
    "actual_finish": "Actual finish after the status date",
    "resume": "Work resumes after the status date",
    "done": "100 % done, but no actual finish",
    "no_status": "Work left in the past, for want of a status date",
}


def few_of(names: Sequence[str], separator: str = ", ") -> str:
    shown = names if len(names) <= FEW + 1 else names[:FEW]
    more = f" and {len(names) - FEW:,} more" * (len(shown) < len(names))
    return separator.join(wording.shortened(name, 70) for name in shown) + more


def guesses(imported: Imported) -> list[str]:
    """The import's notes that change the answer, each with a few of its subjects."""
    return [
        wording.sentence(note.text + f": {few_of(note.subjects, '; ')}" * bool(note.subjects))
        for note in imported.notes
        if note.decisive
    ]


def _effect(project: Project, doubt: Doubt) -> str:
    if doubt.fault == "no_status":
        moment, job = last_actual(project)
        return (
            f"Job {job} has an actual date of {wording.date_text(project, moment)}, yet the forecast has these jobs "
            "finish before then. Set a status date, or correct that date."
        )
    if doubt.fault == "done":
        return "The forecast counts no more work for such a job. Give it a finish, or lower its % done."
    assert project.status_date is not None
    moves = f"delays the planned finish by {wording.length(project, doubt.delay)}"
    return (
        f"The status date is {wording.date_text(project, project.status_date)}. The forecast takes the later date "
        f"as it stands, which {moves if doubt.delay else 'does not move the planned finish'}."
    )


def progress_cautions(project: Project) -> list[Caution]:
    return [Caution(FAULTS[doubt.fault], _effect(project, doubt), doubt.ids) for doubt in doubts(project)]


def all_cautions(project: Project) -> list[Caution]:
    return progress_cautions(project) + cautions(project)


def of_progress(project: Project) -> list[str]:
    return [
        f"{title}: job{'s' * (len(ids) > 1)} {few_of(ids)}. {effect}"
        for title, effect, ids in progress_cautions(project)
    ]


def of_history(project: Project) -> list[str]:
    return [text] if (text := overrun_texts.doubt(project.overrun)) else []


def usage_of(imported: Imported, project: Project) -> Usage:
    """On the file's own dates, against the capacities that `project` has now."""
    now = {each.id: each for each in project.resources}
    gone = {each.id for each in imported.project.resources} - now.keys()
    subject = edits.remove_resources(imported.project, gone) if gone else imported.project
    resources = tuple(now[each.id] for each in subject.resources)
    subject = subject if resources == subject.resources else replace(subject, resources=resources)
    return Usage(subject, {each.job: each.stated for each in imported.differences})


def states_usage(imported: Imported) -> bool:
    """Only a file with dates of its own can break its limits. In any other, they are what is to be solved."""
    return bool(imported.compared and imported.project.resources)


def overloads_of(imported: Imported, project: Project, kept: Collection[str] = ()) -> Overloads:
    """Apart from the resources whose capacity the planner has `kept`, or has changed in `project`."""
    if not states_usage(imported):
        return Overloads()
    as_read = {each.id: each.capacity for each in imported.project.resources}
    changed = {each.id for each in project.resources if each.capacity != as_read.get(each.id)}
    return usage_of(imported, project).overloads(changed | set(kept))


def _about(project: Project, length: float) -> str:
    return f"about {wording.length(project, round(length, 0 if length >= 10 else 1) or length)}"


def delay_text(project: Project, overload: Overload) -> str:
    if overload.delay is None:
        return "not worked out"
    return _about(project, overload.delay.length) if overload.delay.length else "none"


def _names(resources: Sequence[Resource]) -> str:
    return few_of([f"'{wording.shortened(each.label, 60)}'" for each in resources])


def overload_headline(project: Project, overloads: Overloads) -> str:
    names, delay = _names([each.resource for each in overloads.resources]), overloads.delay
    first, last = (
        wording.when(project, overloads.finish + extra, date) for extra, date in ((0, overloads.finish_date), delay)
    )
    return f"The file's own dates overload {names}. The forecast keeps within capacities, which " + (
        f"delays the planned finish by {_about(project, delay.length)}, from {first} to {last}."
        if delay.length
        else "does not delay the planned finish, but may lower the odds."
    )


def _overload_text(project: Project, overload: Overload) -> str:
    return (
        f"{_names([overload.resource])} has a capacity of {overload.resource.capacity:,g}, and the file's dates need "
        f"{overload.peak:,g}. Were it the only limit, the delay would be {delay_text(project, overload)}."
    )


def of_overloads(project: Project, overloads: Overloads, most: int | None = FEW) -> list[str]:
    """A headline, and a sentence for each of the `most` resources that delay most. With None, all are listed."""
    if not overloads.resources:
        return []
    delaying = [each for each in overloads.resources if each.delay and each.delay.length]
    texts = [overload_headline(project, overloads), *(_overload_text(project, each) for each in delaying[:most])]
    for title, others in (
        ("No delay by itself", [each for each in overloads.resources if each.delay and not each.delay.length]),
        ("Less overloaded, with no delay worked out", [each for each in overloads.resources if not each.delay]),
    ):
        needs = [f"'{each.resource.label}' needs {each.peak:,g} of {each.resource.capacity:,g}" for each in others]
        if needs and (most is None or (most and not delaying)):
            texts.append(f"{title}: {few_of(needs, '; ') if most else '; '.join(needs)}.")
    return texts


def of_all(imported: Imported | None, project: Project, kept: Collection[str]) -> list[str]:
    """With no `imported`, the project is from a file of our own, or from none."""
    if imported is None:
        return [*of_progress(project), *of_history(project)]
    overloads = of_overloads(project, overloads_of(imported, project, kept))
    return [*guesses(imported), *of_progress(project), *of_history(project), *overloads]


def on_loading(imported: Imported) -> list[str]:
    """Without the overloads' delays, which a script should not have to wait for."""
    project = imported.project
    told = [*map(wording.without_flags, guesses(imported)), *of_progress(project)]
    if states_usage(imported) and (overloaded := usage_of(imported, project).overloaded()):
        told.append(
            f"The file's own dates overload {_names(overloaded)}. A forecast keeps within capacities, and so may be "
            "much later than the file; `riskplanner check` says by how much."
        )
    return told
