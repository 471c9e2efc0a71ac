"""Patterson's format, NAME.rcp: counts, capacities, then each job's duration, demands and successors."""

from riskplanner.formats.instances.numbers import Numbers, first_lines, lines_of, read_job, read_links, read_resources
from riskplanner.formats.notes import Notes
from riskplanner.model.project.parts import Link
from riskplanner.model.project.project import Project
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError


def recognises(text: str) -> bool:
    lines = first_lines(text, 1)
    return bool(lines) and len(lines[0].words) == 2 and lines[0].is_numeric


def read(text: str, _notes: Notes) -> Project:
    numbers = Numbers(lines_of(text))  # a job's successors may run on over several lines
    count, resource_count = numbers.whole("the number of jobs", 1), numbers.whole("the number of resources")
    limits.check("jobs", count, limits.JOBS)
    _check_links(text, count, resource_count)
    resources = read_resources(numbers, resource_count)
    jobs, links = [], list[Link]()
    for number in range(1, count + 1):
        jobs.append(read_job(numbers, number, resource_count))
        links += read_links(numbers, number, count)
    numbers.finish()
    return Project(resources=resources, jobs=tuple(jobs), links=tuple(links))


def _check_links(text: str, count: int, resources: int) -> None:
    """Before any is made. Other faults are for the reading itself."""
    numbers, links = Numbers(lines_of(text)), 0
    numbers.skip(2 + resources)
    for _ in range(count if len(text) > 2 * limits.LINKS else 0):
        numbers.skip(1 + resources)
        try:
            successors = numbers.whole("the number of successors", 0, count)
        except InputError:
            return
        links += successors
        limits.check("links", links, limits.LINKS)
        numbers.skip(successors)
