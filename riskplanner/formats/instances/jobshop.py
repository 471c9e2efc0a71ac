"""Job shops, in the layouts of the OR-Library and of Taillard.

Step k of order j becomes the job `j.k`, and each machine a resource of capacity 1.
"""

import re

from riskplanner.formats.instances.numbers import Line, Numbers, first_lines, lines_of
from riskplanner.formats.notes import Notes
from riskplanner.model.project.parts import Job, Link, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError

#: An order's steps, each a machine and a time.
Routing = list[tuple[int, float]]


def _from_counts(lines: list[Line]) -> list[Line]:
    """Without the few lines of description that may come first."""
    return next((lines[index:] for index, line in enumerate(lines[:12]) if line.is_numeric), [])


def _is_taillard(lines: list[Line]) -> bool:
    return len(lines) > 1 and lines[1].words[0].lower().startswith("times")


def recognises(text: str) -> bool:
    """Patterson files begin with two counts too, but then comes one capacity for each resource."""
    lines = _from_counts(first_lines(text, 13))
    if _is_taillard(lines):
        return True
    if len(lines) < 2 or len(lines[0].words) != 2 or "[" in text:
        return False
    return len(lines[1].words) == 2 * float(lines[0].words[1])


def read(text: str, notes: Notes) -> Project:
    header = Numbers.of_line(_from_counts(first_lines(text, 12))[0])
    orders, machines = header.whole("the number of orders", 1), header.whole("the number of machines", 1)
    limits.check("jobs", orders * machines, limits.JOBS)
    lines = _from_counts(list(lines_of(text)))
    routings, rest = (_taillard if _is_taillard(lines) else _or_library)(lines, orders, machines)
    rest = [line for line in rest if re.search(r"\w", "".join(line.words))]
    if rest and rest[0].is_numeric and len(rest[0].words) >= machines and not _is_taillard(rest):
        raise InputError(f"line {rest[0].number}: there are more orders than the {orders} announced")
    if rest:
        notes.add(f"only the first shop is read; what follows from line {rest[0].number} is left out")
    return _project(routings, machines)


def _rows(lines: list[Line], first: int, count: int) -> list[Numbers]:
    if len(lines) < first + count:
        raise InputError(f"line {lines[-1].number}: the file is cut short before all {count} orders are given")
    return [Numbers.of_line(line) for line in lines[first : first + count]]


def _routing(places: Numbers, times: Numbers, machines: int, base: int) -> Routing:
    """The file counts machines from `base`."""
    routing = []
    for step in range(1, machines + 1):
        machine = places.whole(f"the machine of step {step}", base, machines - 1 + base)
        routing.append((machine + 1 - base, times.number(f"the time of step {step}")))
    times.finish()
    places.finish()
    return routing


def _or_library(lines: list[Line], orders: int, machines: int) -> tuple[list[Routing], list[Line]]:
    """A line for each order, of machine and time by turns. Machines count from 0, in some copies from 1."""
    rows = _rows(lines, 1, orders)
    base = int(all(word.strip("0") for line in lines[1 : 1 + orders] for word in line.words[::2]))
    return [_routing(row, row, machines, base) for row in rows], lines[1 + orders :]


def _taillard(lines: list[Line], orders: int, machines: int) -> tuple[list[Routing], list[Line]]:
    """A table of times, then one of machines, which count from 1."""
    rows = zip(_rows(lines, 2, orders), _rows(lines, 3 + orders, orders), strict=True)
    return [_routing(places, times, machines, 1) for times, places in rows], lines[3 + 2 * orders :]


def _project(routings: list[Routing], machines: int) -> Project:
    jobs, links = [], []
    for order, routing in enumerate(routings, 1):
        for step, (machine, time) in enumerate(routing, 1):
            name = f"Order {order}, step {step}"
            jobs.append(Job(id=f"{order}.{step}", name=name, duration=time, demands={f"M{machine}": 1}))
            if step > 1:
                links.append(Link(predecessor=f"{order}.{step - 1}", successor=f"{order}.{step}"))
    resources = tuple(Resource(id=f"M{number}", name=f"Machine {number}") for number in range(1, machines + 1))
    return Project(resources=resources, jobs=tuple(jobs), links=tuple(links))
