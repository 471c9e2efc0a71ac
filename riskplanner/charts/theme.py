"""Colours, pens and text. The colours of runs stay apart for colour-blind readers."""

from functools import cache, lru_cache
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QTextLayout, QTextOption

_SHADES: list[tuple[QColor, str, str]] = []


def _shade(light: str, dark: str) -> QColor:
    """A colour that changes in place with the theme."""
    _SHADES.append((QColor(light), light, dark))
    return _SHADES[-1][0]


def use(*, dark: bool) -> None:
    for colour, *names in _SHADES:
        colour.setRgba(QColor(names[dark]).rgba())


INK = _shade("#1c2733", "#f0f3f7")
MUTED = _shade("#596776", "#a3b0be")
LINK = _shade("#8593a3", "#778594")
FAINT = _shade("#c1c7cd", "#525d69")
RULE = _shade("#d5dbe2", "#3d4753")
GRID = _shade("#e9edf1", "#2d353f")
PANEL = _shade("#f4f6f8", "#242b34")
PAPER = _shade("#ffffff", "#1a2028")
ACCENT = _shade("#0b66c3", "#66b0ff")
SELECTED = _shade("#dcebfb", "#22405f")
ALARM = _shade("#c4281c", "#ff8a7d")
ALARM_PALE = _shade("#fde8e6", "#48241f")
WARNING_PALE = _shade("#fff3d1", "#453a1a")
PLAN_ARC = _shade("#8a3ffc", "#be95ff")
PLAN_WAIT = _shade("#00876c", "#3ec9a7")
MAX_LAG = _shade("#9a5b00", "#dfa552")
BASELINE = _shade("#8a7400", "#d6c35c")

_RUNS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8844ee", "#446666")
_ORDERS = ("#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#b7a3e3", "#d9a066", "#cccccc")
_CRITICALITY = (
    (0, _shade("#b4cfea", "#2f5273")),
    (0.15, _shade("#fbe8b8", "#504c3a")),
    (0.55, _shade("#f7b267", "#70522a")),
    (1, _shade("#ea6f3c", "#c2400a")),
)
# So many widths and line breaks are kept, since each repaint asks for them again.
_MOST_TEXTS = 4096

LEFT = Qt.AlignmentFlag.AlignLeft
RIGHT = Qt.AlignmentFlag.AlignRight
CENTRE = Qt.AlignmentFlag.AlignHCenter
SOLID, DASHED, DOTTED = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine


def run_colour(number: int) -> QColor:
    """Once the colours are used up, they come again darker, and then paler."""
    turn, place = divmod(number, len(_RUNS))
    return blend(QColor(_RUNS[place]), PAPER if turn % 3 == 2 else INK, 0.5 if turn % 3 else 0)


def order_colour(number: int) -> QColor:
    """Weak enough to write on. They come again in other strengths, so bars are labelled too."""
    turn, place = divmod(number, len(_ORDERS))
    colour = blend(QColor(_ORDERS[place]), MUTED if turn % 3 == 2 else PAPER, (0, 0.55, 0.3)[turn % 3])
    return blend(colour, PAPER, 0.62) if PAPER.lightness() < INK.lightness() else colour


def blend(one: QColor, other: QColor, weight: float) -> QColor:
    return QColor(_blended(one.rgb(), other.rgb(), weight))


@lru_cache(1024)
def _blended(one: int, other: int, weight: float) -> int:
    channels = zip(one.to_bytes(4), other.to_bytes(4), strict=True)
    return int.from_bytes(round(a + weight * (b - a)) for a, b in channels)


def edge_of(colour: QColor) -> QColor:
    """For the outline of a shape of that colour."""
    return blend(colour, INK, 0.28)


def criticality_colour(share: float) -> QColor:
    """From blue for never critical to deep orange for always."""
    (low, pale), (high, deep) = next(stops for stops in pairwise(_CRITICALITY) if share <= stops[1][0])
    return blend(pale, deep, (share - low) / (high - low))


def pen(colour: QColor, width: float = 1, style: Qt.PenStyle = SOLID, *, cosmetic: bool = False) -> QPen:
    """A cosmetic pen keeps its width however the drawing is scaled."""
    made = QPen(colour, width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)
    made.setCosmetic(cosmetic)
    return made


@cache
def font(pixels: int = 12, *, bold: bool = False) -> QFont:
    made = QFont()
    made.setPixelSize(pixels)
    made.setBold(bold)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # so that it scales evenly
    made.setFeature(QFont.Tag("liga"), 0)  # so that a search of the PDF finds "finish"
    return made


@lru_cache(_MOST_TEXTS)
def text_width(text: str, pixels: int = 12, *, bold: bool = False) -> float:
    return QFontMetricsF(font(pixels, bold=bold)).horizontalAdvance(text)


@cache
def _flags(align: Qt.AlignmentFlag) -> int:
    return align | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip


def write(
    painter: QPainter,
    box: QRectF,
    text: str,
    *,
    pixels: int = 12,
    bold: bool = False,
    colour: QColor = INK,
    align: Qt.AlignmentFlag = LEFT,
) -> None:
    """One line of plain text, shortened to fit."""
    painter.setFont(font(pixels, bold=bold))
    painter.setPen(colour)
    line = " ".join(text.split())
    if text_width(line, pixels, bold=bold) > box.width():
        line = QFontMetricsF(painter.font()).elidedText(line, Qt.TextElideMode.ElideRight, box.width())
    painter.drawText(box, _flags(align), line)


def wrapped(text: str, width: float, pixels: int = 12, *, bold: bool = False) -> list[str]:
    """The lines into which plain text breaks."""
    layout, lines = QTextLayout(" ".join(text.split()), font(pixels, bold=bold)), []
    layout.setTextOption(_break_anywhere_if_need_be())
    units = layout.text().encode("utf-16-le", "replace")  # Qt counts in these
    layout.beginLayout()
    while (line := layout.createLine()).isValid():
        line.setLineWidth(width)
        lines.append(units[2 * line.textStart() : 2 * (line.textStart() + line.textLength())].decode("utf-16-le"))
    layout.endLayout()
    return lines


def _break_anywhere_if_need_be() -> QTextOption:
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    return option


@lru_cache(_MOST_TEXTS)
def _two_lines(text: str, width: float) -> tuple[str, str]:
    first, *rest = wrapped(text, width) or [""]
    return first, "".join(rest)


def write_two_lines(painter: QPainter, box: QRectF, text: str) -> None:
    first, rest = _two_lines(text, round(box.width() - 1, 3))
    if rest:
        write(painter, box.adjusted(0, 2, 0, -box.height() / 2), first)
        write(painter, box.adjusted(0, box.height() / 2, 0, -2), rest)
    else:
        write(painter, box, first)


def fill_polygon(painter: QPainter, colour: QColor, *corners: tuple[float, float]) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon([QPointF(x, y) for x, y in corners])
    painter.setBrush(Qt.BrushStyle.NoBrush)


def fold_mark(painter: QPainter, x: float, y: float, *, folded: bool) -> None:
    """The triangle in front of a summary."""
    corners = ((-2, -4), (3, 0), (-2, 4)) if folded else ((-4, -2), (4, -2), (0, 3))
    fill_polygon(painter, MUTED, *((x + across, y + down) for across, down in corners))
