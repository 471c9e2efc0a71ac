"""The planner's locks, and whether a plan keeps them."""

from collections.abc import Iterator, Sequence

from riskplanner.model.project.locks import locked_orders, locked_starts
from riskplanner.model.project.project import Project
from riskplanner.model.results.result import LockedStart
from riskplanner.reports import wording
from riskplanner.reports.table import Table, tabulate


def _why_late(project: Project, lock: LockedStart) -> str:
    if lock.by_links >= lock.late:
        is_past = project.status_date is not None and lock.date < project.status_date
        return "that date is before the status date" if is_past else "its links and dates allow no earlier start"
    by_links = f"its links and dates cause {wording.length(project, lock.by_links)} of that, and " * (lock.by_links > 0)
    return f"{by_links}it waits for resources, or the work before it does"


def _missed(project: Project, lock: LockedStart) -> str:
    late, date = wording.length(project, lock.late), wording.date_text(project, lock.start_date)
    return f"the plan starts it on {date}, {late} late: {_why_late(project, lock)}"


def missed_locks(project: Project, locks: Sequence[LockedStart]) -> Iterator[str]:
    for lock in (each for each in locks if each.late > 0):
        date = wording.date_text(project, lock.date)
        yield f"The start of job {lock.job} is locked to {date}, but {_missed(project, lock)}."


def locks_table(project: Project, judged: Sequence[LockedStart] = ()) -> Table:
    """First the starts, and then the orders."""
    labels, known = wording.job_labels(project), {(each.job, each.date): each for each in judged}
    rows, ids = list[tuple[str, str, str]](), []
    for job, date in locked_starts(project).items():
        lock, told = known.get((job, date)), "Not run yet"
        if lock and lock.late > 0:
            told = f"No: {_missed(project, lock)}"
        elif lock:
            told = (
                "Yes" + f", as planned; to the day in {wording.share(lock.chance)} of scenarios" * project.is_uncertain
            )
        rows.append((str(len(rows) + 1), f"Start {labels[job]} on {wording.date_text(project, date)}", told))
        ids.append(job)
    for link in locked_orders(project):
        first = f"{'Finish' if link.type[0] == 'F' else 'Start'} {labels[link.predecessor]}"
        rows.append((str(len(rows) + 1), f"{first} before {labels[link.successor]}", "Always"))
        ids.append(link.successor)
    return tabulate("Locks", ("", "Locked", "Kept"), rows, ids=ids)
