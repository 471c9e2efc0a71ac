"""ProGen/max files, NAME.sch: projects with minimum and maximum start-to-start lags."""

from itertools import islice

from riskplanner.formats.instances import numbers
from riskplanner.formats.instances.numbers import Numbers, first_lines, lines_of
from riskplanner.formats.notes import Notes
from riskplanner.model.project.parts import Link
from riskplanner.model.project.project import Project
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError

Lags = dict[tuple[int, int], float]


def recognises(text: str) -> bool:
    lines = first_lines(text, 2)
    counts = len(lines[0].words) if len(lines) > 1 and lines[0].is_numeric else 0
    return counts == 4 or (counts == 2 and "[" in text)


def read(text: str, _notes: Notes) -> Project:
    header = Numbers.of_line(first_lines(text, 1)[0])
    count = header.whole("the number of jobs") + 2  # with a start and an end milestone
    resource_count = header.whole("the number of resources")
    limits.check("jobs", count, limits.JOBS)
    numbers.check_links(islice(lines_of(text), 1, 1 + count), words_each=2)
    lines = list(lines_of(text))
    if any(float(word) for word in lines[0].words[2:]):
        raise InputError(f"{header.place}: the file has non-renewable resources, and only renewable ones can be read")

    lags: Lags = {}
    for number, row in numbers.job_rows(lines, 1, range(count), "lags"):
        successors = [
            row.whole(f"a successor of job {number}", 0, count - 1)
            for _ in range(row.whole(f"the number of successors of job {number}"))
        ]
        for successor in successors:
            lag = row.number(f"the lag from job {number} to job {successor}", negative=True)
            lags[number, successor] = max(lag, lags.get((number, successor), lag))

    rows = numbers.job_rows(lines, 1 + count, range(count), "durations")
    jobs = [numbers.read_job(row, number, resource_count) for number, row in rows]
    if resource_count and len(lines) == 1 + 2 * count:
        raise InputError(f"line {lines[-1].number}: the file is cut short before the capacities")
    capacities = Numbers(lines[1 + 2 * count :])
    resources = numbers.read_resources(capacities, resource_count)
    capacities.finish()
    return Project(resources=resources, jobs=tuple(jobs), links=_links(lags))


def _links(lags: Lags) -> tuple[Link, ...]:
    """A negative lag is a maximum lag the other way, and so is a lag of 0 that would close a loop."""
    import networkx as nx  # slow to import, and no other format needs it

    ordering = nx.DiGraph([pair for pair, lag in lags.items() if lag > 0])
    for (tail, head), lag in lags.items():
        if lag == 0 and not (tail in ordering and head in ordering and nx.has_path(ordering, head, tail)):
            ordering.add_edge(tail, head)
    least = {pair: lag for pair, lag in lags.items() if ordering.has_edge(*pair)}
    most = {(head, tail): abs(lag) for (tail, head), lag in lags.items() if (tail, head) not in least}
    links = []
    for pair in sorted(least.keys() | most.keys()):
        bounds = [(least.get(pair), most.get(pair))]
        if pair in least and pair in most and least[pair] > most[pair]:  # infeasible, which is for a solver to say
            bounds = [(least[pair], None), (None, most[pair])]
        links += [
            Link(predecessor=str(pair[0]), successor=str(pair[1]), type="SS", lag=low, max_lag=high)
            for low, high in bounds
        ]
    return tuple(links)
