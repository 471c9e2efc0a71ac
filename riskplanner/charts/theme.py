"""Colours, pens and text. The colours of runs stay apart for colour-blind readers."""

from functools import cache
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QTextLayout, QTextOption

INK = QColor("#1c2733")
MUTED = QColor("#5d6b7a")
LINK = QColor("#8593a3")
RULE = QColor("#d5dbe2")
GRID = QColor("#e9edf1")
PANEL = QColor("#f4f6f8")
PAPER = QColor("#ffffff")
ACCENT = QColor("#0b66c3")
SELECTED = QColor("#dcebfb")
ALARM = QColor("#c4281c")
ALARM_PALE = QColor("#fde8e6")
PLAN_ARC = QColor("#8a3ffc")
PLAN_WAIT = QColor("#00876c")
MAX_LAG = QColor("#9a5b00")

_RUNS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#5f4b8b", "#6b6b6b")
_ORDERS = ("#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#b7a3e3", "#d9a066", "#cccccc")
_CRITICALITY = ((0, "#b4cfea"), (0.15, "#fbe8b8"), (0.55, "#f7b267"), (1, "#ea6f3c"))

LEFT = Qt.AlignmentFlag.AlignLeft
RIGHT = Qt.AlignmentFlag.AlignRight
CENTRE = Qt.AlignmentFlag.AlignHCenter
SOLID, DASHED, DOTTED = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine


def run_colour(number: int) -> QColor:
    """Once the colours are used up, they come again darker, and then paler."""
    turn, place = divmod(number, len(_RUNS))
    return blend(QColor(_RUNS[place]), PAPER if turn % 3 == 2 else INK, 0.5 if turn % 3 else 0)


def order_colour(number: int) -> QColor:
    """Pale enough to write on. They come again in other strengths, so bars are labelled too."""
    turn, place = divmod(number, len(_ORDERS))
    return blend(QColor(_ORDERS[place]), MUTED if turn % 3 == 2 else PAPER, (0, 0.55, 0.3)[turn % 3])


def blend(one: QColor, other: QColor, weight: float) -> QColor:
    channels = zip((one.red(), one.green(), one.blue()), (other.red(), other.green(), other.blue()), strict=True)
    red, green, blue = (round(a + weight * (b - a)) for a, b in channels)
    return QColor(red, green, blue)


def criticality_colour(share: float) -> QColor:
    """From pale blue for never critical to deep orange for always."""
    (low, pale), (high, deep) = next(stops for stops in pairwise(_CRITICALITY) if share <= stops[1][0])
    return blend(QColor(pale), QColor(deep), (share - low) / (high - low))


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


def text_width(text: str, pixels: int = 12, *, bold: bool = False) -> float:
    return QFontMetricsF(font(pixels, bold=bold)).horizontalAdvance(text)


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
    line = QFontMetricsF(painter.font()).elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, box.width())
    painter.drawText(box, align | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, line)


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


def write_two_lines(painter: QPainter, box: QRectF, text: str) -> None:
    first, *rest = wrapped(text, box.width() - 1) or [""]
    if rest:
        write(painter, box.adjusted(0, 2, 0, -box.height() / 2), first)
        write(painter, box.adjusted(0, box.height() / 2, 0, -2), "".join(rest))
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
