"""Which column holds what, by its header and its cells together.

Columns of links, and the one whose keys they name, are found in `link_columns` and `naming`;
those of the durations in `length_columns`.
"""

import re
from collections.abc import Callable, Iterable
from itertools import combinations, islice

from riskplanner.formats.notation import dates as date_notation
from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.task_lists import conventions, vocabulary
from riskplanner.formats.task_lists.columns import AMBIGUOUS, FIELDS, LIKELY, SURE, field_of
from riskplanner.formats.task_lists.doubts import Questions
from riskplanner.formats.task_lists.layout import Layout
from riskplanner.formats.task_lists.profiles import Column, outside_grids, profiles
from riskplanner.model.validation.errors import InputError

#: The fields that may have several columns.
SEVERAL = ("predecessors", "successors")
DATES = ("start", "finish", "actual_start", "actual_finish", "constraint_date")


def _has_progress(column: Column) -> bool:
    known = column.share(lambda text: re.fullmatch(r"[\d.,]+ ?%?", text) or vocabulary.share_done(text) is not None)
    return known > 0.5 or (known > 0 and column.has_words)


def _is_constraint(text: str) -> bool:
    return bool(date_notation.constraint_type(text) or re.search(r"(?i)possible|\d[-/.]\d+[-/.]\d|20\d\d$", text))


def _names_link_types(column: Column) -> bool:
    """Those of other languages count only under a header that says so: EA is also a unit of quantity."""

    def is_type(text: str) -> bool:
        first = re.split("[,;]", text)[0]
        return bool(vocabulary.link_type(first)) or (column.hint.field == "link_type" and notation.is_link_type(first))

    return column.share(is_type) > 0.5


def _has_link_types(column: Column) -> bool:
    return column.hint.field in ("", "links") and _names_link_types(column)


def _has_kinds(column: Column) -> bool:
    """Of rows, such as Task and Milestone."""
    is_apt = not column.hint.field or "type" in column.header.casefold()
    return is_apt and column.share(lambda text: len(text.split()) < 3 and vocabulary.is_milestone(text)) > 0


# What the cells of each field look like, and whether a header that is sure of it holds even if they do not.
_LOOKS: dict[str, tuple[Callable[[Column], bool], bool]] = {
    **dict.fromkeys(DATES, (lambda column: column.has_dates, True)),
    "level": (lambda column: column.share(lambda text: re.fullmatch(r"\d+([.,]0+)?", text)) == 1, True),
    "wbs": (lambda column: column.has_codes, True),
    "parent": (lambda column: not column.has_flags or column.has_numbers, False),
    "unit": (lambda column: column.unit_share > 0.5, True),
    "link_type": (_names_link_types, False),
    "lag": (lambda column: column.share(lambda text: re.match(r"[-+−]? ?\d", text)) > 0.5, True),
    "done": (_has_progress, False),
    "active": (lambda column: column.has_flags, False),
    "milestone": (lambda column: column.has_flags, False),
    "resources": (lambda column: column.has_words or not column.cells, False),
    "constraint": (lambda column: column.share(_is_constraint) > 0, False),
    **dict.fromkeys(("calendar", "extras"), (lambda _: False, True)),
}


class Roles:
    """`columns` are by field. What the planner has chosen comes first.

    Each step of the reading puts its doubts to `questions`. A list that `is_own` was written by riskplanner, and
    its headers are taken at their word.
    """

    def __init__(self, layout: Layout, questions: Questions) -> None:
        self.layout, self.questions = layout, questions
        self.every = profiles(layout)
        self.chosen = questions.options.columns
        self.columns = {field: self._find(field, name) for field, name in self.chosen.items() if name}
        self.is_own = any(column.hint.field == "extras" for column in self.every)
        self._usable = outside_grids(self.every)

    def _find(self, field: str, name: str) -> list[Column]:
        if field not in FIELDS:
            raise InputError(f"'{field}' is not one of the fields {', '.join(FIELDS)}")
        for column in self.every:
            if column.header.casefold() == name.strip().casefold():
                return [column]
        numbers = name.split(",") if field in SEVERAL else [name]
        if all(number.isdecimal() and 1 <= int(number) <= len(self.every) for number in numbers):
            return [self.every[int(number) - 1] for number in numbers]
        raise InputError(f"there is no column '{name}' (there are: {', '.join(filter(None, self.layout.headers))})")

    def __getitem__(self, field: str) -> Column | None:
        return next(iter(self.columns.get(field, ())), None)

    def columns_of(self, *fields: str) -> list[Column]:
        return [column for field in fields for column in self.columns.get(field, ())]

    def values(self, field: str) -> dict[int, str]:
        column = self[field]
        return column.values if column else {}

    def is_open(self, field: str) -> bool:
        return not (self.is_own or field in self.chosen or field in self.columns)

    def give(self, field: str, column: Column | None) -> None:
        if column is not None:
            self.columns.setdefault(field, []).append(column)

    def set_aside(self, columns: list[Column]) -> None:
        self._usable = [column for column in self._usable if column not in columns]

    def free(self) -> list[Column]:
        taken = {column.index for columns in self.columns.values() for column in columns}
        return [column for column in self._usable if column.index not in taken]

    def hinted(self, *fields: str) -> list[Column]:
        """The free columns whose headers suggest one of these, the surest first."""
        return sorted((each for each in self.free() if each.hint.field in fields), key=lambda each: -each.hint.strength)

    def periods(self, field: str) -> Column | None:
        """A column of starts or finishes that are counted in days or weeks, where the list has no dates."""
        hinted = self.hinted(field) if self.is_open(field) else []
        return next((column for column in hinted if column.has_numbers and column.has_lengths), None)

    def ask(self, field: str, columns: Iterable[Column]) -> Column:
        """Which of several columns has a field."""
        choices = {
            each.choice(field, f"column {each.index + 1}" + f", '{each.header}'" * bool(each.header)): each
            for each in columns
        }
        return choices[self.questions.settle(f"the {FIELDS[field][0].lower()}", list(choices))]

    def missing(self, field: str) -> InputError:
        listed = ", ".join(f"'{header[:30]}'" for header in self.layout.headers[:20] if header)
        return InputError(
            f"none of the columns {listed + ' ' if listed else ''}is recognised as the {field}; "
            f"say which it is (--column {field}=HEADER)"
        )

    def assign(self) -> None:
        if self.is_own:
            self._assign_own()
        for field, (looks_right, is_binding) in _LOOKS.items():
            if self.is_open(field):
                hinted = self.hinted(field)
                sure = (each for each in hinted if is_binding and each.hint.strength >= SURE)
                # Numbers under a start's header count periods, and are no dates.
                bound = next((each for each in sure if not (field in DATES and each.has_numbers)), None)
                self.give(field, next(filter(looks_right, hinted), bound))
        for field, is_it in (("unit", self._has_units), ("link_type", _has_link_types), ("milestone", _has_kinds)):
            if self.is_open(field):  # these need no header to be recognised
                self.give(field, next(filter(is_it, self.free()), None))
        self._assign_unheaded_dates()
        if self.is_open("name"):
            self.give("name", self._names())
        if self.is_open("id"):
            self.give("id", self._ids())
        if not (self["name"] or self["id"]):
            raise self.missing("name")

    def _assign_own(self) -> None:
        is_schedule = any(column.header.casefold() == "criticality" for column in self.every)
        for column in sorted(self.free(), key=lambda each: (each.header != "estimate", -each.hint.strength)):
            field = "id" if column.header == "job" else field_of(column.header)
            # A schedule's dates are those of a plan, not of the project.
            if field in FIELDS and field not in (*self.chosen, *self.columns, *("start", "finish") * is_schedule):
                self.give(field, column)

    def _has_units(self, column: Column) -> bool:
        """Single letters may also be the keys of rows, or stand for High and Medium."""
        is_beside = column.index > 0 and self.every[column.index - 1].hint.field == "duration"
        if (column.hint.field and not is_beside) or column.unit_share < 0.9:
            return False
        texts = set(column.values.values())
        if any(len(text) > 1 or not text.isascii() for text in texts):
            return True
        are_keys = any(texts <= set(each.texts.values()) for each in self.hinted("id", "name") if each is not column)
        return is_beside and column.hint.field in ("", "duration") and not (are_keys or texts == {"H", "M"})

    def unplaced_dates(self) -> list[Column]:
        """The free columns of dates whose headers do not say of what."""
        vague = ("", "links", "optimistic")  # `To` and `A` also head estimates
        return [column for column in self.free() if column.hint.field in vague and column.has_dates]

    def _assign_unheaded_dates(self) -> None:
        dated = self.unplaced_dates()
        start, finish = self["start"], self["finish"]
        if start and self.is_open("finish"):
            pairs = [(start, each) for each in dated]
        elif finish and self.is_open("start"):
            pairs = [(each, finish) for each in dated]
        else:
            pairs = list(combinations(dated[:6], 2)) if self.is_open("start") and self.is_open("finish") else []
        for first, last in pairs:
            both = [(text, last.values[row]) for row, text in islice(first.values.items(), 200) if row in last.values]
            if both and conventions.are_in_order(both):
                self.columns |= {"start": [first], "finish": [last]}
                self.questions.notes.add(
                    f"the columns '{first.label}' and '{last.label}' are read as the start and the finish",
                    decisive=True,
                )
                break

    def _names(self) -> Column | None:
        """Beside a column of names, one headed Task or Activity may have their codes."""
        most = max((len(column.texts) for column in self.free() if column.has_words), default=0)
        hinted = [each for each in self.hinted("name") if each.has_words or each.hint.strength >= SURE]
        vague = ("", "group", "milestone", "active")
        unknown = [each for each in self.free() if each.hint.field in vague and each.has_words]

        def merit(column: Column) -> tuple[bool, bool, float]:
            is_full = 3 * len(column.texts) >= most and bool(column.texts)
            is_varied = column.variety > 0.5 and not column.has_codes
            # An unknown header is more likely that of the names if it is further left.
            return (
                is_full,
                is_varied or len(column.texts) < 2,
                column.hint.strength + column.hint.field.count("name") or -column.index,
            )

        best = max(hinted, key=merit, default=None)
        if best and best.hint.strength >= SURE and best.texts and len(hinted) == 1:
            described = [
                each for each in unknown if best.has_codes and each.index == best.index + 1 and all(merit(each)[:2])
            ]
            return described[0] if described and described[0].variety == 1 else best
        return max(hinted + unknown, key=merit, default=None)

    def _ids(self) -> Column | None:
        """Until links say otherwise."""
        name = self["name"]
        for column in self.hinted("id") + [each for each in self.hinted("name") if each.has_codes]:
            is_sure = column.hint.field == "id" and column.hint.strength >= SURE
            is_full = 2 * len(column.texts) >= len(name.texts if name else ())
            is_key = column.variety == 1 and (column.has_codes or column.hint.strength >= LIKELY or not name)
            if column.texts and (is_sure or (is_key and is_full and column.hint.strength >= AMBIGUOUS)):
                return column
        return None
