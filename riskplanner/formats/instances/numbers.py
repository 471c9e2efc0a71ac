"""What the benchmark formats share: lines of numbers, read with errors that name the line."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from riskplanner.model.project.parts import Job, Link, Resource
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError, check_number, located

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


class Line(NamedTuple):
    number: int
    words: list[str]

    @property
    def is_numeric(self) -> bool:
        return all(_NUMBER.fullmatch(word) for word in self.words)


def lines_of(text: str) -> Iterator[Line]:
    """Without empty lines and # comments. Square brackets count as spaces."""
    for number, row in enumerate(re.finditer(r"^.*", text, re.MULTILINE), 1):
        if words := row[0].partition("#")[0].replace("[", " ").replace("]", " ").split():
            yield Line(number, words)


def first_lines(text: str, count: int) -> list[Line]:
    return list(islice(lines_of(text), count))


def check_links(rows: Iterable[Line], words_each: int) -> None:
    """Before any is made. A row has a job, its modes and the number of its successors, and then those."""
    count = 0
    for row in rows:
        count += max(len(row.words) - 3, 0) // words_each
        limits.check("links", count, limits.LINKS)


class Numbers:
    """The words of some lines, one after another. Each is asked for by what it should be."""

    def __init__(self, lines: Iterable[Line], *, ended: str = "the file is cut short") -> None:
        self._words = ((line.number, word) for line in lines for word in line.words)
        self._ended = ended
        self._line: int | None = None

    @staticmethod
    def of_line(line: Line) -> "Numbers":
        return Numbers([line], ended="the line is cut short")

    @property
    def place(self) -> str:
        """The line of the word read last."""
        return "the end" if self._line is None else f"line {self._line}"

    def number(self, what: str, *, negative: bool = False) -> float:
        if (found := next(self._words, None)) is None:
            raise InputError(f"{self.place}: {self._ended} before {what}")
        self._line, word = found
        with located(self.place):
            if not _NUMBER.fullmatch(word):
                raise InputError(f"{what} is {word[:30]!r}, not a number")
            check_number(what, float(word), negative=negative)
        return float(word)

    def whole(self, what: str, least: int = 0, most: int | None = None) -> int:
        value = self.number(what)
        if not value.is_integer() or value < least or (most is not None and value > most):
            allowed = f"from {least}" if most is None else f"from {least} to {most}"
            wanted = str(least) if least == most else f"a whole number {allowed}"
            raise InputError(f"{self.place}: {what} is {value:g}, but must be {wanted}")
        return int(value)

    def skip(self, count: int) -> None:
        next(islice(self._words, count, count), None)

    def finish(self) -> None:
        for line, word in self._words:
            raise InputError(f"line {line}: {word[:30]!r} is more than the counts before it announce")


def read_resources(numbers: Numbers, count: int) -> tuple[Resource, ...]:
    return tuple(
        Resource(id=f"R{number}", capacity=numbers.number(f"the capacity of resource {number}"))
        for number in range(1, count + 1)
    )


def read_job(numbers: Numbers, number: int, resources: int) -> Job:
    """A duration, then a demand for each resource."""
    duration = numbers.number(f"the duration of job {number}")
    amounts = {f"R{each}": numbers.number(f"demand {each} of job {number}") for each in range(1, resources + 1)}
    return Job(id=str(number), duration=duration, demands={name: units for name, units in amounts.items() if units})


def read_links(numbers: Numbers, number: int, jobs: int) -> Iterator[Link]:
    """The number of a job's successors, then each of them."""
    for _ in range(numbers.whole(f"the number of successors of job {number}")):
        yield Link(predecessor=str(number), successor=str(numbers.whole(f"a successor of job {number}", 1, jobs)))


def job_rows(lines: Sequence[Line], first: int, jobs: range, table: str) -> Iterator[tuple[int, Numbers]]:
    """From the `first` line on, each job and what follows its number and its single mode, all of which must be read."""
    for index, number in enumerate(jobs, first):
        if index >= len(lines):
            place = f"line {lines[-1].number}: " if lines else ""
            raise InputError(f"{place}the file is cut short before job {number} of the {table}")
        row = Numbers.of_line(lines[index])
        row.whole("the job number", number, number)
        if row.whole(f"the mode of job {number}") != 1:
            raise InputError(f"{row.place}: job {number} has several modes, and only single-mode projects can be read")
        yield number, row
        row.finish()
