"""The ranges that a forecast assumes for the durations, as shares of the planned ones."""

from statistics import median

from riskplanner.model.project.parts import Job
from riskplanner.model.project.project import Project
from riskplanner.model.uncertainty.distributions import Duration, Trigen, kind_of, planned, span_of
from riskplanner.model.uncertainty.range_classes import RangeClass, class_of
from riskplanner.model.uncertainty.ranges import rule_of
from riskplanner.reports import wording
from riskplanner.reports.caveats import FEW, few_of
from riskplanner.reports.table import Figure, Table, tabulate

_MOST_ROWS = 12
_FIXED = ("None: exactly as planned", "")


def _percent(share: float) -> str:
    return f"{round(100 * share):+,} %".replace("-", "−").replace("+0 ", "0 ")


def _ends(duration: Duration) -> tuple[float, float] | None:
    """Against the planned duration, if it has both."""
    low, high = (duration.p10, duration.p90) if isinstance(duration, Trigen) else span_of(duration)
    usual = planned(duration)
    return (low / usual - 1, high / usual - 1) if usual and high < float("inf") else None


def _described(duration: Duration) -> tuple[str, str]:
    """Its range and its shape."""
    (low, high), kind = span_of(duration), kind_of(duration)
    shape = {"pert": "PERT", "trigen": "triangular, from P10 to P90"}.get(kind, kind)
    if low == high:
        return _FIXED
    if ends := _ends(duration):
        return " to ".join(map(_percent, ends)), shape
    if not planned(duration):
        return "Planned to take no time", shape
    spread = getattr(duration, "sd", planned(duration)) / planned(duration)  # an exponential's is its mean
    return f"Standard deviation {100 * spread:.0f} %", shape


def _of_class(named: RangeClass) -> tuple[str, str]:
    span, shape = _described(rule_of(named)(1))
    return f"“{named.name}”, {span}", shape


def _groups(project: Project) -> list[tuple[tuple[str, str], list[Job]]]:
    """Of the jobs with work left, the largest first, but classes before other ranges."""
    groups: dict[tuple[str, str], list[Job]] = {}
    of_class = {each: _of_class(each) for each in project.range_classes}
    for job in project.jobs:
        if job.takes_time:
            named = class_of(job.duration, project.range_classes)
            groups.setdefault(of_class[named] if named else _described(job.duration), []).append(job)
    first = {_FIXED: 0} | dict.fromkeys(of_class.values(), 1)
    return sorted(groups.items(), key=lambda group: (first.get(group[0], 2), -len(group[1])))


def _typically(jobs: list[Job]) -> str:
    ends = [each for job in jobs if (each := _ends(job.duration))]
    return " to ".join(_percent(median(side)) for side in zip(*ends, strict=True))


def ranges_table(project: Project) -> Table:
    groups = _groups(project)
    if len(groups) > _MOST_ROWS:
        rest = [job for _, jobs in groups[_MOST_ROWS - 1 :] for job in jobs]
        typical = _typically(rest)
        groups[_MOST_ROWS - 1 :] = [(("Others" + f", typically {typical}" * bool(typical), ""), rest)]
    rows: list[list[str | Figure]] = [
        [
            *described,
            Figure(f"{len(jobs):,}", len(jobs)),
            "All with work left" if len(groups) == 1 else few_of([f"{job.id} {job.name}" for job in jobs], "; "),
        ]
        for described, jobs in groups
    ]
    hint = "How much shorter or longer than planned each job may take."
    return tabulate("Ranges that were assumed", ["Range", "Shape", "Jobs", "Which"], rows, hint).trimmed()


def ranges_sentence(project: Project) -> str:
    groups = dict(_groups(project))
    fixed, ranged = groups.pop(_FIXED, []), [job for jobs in groups.values() for job in jobs]
    if not ranged:
        return "No job has a range: each takes exactly its planned duration."
    count = f"{wording.counted(len(ranged), 'job')} may take more or less than planned"
    if len(groups) == 1:
        ((span, shape),) = groups
        count += f": {span[0].lower()}{span[1:]} ({shape})"
    elif len(groups) <= FEW and groups.keys() <= set(map(_of_class, project.range_classes)):
        count += ": " + "; ".join(f"{len(jobs):,} {span}" for (span, _), jobs in groups.items())
    elif typical := _typically(ranged):
        count += f", typically {typical}"
    return count + f"; {len(fixed):,} cannot" * bool(fixed) + "."
