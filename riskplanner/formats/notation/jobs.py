"""The short forms that planners type: `4/5/9`, `3, 5SS+2` and `Crane, Fitters[3]`."""

import re
from collections.abc import Container, Iterable, Mapping
from typing import Literal, get_args

from msgspec.structs import replace

from riskplanner.model.project.parts import Link, LinkType
from riskplanner.model.time.dates import Units
from riskplanner.model.uncertainty import distributions as laws
from riskplanner.model.validation.errors import InputError, check_number

_NUMBER = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[-+]?[0-9]+)?"
LOCKED = " locked"
# Each unit as so many minutes or days, and its names in MS Project's languages.
_UNIT_NAMES = {
    "milliseconds": (1 / 60_000, 0, "ms milliseconds"),
    "seconds": (1 / 60, 0, "sec secs second seconds"),
    "minutes": (1, 0, "m min mins minute minutes minuten minutos minuti мин минут 分 分钟 分鐘 분"),
    "hours": (
        60,
        0,
        "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore uur uren godz godzin hod timmar timer "
        "saat ч час часа часов часы 小时 个小时 工时 个工时 小時 時間 시간 ساعة ساعات",
    ),
    "days": (
        0,
        1,
        "d dy dys day days wd workday workdays t tag tage tagen at arbeitstag arbeitstage werktage kalendertage "
        "j jr jrs jour jours día días dia dias g gg giorno giorni dag dagen dagar dage dager werkdagen dzień dni dn "
        "den dny dní dnů päivä päivää nap gün gun zile hari ngày д дн день дня дней дни днях днів "
        "天 日 工作日 个工作日 個工作日 工作天 日間 営業日 일 일간 يوم أيام",
    ),
    "weeks": (
        0,
        5,
        "w wk wks week weeks wo kw woche wochen sem sems sm semaine semaines semana semanas sett settimana settimane "
        "weken tyg tydz tydzień tygodnie tygodni týden týdny vecka veckor uge uger uke uker viikko viikkoa hafta "
        "нед неделя недели недель неделях 周 週 週間 星期 个星期 周工时 주 주간 주일 أسبوع أسابيع",
    ),
    "months": (
        0,
        20,
        "mo mos mon mons mth mths month months monat monate monaten mois mes mês meses mese mesi maand maanden mies "
        "мес месяц месяца месяцев месяцы 月 个月 個月 月工时 ヶ月 か月 カ月 ヵ月 개월 달 شهر أشهر",
    ),
    "years": (0, 240, "yr yrs year years jahr jahre ans año años anos anni"),
}
_UNIT_OF = {name: unit for unit, (_, _, names) in _UNIT_NAMES.items() for name in names.split()}
_WORKING = {name: _UNIT_NAMES[unit][:2] for name, unit in _UNIT_OF.items()}
# With an e in front they are elapsed: a day has 24 hours, a week 7 days and a month 30.
_ELAPSED = {
    f"e{name}": minutes + 1440 * {0: 0, 1: 1, 5: 7, 20: 30, 240: 365}[days]
    for name, (minutes, days) in _WORKING.items()
}
_TIME = rf"{_NUMBER}\s*(?:e?(?:%|{'|'.join(sorted(_WORKING, key=len, reverse=True))})\.?\??)?"
# Between two amounts, so neither a sign nor part of 1e-3.
_DASH = re.compile(r"(?<=[\w.])(?<![0-9.][eE])\s*[-–—]\s*(?=[0-9.,])")
_LINK_TYPES: dict[str, LinkType] = {
    name: english
    for names in (
        "FS SS FF SF",
        "EA AA EE AE",
        "AS SS FF SA",  # Swedish has AA for FF, which only a whole list can tell from the German
        "FD DD FF DF",
        "FC CC FF CF",
        "TI II TT IT",
        "FI II FF IF",
        "EB BB EE BE",
        "ZR RR ZZ RZ",
        "ОН НН ОО НО",
    )
    for name, english in zip(names.split(), get_args(LinkType), strict=True)
}
_LINK_ENDING = re.compile(
    rf"\s*(?P<type>{'|'.join(_LINK_TYPES)})?\s*(?:(?P<lag>[-+]\s*{_TIME})|(?P<any>any))?\s*(?:max\s*(?P<max>-?{_TIME}))?",
    re.IGNORECASE,
)


def number_text(value: float, digits: int = 12) -> str:
    """Whole digits are never rounded away."""
    if digits > 16:  # as many as it takes to read back exactly
        return repr(value + 0.0).removesuffix(".0")
    return f"{value + 0.0:.{max(digits, len(str(int(abs(value)))))}g}"


def parse_number(text: str, name: str) -> float:
    """With a decimal point or a decimal comma."""
    word = text.strip().replace("−", "-")
    if not re.fullmatch(rf"[-+]?\s*{_NUMBER}", word, re.IGNORECASE):
        raise InputError(f"{name} '{word}' is not a number")
    if re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", word):
        raise InputError(
            f"{name} '{word}' could be {word.replace(',', '')} or {word.replace(',', '.')}; type one of those"
        )
    value = float("".join(word.split()).replace(",", "."))
    check_number(name, value, negative=True)
    return value


def parse_amount(text: str, name: str) -> float:
    """Units of a resource: `3`, or `300%`."""
    number = text.strip().removesuffix("%")
    amount = parse_number(number, name) / (1 if number == text.strip() else 100)
    check_number(name, amount)
    return amount


def parse_time(text: str, name: str, units: Units) -> float:
    """A number in the project's unit, or with a unit of its own. One that is elapsed gives elapsed units."""
    number, suffix = _split_suffix(text)
    value = parse_number(number, name)
    if suffix in _WORKING:
        minutes, days = _WORKING[suffix]
        return value * (minutes + days * units.day) / units.minutes
    return value * _ELAPSED[suffix] / units.elapsed_minutes if suffix else value


def unit_named(word: str) -> str:
    """Such as "weeks" for `Wks.`; empty for a word that is no unit of time."""
    return _UNIT_OF.get(word.strip().lower().rstrip(".?"), "")


def is_link_type(text: str) -> bool:
    """In any of the languages, such as `SS` or `EA`."""
    return text.strip().upper() in _LINK_TYPES


def is_elapsed(text: str) -> bool:
    return _split_suffix(text)[1] in _ELAPSED


def _split_suffix(text: str) -> tuple[str, str]:
    """The question mark of an estimate is passed over."""
    found = re.fullmatch(r"(.*[0-9][.,]?)\s*([^\W\d]*)\.?\s*\??", text.strip())
    suffix = found[2].lower() if found else "?"
    return (found[1], suffix) if found and (not suffix or suffix in _WORKING or suffix in _ELAPSED) else (text, "")


def duration_text(duration: laws.Duration, digits: int = 12) -> str:
    if isinstance(duration, float | int):
        return number_text(duration, digits)
    if isinstance(duration, laws.Discrete):
        pairs = zip(duration.values, duration.probabilities, strict=True)
        return f"discrete({', '.join(f'{number_text(value)}: {number_text(share)}' for value, share in pairs)})"
    values = [number_text(getattr(duration, name), digits) for name in duration.__struct_fields__]
    return "/".join(values) if isinstance(duration, laws.Pert) else f"{laws.kind_of(duration)}({', '.join(values)})"


def parse_duration(text: str, units: Units) -> laws.Duration:
    """`5`, `4/5/9` or `4-5-9` for PERT, `4/9` for uniform, or any distribution by name, as in `normal(5, 1)`."""
    if named := re.fullmatch(r"([a-z]+)\s*\((.*)\)", text.strip(), re.IGNORECASE):
        return _named_distribution(named[1].lower(), items(named[2]))
    parts = text.split("/") if "/" in text else _DASH.split(text)
    if len(parts) > 3 or not all(re.search("[0-9]", part) for part in parts):
        raise InputError(f"'{text.strip()}' is not a duration; type one like 5 or 4/5/9")
    last_suffix = _split_suffix(parts[-1])[1]  # 4/5/9h is all in hours
    values = [
        parse_time(part if _split_suffix(part)[1] else part + last_suffix, "the duration", units) for part in parts
    ]
    for value in values:
        check_number("the duration", value)
    return values[0] if len(values) == 1 else laws.Uniform(*values) if len(values) == 2 else laws.Pert(*values)


def _named_distribution(name: str, parts: list[str]) -> laws.Distribution:
    if name not in laws.KINDS:
        raise InputError(f"the distribution '{name}' is not one of {', '.join(laws.KINDS)}")
    if name == "discrete":
        pairs = [part.split(":") for part in parts]
        if not pairs or any(len(pair) != 2 for pair in pairs):
            raise InputError("type values with their probabilities, as in discrete(1: 0.7, 2: 0.3)")
        return laws.Discrete(
            tuple(parse_number(value, "the value") for value, _ in pairs),
            tuple(parse_number(share, "the probability") for _, share in pairs),
        )
    fields = laws.KINDS[name].__struct_fields__
    if len(parts) != len(fields):
        raise InputError(f"type it as {name}({', '.join(fields)})")
    return laws.build(name, [parse_number(item, field) for item, field in zip(parts, fields, strict=True)])


def items(text: str) -> list[str]:
    """Split at semicolons if there are any, else at commas; never inside quotes or square brackets."""
    separator = ";" if ";" in re.sub(r'"[^"]*"', "", text) else ","
    found = re.findall(rf'(?:"[^"]*"|\[[^\]]*\]|[^{separator}])+', text)
    return [item.strip() for item in found if item.strip()]


def quoted(name: str) -> str:
    plain = name == name.strip() and not re.search(r'[,;"\[\]]', name)
    return name if plain else '"' + name.replace('"', '""') + '"'


def unquoted(item: str) -> tuple[str, str] | None:
    """A leading name in quotes, and the rest."""
    found = re.fullmatch(r'"((?:[^"]|"")*)"(.*)', item, re.DOTALL)
    return (found[1].replace('""', '"'), found[2]) if found else None


def link_ending(link: Link, units: Units) -> str:
    """What follows the job's id: nothing for a plain link, else like `SS+2`."""
    ending: str = "" if link.type == "FS" and link.lag == 0 else link.type
    if link.lag != 0:
        ending += " any" if link.lag is None else f"{'+' * (link.lag > 0)}{lag_text(link.lag, link, units)}"
    ending += "" if link.max_lag is None else f" max {lag_text(link.max_lag, link, units)}"
    return ending + LOCKED * link.locked


def without_lock(text: str) -> tuple[str, bool]:
    """A link's or a constraint's text, and whether it was marked as a lock."""
    locked = text.rstrip().lower().endswith(LOCKED)
    return text.rstrip()[: -len(LOCKED)] if locked else text, locked


def lag_text(lag: float, link: Link, units: Units) -> str:
    return number_text(lag) + {"working": "", "elapsed": f"e{units.name[0]}", "percent": "%"}[link.lag_unit]


def links_text(links: Iterable[Link], ids: Container[str], units: Units) -> str:
    """A job's incoming links. `ids` are all jobs', so that no text can be taken for another job."""
    texts = []
    for link in links:
        ending = link_ending(link, units)
        name = quoted(link.predecessor)
        if name == link.predecessor and any(name + ending[:size] in ids for size in range(1, len(ending) + 1)):
            name = f'"{name}"'
        texts.append(name + ending)
    return ", ".join(texts)


def parse_links(text: str, successor: str, ids: Container[str], units: Units) -> list[Link]:
    """`3`, `5SS+2`, `7FF-1d`, `2+3ed`, `6-50%`; `4 max 6` has a maximum lag, and `4SS any max 6` has no minimum."""
    links: list[Link] = []
    for entry in items(text.replace("−", "-")):
        item, locked = (entry, False) if entry in ids else without_lock(entry)
        in_quotes = unquoted(item)
        splits = (
            [in_quotes]
            if in_quotes
            else [(item[:size], item[size:]) for size in range(len(item), max(len(item) - 80, 0), -1)]
        )
        splits = splits[:1] if item in ids else splits
        endings = [(name.rstrip(), found) for name, rest in splits if (found := _LINK_ENDING.fullmatch(rest))]
        endings = [(in_quotes[0], found) for _, found in endings] if in_quotes else endings
        predecessor, ending = next((pair for pair in endings if pair[0] in ids), (None, None))
        if predecessor is None or ending is None:
            raise InputError(f"there is no job '{endings[-1][0] if endings else item}'; type IDs, as in 3, 5SS+2")
        link = Link(predecessor=predecessor, successor=successor, type=_LINK_TYPES[(ending["type"] or "FS").upper()])
        link = with_lags(
            replace(link, locked=locked), None if ending["any"] else ending["lag"] or "0", ending["max"], units
        )
        if link not in links:
            links.append(link)
    return links


def with_lags(link: Link, least: str | None, most: str | None, units: Units) -> Link:
    """None is no limit."""
    (lag, lag_unit), (max_lag, max_unit) = (_lag(text or "0", units) for text in (least, most))
    if lag and max_lag and lag_unit != max_unit:
        raise InputError(f"the lags {least} and {most} must both be working time, both elapsed or both in percent")
    return replace(
        link,
        lag=None if least is None else lag,
        max_lag=None if most is None else max_lag,
        lag_unit=lag_unit if lag else max_unit if max_lag else "working",
    )


def _lag(text: str, units: Units) -> tuple[float, Literal["working", "elapsed", "percent"]]:
    if "%" in text:
        return parse_number(text.partition("%")[0].rstrip("eE"), "the lag"), "percent"
    return parse_time(text, "the lag", units), "elapsed" if is_elapsed(text) else "working"


def demands_text(demands: Mapping[str, float], labels: Mapping[str, str]) -> str:
    """`labels` gives each resource's name by its id."""
    return ", ".join(
        quoted(labels[resource]) + ("" if units == 1 else f"[{number_text(units)}]")
        for resource, units in demands.items()
    )


def parse_demands(text: str) -> list[tuple[str, float]]:
    """Names and amounts, from `Crane, Fitters[3], Painter[50%]`."""
    demands = []
    for item in items(text):
        name, rest = unquoted(item) or (item.partition("[")[0].strip(), "".join(item.partition("[")[1:]))
        amount = re.fullmatch(r"\s*(?:\[(.*)\])?", rest)
        if not name.strip() or amount is None:
            raise InputError(f"'{item}' is not a resource; type them like Crane, Fitters[3]")
        demands.append((name, 1.0 if amount[1] is None else parse_amount(amount[1], f"the amount of '{name}'")))
    return demands
