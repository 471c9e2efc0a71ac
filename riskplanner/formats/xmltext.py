"""Reading XML piece by piece, within limits, and without expanding entities."""

import io
import re
from collections.abc import Container, Iterator
from datetime import datetime
from xml.etree.ElementTree import Element, ParseError, iterparse
from xml.parsers import expat

import defusedxml
import defusedxml.ElementTree

from riskplanner.formats import encodings
from riskplanner.formats.notes import Notes
from riskplanner.model import limits
from riskplanner.model.errors import InputError, check_number


def as_utf8(data: bytes, encoding: str | None, notes: Notes) -> bytes:
    """The parser knows few encodings, and a file saved again by an editor may belie its declaration."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([-\w.]+)", data[:200])
    named = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
    text = encodings.decode(data, encoding or named, notes)
    return re.sub(r"^\s*<\?xml[^>]*>", "", text, count=1).encode()


def root_name(data: bytes) -> str:
    """Any entity declaration comes before the root, and is refused here."""
    try:
        _, root = next(defusedxml.ElementTree.iterparse(io.BytesIO(data), ["start"]))
    except defusedxml.DefusedXmlException:
        raise InputError("the file declares XML entities, which are not expanded") from None
    except ParseError as error:
        raise _broken(error) from None
    return str(root.tag).rpartition("}")[2]


def _broken(error: ParseError) -> InputError:
    line, column = error.position
    cause = expat.ErrorString(error.code)
    if cause in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
        return InputError(f"the file is cut short at line {line}")
    return InputError(f"line {line}, column {column + 1} is not valid XML: {cause}")


def records(data: bytes, names: Container[str], depth: int) -> Iterator[Element]:
    """The elements of those names at that depth, each emptied after use, and last the root. No tag has a namespace."""
    level = count = 0
    try:
        for event, element in iterparse(io.BytesIO(data), ("start", "end")):
            if event == "start":
                level, count = level + 1, count + 1
                if level > limits.XML_LEVELS or count > limits.XML_ELEMENTS:
                    limits.check("levels of nesting", level, limits.XML_LEVELS)
                    limits.check("XML elements", count, limits.XML_ELEMENTS)
                continue
            level -= 1
            element.tag = element.tag.rpartition("}")[2]
            if level == 0 or (level == depth and element.tag in names):
                yield element
                element.clear()
    except ParseError as error:
        raise _broken(error) from None


class Fields:
    """Named texts, each read as what it should be. A missing or empty one is None, or the default."""

    def __init__(self, texts: dict[str, str]) -> None:
        self.texts = texts

    @staticmethod
    def of(element: Element) -> "Fields":
        return Fields({child.tag: child.text or "" for child in element} | element.attrib)

    def text(self, name: str) -> str:
        return self.texts.get(name, "").strip()

    def flag(self, name: str, *, default: bool = False) -> bool:
        return self.text(name).lower() in ("1", "true", "y") if self.text(name) else default

    def number(self, name: str, default: float = 0) -> float:
        try:
            value = float(self.text(name).replace(",", ".") or default)
        except ValueError:
            raise InputError(f"{name} is '{self.text(name)[:30]}', not a number") from None
        check_number(name, value, negative=True)
        return value

    def moment(self, name: str) -> datetime | None:
        try:
            moment = datetime.fromisoformat(self.text(name)) if self.text(name) not in ("", "NA") else None
        except ValueError:
            moment = datetime.min
        if moment is not None and not 1899 <= moment.year <= 9999:
            raise InputError(f"{name} is '{self.text(name)[:30]}', not a date")
        return moment and moment.replace(tzinfo=None, second=0, microsecond=0)
