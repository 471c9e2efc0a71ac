"""PSPLIB's single-mode files, NAME.sm. Their due date only repeats the critical path, and is no deadline."""

import re
from itertools import islice

from riskplanner.formats.instances import numbers
from riskplanner.formats.instances.numbers import Line, Numbers, first_lines, lines_of
from riskplanner.formats.notes import Notes
from riskplanner.model.project.project import Project
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError


def recognises(text: str) -> bool:
    return bool(re.search(r"supersource|PRECEDENCE\s+RELATIONS|with\s+basedata", text[:5000], re.IGNORECASE))


def read(text: str, _notes: Notes) -> Project:
    count = _header(first_lines(text, 1000), "jobs")
    limits.check("jobs", count, limits.JOBS)
    numbered = (line for line in lines_of(text) if line.words[0].isdigit())
    numbers.check_links(islice(numbered, 1, 1 + count), words_each=1)
    lines = list(lines_of(text))
    renewable = _header(lines, "-renewable")
    if _header(lines, "-nonrenewable") or _header(lines, "-doubly"):
        raise InputError("the file has non-renewable resources, and only renewable ones can be read")

    ids, lines_of_links = range(1, count + 1), _table(lines, "PRECEDENCE RELATIONS")
    rows = numbers.job_rows(lines_of_links, 0, ids, "precedence relations")
    links = [link for number, row in rows for link in numbers.read_links(row, number, count)]
    Numbers(lines_of_links[count:]).finish()

    lines_of_jobs = _table(lines, "REQUESTS/DURATIONS")
    rows = numbers.job_rows(lines_of_jobs, 0, ids, "durations")
    jobs = [numbers.read_job(row, number, renewable) for number, row in rows]
    Numbers(lines_of_jobs[count:]).finish()

    capacities = Numbers(_table(lines, "RESOURCEAVAILABILITIES"))
    resources = numbers.read_resources(capacities, renewable)
    capacities.finish()
    return Project(resources=resources, jobs=tuple(jobs), links=tuple(links))


def _find(lines: list[Line], title: str) -> int:
    wanted = title.replace(" ", "").lower()
    for index, line in enumerate(lines):
        if "".join(line.words).lower().startswith(wanted):
            return index
    raise InputError(f"line {lines[-1].number}: the file is cut short, or lacks its part '{title.lstrip('-')}'")


def _header(lines: list[Line], title: str) -> int:
    line = lines[_find(lines, title)]
    value = Line(line.number, " ".join(line.words).partition(":")[2].split())
    if not value.words:
        raise InputError(f"line {line.number}: the line is cut short before its number")
    return Numbers.of_line(value).whole(f"the number after '{title.lstrip('-')}'")


def _table(lines: list[Line], title: str) -> list[Line]:
    """The rows of numbers between a title and the next rule of stars."""
    rows = []
    for line in lines[_find(lines, title) + 1 :]:
        if line.words[0].startswith("*"):
            break
        if line.words[0][0].isdigit():
            rows.append(line)
    return rows
