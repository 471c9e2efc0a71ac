"""Patterson's format, NAME.rcp: counts, capacities, then each job's duration, demands and successors."""

from riskplanner.formats.instances.numbers import Numbers, lines_of, numbered_job, numbered_resources
from riskplanner.formats.notes import Notes
from riskplanner.model.parts import Link
from riskplanner.model.project import Project


def recognises(text: str) -> bool:
    lines = lines_of(text)
    return bool(lines) and len(lines[0].words) == 2 and lines[0].is_numeric


def read(text: str, _notes: Notes) -> Project:
    numbers = Numbers(lines_of(text))  # a job's successors may run on over several lines
    count, resource_count = numbers.whole("the number of jobs", 1), numbers.whole("the number of resources")
    resources = numbered_resources(numbers, resource_count)
    jobs, links = [], []
    for number in range(1, count + 1):
        jobs.append(numbered_job(numbers, number, resource_count))
        for _ in range(numbers.whole(f"the number of successors of job {number}")):
            successor = numbers.whole(f"a successor of job {number}", 1, count)
            links.append(Link(predecessor=str(number), successor=str(successor)))
    numbers.finish()
    return Project(resources=resources, jobs=tuple(jobs), links=tuple(links))
