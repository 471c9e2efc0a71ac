"""Cells that name other rows, in the ways that people and tools write them."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.task_lists import vocabulary
from riskplanner.model.project.parts import Link, LinkType
from riskplanner.model.time.dates import Units
from riskplanner.model.validation.errors import InputError

_TYPES = "FS|SS|FF|SF"
_RANGE = re.compile(r"(.+?) ?(?:[-–—~]|\.\.+| to | bis | through ) ?(.+)")
_JOINED = re.compile(r"\s*(?:[&+/|、]|\s(?:and|und|et|y|e|и)\s)\s*")
_NO_JOB = ("0", "start", "begin", "nothing", "no", "x")


def is_plain(link: Link) -> bool:
    return link.type == "FS" and link.lag == 0 and link.max_lag is None


def plain_key(text: str) -> str:
    """A number as it was, before a spreadsheet gave it an exponent or an input method wide digits."""
    if text.isascii() and "+" not in text:
        return text
    narrow = unicodedata.normalize("NFKC", text)
    if re.fullmatch(r"\d(\.\d+)?E\+0\d", narrow):
        return notation.number_text(float(narrow))
    return narrow if narrow.replace(".", "").isdecimal() else text


def ungrouped(text: str) -> str:
    """A whole number without the signs that a spreadsheet puts between thousands. Any other text stays."""
    return re.sub(r"\D", "", text) if re.fullmatch(r"[1-9]\d{0,2}([.,' ]\d{3})+", text) else text


def undecorated(text: str) -> str:
    """Without the address that Notion puts after a name, or all but the number of `Task #12: Dig`."""
    numbered = re.fullmatch(r"(?:[^\W\d]+ ){0,2}#(\w+)(?::.*)?", text)
    return numbered[1] if numbered else re.sub(r" \((?:https?://[^ )]*|[^ )]*\.(?:md|csv|html))\)", "", text)


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", plain_key(text)).casefold().split()).rstrip(".")


class Keys:
    """What rows may be called. Of two layers that have a text, the earlier says which row it means."""

    def __init__(self, *layers: Iterable[tuple[str, int]]) -> None:
        self._rows: dict[str, list[int]] = {}
        for layer in reversed(layers):
            rows: dict[str, list[int]] = {}
            for text, row in layer:
                rows.setdefault(text, []).append(row)
            self._rows |= rows
        self._loose = {_folded(text): rows for text, rows in self._rows.items()}
        self._loose |= {
            f"{text}.0": rows
            for text, rows in self._rows.items()
            if text.isdecimal() and f"{text}.0" not in self._loose
        }
        #: The texts that were looked up and that several rows have.
        self.shared: set[str] = set()

    def _find(self, text: str) -> list[int] | None:
        return self._rows.get(text) or self._loose.get(_folded(text))

    def __contains__(self, text: object) -> bool:
        return isinstance(text, str) and self._find(text) is not None

    def row(self, text: str, beside: int) -> int:
        """Of several, the nearest above."""
        rows = self._find(text) or []
        if len(rows) > 1:
            self.shared.add(text)
            rows = [row for row in rows if row != beside]
        return rows[max(bisect_left(rows, beside) - 1, 0)]


class References:
    """Links whose ends are the numbers of rows, as text.

    `dashes` gathers the items such as `1-3` that could be a range or a lead, and `bare_lags` those with no unit.
    `spellings` has the types as they are written, each with its first row. `aa` is the type that AA stands for.
    """

    def __init__(self, keys: Keys, rows: list[int], units: Units, *, ranges: bool, lag_unit: str, aa: LinkType) -> None:
        self.keys, self._rows, self._units, self._ranges, self._lag_unit = keys, rows, units, ranges, lag_unit
        self._aa = aa
        self.spellings: dict[str, int] = {}
        self.dashes: list[tuple[int, str, str]] = []
        self.bare_lags: list[tuple[int, str]] = []

    def links(self, text: str, row: int) -> list[Link]:
        """Those into `row`."""
        if text in self.keys:
            return [self._plain(text, row)]
        if vocabulary.is_nothing(text) or text.casefold() in _NO_JOB:
            return []
        text = (undecorated(text) if "(" in text else text).replace("\n", ";").replace("，", ",").replace("；", ";")
        if text[0] + text[-1] == "[]":
            text = text[1:-1]
        return [link for item in self._items(text) for link in self._item(item, row)]

    def _items(self, text: str) -> Iterator[str]:
        """A name may have commas of its own."""
        items, first = notation.items(text), 0
        while first < len(items):
            count, item = 1, items[first]
            for size in range(min(len(items) - first, 6), 1, -1) if not item.isdecimal() else ():
                spellings = (glue.join(items[first : first + size]) for glue in (", ", ","))
                if joined := next((each for each in spellings if each in self.keys), None):
                    count, item = size, joined
                    break
            yield item
            first += count

    def _plain(self, key: str, row: int) -> Link:
        return Link(predecessor=str(self.keys.row(key, row)), successor=str(row), lag=0.0)

    def _item(self, item: str, row: int, *, may_split: bool = True) -> list[Link]:
        if item in self.keys:
            return [self._plain(item, row)]
        if between := self._between(item, row):
            return [Link(predecessor=str(each), successor=str(row), lag=0.0) for each in between]
        try:
            return [self._notated(item, row)]
        except InputError:
            for parts in self._rewritten(item) if may_split else ():
                try:
                    return [link for part in parts for link in self._item(part, row, may_split=False)]
                except InputError:
                    continue
            raise

    def _between(self, item: str, row: int) -> list[int]:
        """The rows of a range such as `1-3` or `A to C`."""
        found = re.fullmatch(r"(.*?-.*?) ?- ?(.+)", item) if item.count("-") == 3 else _RANGE.fullmatch(item)
        if not found or found[1] not in self.keys or found[2] not in self.keys:
            return []
        first, last = (self.keys.row(end, row) for end in found.groups())
        if first >= last or first <= row <= last:
            return []
        if re.fullmatch(r".*\S ?- ?[\d.]+", item) and found[2][0].isdigit():
            self.dashes.append((row, found[1], found[2]))
            if not self._ranges:
                return []
        return self._rows[bisect_left(self._rows, first) : bisect_left(self._rows, last + 1)]

    def _notated(self, item: str, row: int) -> Link:
        link = notation.parse_links(f"{item};", str(row), self.keys, self._units)[0]
        if link.lag and item[-1].isdigit() and link.max_lag is None:
            self.bare_lags.append((row, item))
            link = notation.parse_links(f"{item}{self._lag_unit};", str(row), self.keys, self._units)[0]
        link = self._typed(link, item.replace(link.predecessor, "", 1))
        return replace(link, predecessor=str(self.keys.row(link.predecessor, row)))

    def _typed(self, link: Link, ending: str) -> Link:
        spelling = ending.lstrip('" ')[:2].upper()
        self.spellings.setdefault(spelling, int(link.successor))
        return replace(link, type=self._aa) if spelling == "AA" else link

    def ended(self, link: Link, ending: str) -> Link:
        """With a type and a lag, such as `SS+2`, unless it has its own."""
        if not is_plain(link):
            return link
        if re.search(r"[1-9]\d*(\.\d*)?$", ending):
            self.bare_lags.append((int(link.successor), ending))
            ending += self._lag_unit
        try:
            link = notation.parse_links(
                f'"{link.predecessor}"{ending};', link.successor, [link.predecessor], self._units
            )[0]
        except InputError:
            raise InputError(f"'{ending}' is not a link's type and lag, such as SS+2") from None
        return self._typed(link, ending)

    def _rewritten(self, item: str) -> Iterator[list[str]]:
        """Other things that an item may mean, each as a list of items."""
        # GanttProject writes 7-FS=P2D, and Primavera A1000: SS 2.
        if found := re.fullmatch(rf"(.+)-({_TYPES})(?:[=>](-?)P(-?\d+)D)?", item):
            lag = f"{'-' if '-' in found[3] + found[4] else '+'}{found[4].lstrip('-')}d" if found[4] else ""
            yield [found[1] + found[2] + lag]
        if found := re.fullmatch(rf"(?i)(.+?)[ :(\[]*({_TYPES})[ ,:]*(?:lag)? ?([-+]?) ?(\d[^)\]]*)?[)\]]?", item):
            yield [found[1] + found[2] + (f"{found[3] or '+'}{found[4]}" if found[4] else "")]
        if found := re.fullmatch(r"(.+?) ?\(([-+][^)]*|[a-zA-Z -]+)\)", item):
            yield [found[1] + (vocabulary.link_type(found[2]) or found[2])]
        if undecorated(item) != item:
            yield [undecorated(item)]
        if found := re.fullmatch(r"(?i)(?:'|(?:task|activity|step|item|row|after|and|no\.?) #?)(.+?)'?", item):
            yield [found[1]]
        found = re.fullmatch(r"(\S+?)(?: ?[-–:.] | \(| )(.+?)\)?", item)  # an ID and its name
        rows = [self.keys.row(each, 0) for each in found.groups() if each in self.keys] if found else []
        if found and len(rows) == 2 and rows[0] == rows[1]:
            yield [found[1]]
        for parts in (_JOINED.split(item), item.split(","), item.split(), item.split("-") * (item.count("-") > 1)):
            if len(parts) > 1 and all(map(str.strip, parts)):
                yield [part.strip() for part in parts]
        if re.fullmatch("[A-Z]{2,5}", item):
            yield list(item)
