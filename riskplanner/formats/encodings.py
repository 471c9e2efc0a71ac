"""From bytes to text."""

import codecs
import re
from collections import Counter

from riskplanner.formats.notes import Notes
from riskplanner.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)

# A Windows code page, and the letters beyond ASCII of a language that is written in it. A task list has too
# few words for statistical detectors, which take German for Czech; but few alphabets fit all its letters.
_LATIN = (
    *(
        ("cp1252", letters)
        for letters in ("äöüßé", "àâçéèêëîïôùûüœ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé")
    ),
    *(("cp1250", letters) for letters in ("ąćęłńóśźż", "áäčďéěíľĺňóôřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")),
    ("cp1254", "çğıİöşüâ"),
    ("cp1257", "āčēģīķļņšūž"),
    ("cp1257", "ąčęėįšųūž"),
)
# For other scripts, the commonest letters, which make up about two thirds of any text.
_COMMONEST = (
    ("cp1251", "оеаинтсрвлкі"),
    ("cp1256", "اليمونرتبةعد"),
    ("cp1253", "αοιετσνηυρπκςάίέ"),
    ("cp1255", "יוהלרתמאבנש"),
    ("cp874", "านรอกเงม่้ัวดี"),
)
_TWO_BYTE = ("cp949", "cp932", "gb18030", "cp950")
# Signs that say nothing of the code page. Those of the second kind do if a letter follows: ³ may be Polish ł.
_SIGNS = re.compile(r"[\x00-\x7f–—‘’‚“”„«»…•°±×§©®™µ№\xa0]|[€£¥¢¤²³½¼¾ºª](?![A-Za-z])|(?<![A-Za-z])[¿¡]")


def marked_encoding(data: bytes) -> str | None:
    """By a byte-order mark, or by the zero bytes of UTF-16 without one."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if 8 * abs(odd - even) <= min(len(data), 400):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def decode(data: bytes, encoding: str | None = None, notes: Notes | None = None) -> str:
    """The text, with every line ending as a newline.

    Bytes that are not UTF-8 are read in the likeliest Windows code page if there are `notes` to say so in.
    Otherwise they become lone surrogates, so that a format can refuse them where they matter.
    """
    name = marked_encoding(data) or encoding
    try:
        text = data.decode(name or "utf-8", "strict" if name or notes else "surrogateescape")
    except LookupError:
        raise InputError(f"the encoding '{name}' is unknown; name one like utf-8, cp1252 or cp1251") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if name or notes is None or _is_mostly_utf8(data):
            raise InputError(
                f"line {line} is not {(name or 'utf-8').upper()} text: the file is damaged, or in another encoding"
            ) from None
        name = _code_page(data, line)
        text = data.decode(name)
        sample = next(iter(re.findall(r"\w*[^\x00-\x7f]\w*", text[:1_000_000])), "")
        notes.add(
            f"the text is not UTF-8 and was read as {name}, which gives '{sample[:30]}'; "
            "if that is garbled, choose the encoding (--encoding)"
        )
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _is_mostly_utf8(data: bytes) -> bool:
    """Then a code page would garble all that is right for the sake of a stray byte."""
    text = data.decode("utf-8", "replace")
    strays = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - strays >= 2 * strays - 1


def _code_page(data: bytes, line: int) -> str:
    words = re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\x7e\x80-\xff]*", data[:4_000_000]) or [data[-4096:]]
    sample = b" ".join(words[:3000])

    def letters(name: str) -> Counter[str] | None:
        try:
            data.decode(name)
        except UnicodeError:
            return None
        return Counter(_SIGNS.sub("", sample.decode(name, "ignore")))

    decoded = {name: found for name in {*dict(_LATIN), *dict(_COMMONEST)} if (found := letters(name)) is not None}

    def fit(name: str, alphabet: str) -> float:
        found = decoded[name]
        return sum(count for char, count in found.items() if char in alphabet) / found.total() if found else 1

    # In Latin scripts such letters stand among ASCII ones; in the others they make whole words.
    is_latin = len(re.findall(rb"[A-Za-z]", sample)) > len(re.findall(rb"[\x80-\xff]", sample))
    latin = [(fit(name, alphabet + alphabet.upper()), name) for name, alphabet in _LATIN if name in decoded]
    # A wrong code page mixes capitals into words, so each case is tried by itself.
    others = [
        (max(fit(name, alphabet), fit(name, alphabet.upper())), name)
        for name, alphabet in _COMMONEST
        if name in decoded
    ]
    best_latin, best_other = (max(fits, key=lambda pair: pair[0], default=(0, "")) for fits in (latin, others))
    if best_latin[1] and (is_latin or best_latin[0] == 1):
        return best_latin[1]
    if best_other[0] > 0.5:
        return best_other[1]
    from charset_normalizer import from_bytes  # slow to import

    match = from_bytes(
        sample, cp_isolation=[name for name in _TWO_BYTE if letters(name) is not None] or ["ascii"]
    ).best()
    if match is not None:
        return match.encoding
    if best_other[0] > 0.35:
        return best_other[1]
    raise InputError(f"line {line} is not UTF-8, and its encoding cannot be told; choose it (--encoding)")
