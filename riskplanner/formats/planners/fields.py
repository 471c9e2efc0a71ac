"""The named texts of a record in a planning tool's file, each read as what it should be."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from xml.etree.ElementTree import Element

from riskplanner.formats.notation.dates import Written, read_date
from riskplanner.formats.reading_options import DATE_ORDERS, DateOrder
from riskplanner.model.validation.errors import InputError, check_number

_ISO_MOMENT = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d.*)?")
_DOTTED_CLOCK = re.compile(r"(?<=\d[ T])(\d{1,2})\.(\d\d)(?:\.\d\d(?:\.\d+)?)?(?=\s*(?:[AP]M)?$)", re.IGNORECASE)
_GROUPED_NUMBER = re.compile(r"-?\d{1,3}([ \xa0'.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_FLAGS = dict.fromkeys(("1", "-1", "true", "y", "yes"), True) | dict.fromkeys(("0", "false", "n", "no"), False)


class Fields:
    """A missing or empty one is None, or the default. One that cannot be read is an error."""

    #: How the file writes its dates, if not year first.
    date_order: DateOrder | None = None

    def __init__(self, texts: dict[str, str]) -> None:
        self.texts = texts

    @staticmethod
    def of(element: Element) -> "Fields":
        return Fields({child.tag: child.text or "" for child in element} | element.attrib)

    def label(self, name: str) -> str:
        """What the file calls the field."""
        return name

    def text(self, name: str) -> str:
        return self.texts.get(name, "").strip()

    def wrong(self, name: str, wanted: str) -> InputError:
        return InputError(f"{self.label(name)} is '{self.text(name)[:30]}', not {wanted}")

    def has_amount(self, *names: str) -> bool:
        """Whether one of these is filled, and not with 0."""
        return any(self.text(name).strip("0.,-") for name in names)

    def flag(self, name: str, *, default: bool = False) -> bool:
        if (value := _FLAGS.get(self.text(name).lower()) if self.text(name) else default) is None:
            raise self.wrong(name, "yes or no")
        return value

    def number(self, name: str, default: float = 0) -> float:
        """The tools do not group thousands, so a single comma is a decimal sign."""
        text = self.text(name)
        try:
            value = float(text.replace(",", ".") or default)
        except ValueError:
            if not (found := _GROUPED_NUMBER.fullmatch(text)):
                raise self.wrong(name, "a number") from None
            value = float(text.replace(found[1], "").replace(",", "."))
        check_number(self.label(name), value, negative=True)
        return value

    def moment(self, name: str) -> datetime | None:
        """To the minute."""
        text = self.text(name)
        if text in ("", "NA"):
            return None
        if _ISO_MOMENT.fullmatch(text):
            with suppress(ValueError):
                if (moment := datetime.fromisoformat(text)).year >= 1899:
                    return moment.replace(tzinfo=None, second=0, microsecond=0)
        evening = re.sub(r"(?<=[ T])24[:.]00([:.]00)?$", "00:00", text)
        if (written := _written(evening)) is None:
            raise self.wrong(name, "a date")
        order = self.date_order if self.date_order in written.days else written.sure_order()
        if order is None:
            raise InputError(
                f"{self.label(name)} is '{text}', which could be day first or month first; say which (--date-order)"
            )
        return written.moment(order, finish=False) + timedelta(days=evening != text)


def _written(text: str) -> Written | None:
    try:
        return read_date(_DOTTED_CLOCK.sub(r"\1:\2", text))
    except InputError:
        return None


def orders_of_dates(texts: Iterable[str]) -> list[DateOrder]:
    """Those that fit them all, if the order matters, for a file whose dates a spreadsheet has written anew."""
    readings = [each.days for text in set(texts) if not _ISO_MOMENT.match(text) and (each := _written(text))]
    orders: dict[tuple[date, ...], DateOrder] = {}
    for order in DATE_ORDERS:
        if readings and all(order in days for days in readings):
            orders.setdefault(tuple(days[order] for days in readings), order)
    return list(orders.values())
