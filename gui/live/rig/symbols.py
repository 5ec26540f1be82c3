"""How each part of the rig is drawn."""

import math
from functools import cache, lru_cache
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from daq.i18n import N_, _
from daq.procedure.wording import ARRANGEMENT_NAMES
from gui.common.theme import Status, theme
from gui.live.large_text import sized
from gui.live.rig.layout import DIAL_RADIUS, METER, RISER, Pipe, RigLayout
from gui.live.rig.readouts import Readout

_PUMP_STATES = {True: N_("Running"), False: N_("Stopped"), None: N_("Pump")}
_SWEEP = 270
_SMALLEST = 9


def draw_rig(
    painter: QPainter, layout: RigLayout, running: bool | None, arrangement: str | None
) -> None:
    """Everything that changes seldom. With no `arrangement`, neither pump is shown in use."""
    low, two = layout.suction_pipe, len(layout.pumps) > 1
    _draw_tank(painter, QRectF(6, 92, 56, low - 74))
    _ink(painter, theme().muted, width=2.5)
    for name, centre in layout.dials.items():
        tap = QPointF(centre.x(), low) if name == "suction_pressure" else QPointF(RISER, centre.y())
        painter.drawLine(centre, tap)
    used = [p for p in layout.pipes if not p.arrangements or arrangement in p.arrangements]
    _draw_pipes(painter, [pipe for pipe in layout.pipes if pipe not in used], used)
    if layout.has_meter:
        _draw_meter(painter)
    if drive := layout.drive:
        _draw_drive(painter, drive, layout.motors[-1])
    for number, (centre, motor) in enumerate(zip(layout.pumps, layout.motors, strict=True), 1):
        in_use = not two or arrangement in (f"pump {number}", "series", "parallel")
        runs = running if in_use else None
        _draw_motor(painter, motor, centre, runs)
        _draw_pump(painter, centre, 17 if two else 22, runs, str(number) if two else "")
    colour = theme().good if running else theme().muted
    state = _(_PUMP_STATES[running])
    if two:
        words = [_(ARRANGEMENT_NAMES[arrangement]) if arrangement else _("Two pumps")]
        words += [] if running is None else [state]
        draw_caption(painter, QRectF(176, low + 23, 180, 15), " · ".join(words), colour)
    else:
        draw_caption(painter, QRectF(216, low + 23, 86, 15), state, colour)
        draw_caption(painter, QRectF(304, low + 23, 54, 15), _("Motor"), theme().muted)


def draw_readout(painter: QPainter, box: QRectF, readout: Readout) -> None:
    """A fault or a question is framed. With no reading, words stand where the number would."""
    colours, status = theme(), readout.status
    colour = colours.status(status)
    framed = status not in (Status.GOOD, Status.IDLE)
    _ink(
        painter, colour if framed else None, colours.tint(colour if framed else colours.muted, 0.08)
    )
    painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
    left, room = box.left() + 5, box.width() - 9
    notes = readout.note.splitlines()
    title, middle, bottom = (box.top() + down for down in (12, 30, 42))
    _write(painter, QPointF(left, title), room, readout.title, 12, colours.muted)
    if readout.number:
        unit = _fitted(f" {readout.unit}", 0.62 * room, 11, False)[2]
        ink = colour if status in (Status.BAD, Status.IDLE) else colours.text
        end = _write(
            painter, QPointF(left, middle), room - unit, readout.number, 18, ink, bold=True
        )
        _write(painter, QPointF(end, middle), unit + 1, f" {readout.unit}", 11, colours.muted)
    elif notes:
        words = f"{status.symbol} {notes.pop(0)}"
        _write(painter, QPointF(left, middle), room, words, 13, colour, bold=framed)
    if notes:
        words = f"{status.symbol} {notes[0]}" if framed and readout.number else notes[0]
        _write(painter, QPointF(left, bottom), room, words, 11, colour if framed else colours.muted)


def draw_dial(painter: QPainter, box: QRectF, needle: float | None, status: Status) -> None:
    """`needle` runs from 0 to 1. With no reading there is none, since at rest it would say zero."""
    colours, centre = theme(), box.center()
    rim = colours.muted if status in (Status.GOOD, Status.IDLE) else colours.status(status)
    _ink(painter, rim, colours.surface, 2.5)
    painter.drawEllipse(centre, DIAL_RADIUS, DIAL_RADIUS)
    _ink(painter, colours.muted)
    for tick in range(11):
        inner = DIAL_RADIUS - (8 if tick % 5 == 0 else 6)
        painter.drawLine(_on_dial(centre, tick / 10, inner), _on_dial(centre, tick / 10, 19))
    if needle is not None:
        ink = colours.muted if status is Status.IDLE else colours.text
        _ink(painter, ink, ink, 2)
        painter.drawLine(_on_dial(centre, needle, -4), _on_dial(centre, needle, 17))
        painter.drawEllipse(centre, 2, 2)
    elif status in (Status.BAD, Status.WARNING):
        draw_caption(painter, box, status.symbol, rim, 16)


def draw_valve(painter: QPainter, box: QRectF, opening: float | None, request: int) -> None:
    """A gate valve at the foot of `box`, under its handwheel.

    A known `opening` turns the wheel and fills its rim. `request` is +1 to open and −1 to close.
    """
    colours, x, y = theme(), box.center().x(), box.bottom() - 12
    radius = (box.height() - 28) / 2
    hub = QPointF(x, box.top() + radius + 3)
    ink = colours.warning if request else colours.muted
    _ink(painter, ink, width=2.5)
    painter.drawLine(QPointF(x, y), hub)
    _ink(painter, ink, ink if opening == 0 else colours.surface, 1.5)
    corners = ((-13, -9), (13, 9), (13, -9), (-13, 9))
    painter.drawPolygon(QPolygonF([QPointF(x + right, y + down) for right, down in corners]))
    _ink(painter, ink if opening is None else colours.tint(colours.accent, 0.3), colours.surface, 4)
    painter.drawEllipse(hub, radius, radius)
    _ink(painter, ink if opening is None else colours.accent, width=2)
    for spoke in range(3):
        angle = math.tau * (spoke / 3 - (opening or 0.0)) - math.pi / 2
        painter.drawLine(hub, hub + QPointF(math.cos(angle), math.sin(angle)) * radius)
    if opening:
        _ink(painter, colours.accent, width=4)
        rim = QRectF(x - radius, hub.y() - radius, 2 * radius, 2 * radius)
        painter.drawArc(rim, 90 * 16, round(360 * 16 * opening))


def draw_caption(painter: QPainter, box: QRectF, text: str, colour: str, pixels: int = 12) -> None:
    """One centred line."""
    font, text, _width = _fitted(text, box.width(), pixels, False)
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def _draw_tank(painter: QPainter, box: QRectF) -> None:
    colours = theme()
    _ink(painter, None, colours.tint(colours.accent, 0.2))
    painter.drawRect(box.adjusted(0, 22, 0, 0))
    _ink(painter, colours.muted, width=2)
    walls = [box.topLeft(), box.bottomLeft(), box.bottomRight(), box.topRight()]
    painter.drawPolyline(QPolygonF(walls))
    draw_caption(painter, box.adjusted(3, 22, -3, 0), _("Tank"), colours.muted)


def _draw_pipes(painter: QPainter, shut: list[Pipe], used: list[Pipe]) -> None:
    colours = theme()
    water = colours.tint(colours.accent, 0.55)
    for pipes, colour, width in ((shut, colours.border, 3), (used, water, 8)):
        _ink(painter, colour, width=width)
        for pipe in pipes:
            painter.drawPolyline(QPolygonF([QPointF(*corner) for corner in pipe.route]))
    _ink(painter, None, colours.accent)
    for pipe in used:
        if pipe.arrow:
            _draw_arrow(painter, pipe, QPointF(*pipe.arrow))


def _draw_arrow(painter: QPainter, pipe: Pipe, place: QPointF) -> None:
    stretches = [QLineF(*start, *end) for start, end in pairwise(pipe.route)]
    on = next(
        s for s in stretches if place.x() == s.x1() == s.x2() or place.y() == s.y1() == s.y2()
    )
    along = (on.p2() - on.p1()) * (6 / on.length())
    across = QPointF(along.y(), -along.x()) * 1.2
    painter.drawPolygon(QPolygonF([place + along, place - along + across, place - along - across]))


def _draw_meter(painter: QPainter) -> None:
    colours, body = theme(), QRectF(METER.x() - 17, METER.y() - 10, 34, 20)
    _ink(painter, colours.muted, colours.surface, 1.5)
    painter.drawRect(body)
    _ink(painter, colours.muted, width=3)
    for x in (body.left(), body.right()):
        painter.drawLine(QLineF(x, body.top() - 1, x, body.bottom() + 1))
    draw_caption(painter, body, "Q", colours.text, 13)


def _draw_drive(painter: QPainter, box: QRectF, motor: QRectF) -> None:
    colours, y = theme(), motor.center().y() + 8
    _ink(painter, colours.muted, width=2)
    painter.drawLine(QLineF(motor.right(), y, box.left(), y))
    _ink(painter, colours.muted, colours.tint(colours.muted, 0.15), 1.5)
    painter.drawRoundedRect(box, 4, 4)
    _ink(painter, colours.muted, colours.surface)
    display = QRectF(box.left() + 6, box.top() + 6, box.width() - 12, 16)
    painter.drawRect(display)
    draw_caption(painter, display, "Hz", colours.muted, 11)


def draw_knob(painter: QPainter, box: QRectF, setting: float | None) -> None:
    """The drive's knob. A known `setting`, from 0 to 1, gives it a pointer."""
    colours, centre = theme(), box.center()
    _ink(painter, colours.muted if setting is None else colours.accent, colours.surface, 2)
    painter.drawEllipse(centre, 11, 11)
    if setting is not None:
        painter.drawLine(_on_dial(centre, setting, 3), _on_dial(centre, setting, 10))


def _draw_motor(painter: QPainter, box: QRectF, pump: QPointF, running: bool | None) -> None:
    colours = theme()
    ink = colours.good if running else colours.muted
    _ink(painter, colours.muted, width=4)
    painter.drawLine(pump, box.center())
    _ink(painter, ink, colours.tint(ink, 0.15), 1.5)
    painter.drawRoundedRect(box, 5, 5)
    _ink(painter, colours.tint(ink, 0.5))
    for y in (box.top() + 4, box.bottom() - 4):
        painter.drawLine(QLineF(box.left() + 6, y, box.right() - 6, y))
    draw_caption(painter, box, "M", ink, 15)


def _draw_pump(
    painter: QPainter, centre: QPointF, radius: float, running: bool | None, number: str
) -> None:
    colours = theme()
    ink = colours.good if running else colours.muted
    _ink(painter, ink, colours.tint(ink, 0.15) if running else colours.surface, 2.5)
    painter.drawEllipse(centre, radius, radius)
    if number:
        box = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
        draw_caption(painter, box, number, colours.text, 17)
        return
    _ink(painter, ink, width=2)
    for vane in range(6):
        painter.save()
        painter.translate(centre)
        painter.rotate(60 * vane)
        painter.drawArc(QRectF(0, -8, 16, 16), 30 * 16, 150 * 16)
        painter.restore()


def _on_dial(centre: QPointF, share: float, radius: float) -> QPointF:
    angle = math.radians((share - 0.5) * _SWEEP)
    return centre + QPointF(math.sin(angle), -math.cos(angle)) * radius


def _ink(painter: QPainter, line: str | None, fill: str | None = None, width: float = 1) -> None:
    if line:
        pen = QPen(QColor(line), width)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        painter.setPen(pen)
    else:
        painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)


def _write(
    painter: QPainter,
    start: QPointF,
    room: float,
    text: str,
    pixels: int,
    colour: str,
    *,
    bold: bool = False,
) -> float:
    """One line from the left end of its baseline. Returns where it ends."""
    font, text, width = _fitted(text, room, pixels, bold)
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(start, text)
    return start.x() + width


@lru_cache(maxsize=512)
def _fitted(text: str, room: float, pixels: int, bold: bool) -> tuple[QFont, str, float]:
    """The largest font in which the text fits, the text cut short if none does, and its width."""
    for size in range(pixels, _SMALLEST - 1, -1):
        font, metrics = _font(size, bold)
        if (width := metrics.horizontalAdvance(text)) <= room:
            return font, text, width
    return font, metrics.elidedText(text, Qt.TextElideMode.ElideRight, room), room


@cache
def _font(pixels: int, bold: bool) -> tuple[QFont, QFontMetricsF]:
    font = sized(QFont(), pixels, bold=bold)
    return font, QFontMetricsF(font)
