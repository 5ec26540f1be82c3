"""The widget that shows a bench and its readings."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap, QResizeEvent, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from daq.bench import Bench
from daq.i18n import N_, _
from daq.quantities import QUANTITIES
from daq.session import DriveState, View
from daq.simulation.building import arrangement_of
from daq.units import DisplayUnits, format_number
from gui.common.theme import Status, theme
from gui.live.rig import symbols
from gui.live.rig.grip import Grip
from gui.live.rig.layout import DIAL_RADIUS, VALVE, WIDTH, lay_out
from gui.live.rig.readouts import Practice, Readout, needle_range, pump_runs, read_out

_VALVE_BOX = QRectF(2, 0, 90, 46)
_REQUESTS = {1: N_("open it"), -1: N_("close it"), 0: N_("by hand")}
_DRIVE_STATES = {
    DriveState.CHECKING: (N_("Checking"), Status.WARNING),
    DriveState.ARMED: (N_("Armed"), Status.WARNING),
    DriveState.STOPPING: (N_("Stopping"), Status.WARNING),
    DriveState.UNCONFIRMED: (N_("May be on"), Status.BAD),
}
# A needle is redrawn when it has moved by a pixel or so.
_NEEDLE_STEPS = 100


class _Part(NamedTuple):
    """What changes often, and is painted again by itself: `draw(painter, box, *state)`."""

    box: QRectF
    draw: Callable[..., None]
    state: tuple[Any, ...]


class RigPicture(QWidget):
    """Tank, gauges, pumps, motors, drive, meter and valves, with each channel's reading and state.

    It needs only a bench, and `show_view` for each frame. It scales to the room that it is given.
    """

    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench = bench
        self.rig = lay_out(bench)
        #: What is shown: each channel's readout, whether the pump runs, and how two are joined.
        self.readouts: dict[str, Readout] = {}
        self.running: bool | None = None
        self.arrangement: str | None = None
        #: Where each pressure gauge's needle stands, from 0 to 1; None if it has no reading.
        self.needles: dict[str, float | None] = {}
        self._highest: dict[str, float] = {}
        self._parts: dict[object, _Part] = {}
        self._grips: dict[str, Grip] = {}
        self._step_count = 0
        self._shown: object = None
        self._backdrop: tuple[object, QPixmap] | None = None
        own = {n: c.unit.symbol for n, c in bench.channels.items() if n not in QUANTITIES}
        self._units = DisplayUnits(own)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.setAccessibleName(_("Picture of the rig"))

    def show_view(
        self, view: View, units: DisplayUnits | None = None, practice: Practice | None = None
    ) -> None:
        """`practice` is the state of a simulated rig, whose dials are then read here."""
        units, prompt = units or self._units, view.prompt
        shown = (view.live, prompt, view.points, view.alarms, view.drive, units, practice, theme())
        if shown == self._shown:
            return
        self._shown = shown
        if len(view.steps) != self._step_count:
            self._step_count = len(view.steps)
            self.rig = lay_out(self._bench, (state.step for state in view.steps))
            self._place_grips()
            self.updateGeometry()
        self.readouts = {
            name: read_out(channel, self._bench, view, units, practice)
            for name, channel in self._bench.channels.items()
        }
        self.needles = {name: self._needle(name) for name in self.rig.dials}
        self.running = pump_runs(self._bench, view, practice)
        asked = arrangement_of(prompt.step) if prompt and prompt.step else None
        self.arrangement = practice.arrangement if practice else asked
        before, self._parts = self._parts, self._parts_of(view, practice)
        if self._backdrop is None or self._backdrop[0] != self._backdrop_state():
            self.update()
        for key in before.keys() | self._parts.keys():
            if before.get(key) != self._parts.get(key):
                self.update(self.area_of((self._parts.get(key) or before[key]).box))
        self.setAccessibleDescription("; ".join(each.text for each in self.readouts.values()))

    def add_grip(self, name: str, title: str, steps: int, pace: float) -> Grip:
        """Let the "valve", the "suction_valve" or the "frequency" be dragged."""
        self._grips[name] = Grip(self, title, steps, pace)
        self._place_grips()
        return self._grips[name]

    def area_of(self, box: QRectF) -> QRect:
        """The widget's pixels that a box of the layout covers."""
        return self._transform().mapRect(box).toAlignedRect()

    def sizeHint(self) -> QSize:
        return QSize(WIDTH, round(self.rig.height * self.width() / WIDTH))

    def minimumSizeHint(self) -> QSize:
        return QSize(WIDTH // 2, 110)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_grips()
        if event.size().width() != event.oldSize().width():
            self.updateGeometry()

    def paintEvent(self, event: QPaintEvent) -> None:
        state = self._backdrop_state()
        if self._backdrop is None or self._backdrop[0] != state:
            self._backdrop = state, self._draw_backdrop()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop[1])
            self._prepare(painter)
            region, transform = event.region(), self._transform()
            for part in self._parts.values():
                if region.intersects(transform.mapRect(part.box).toRect()):
                    part.draw(painter, part.box, *part.state)

    def _backdrop_state(self) -> object:
        size = (self.size(), self.devicePixelRatioF())
        return (self._step_count, self.running, self.arrangement, theme(), size)

    def _draw_backdrop(self) -> QPixmap:
        backdrop = QPixmap(self.size() * self.devicePixelRatioF())
        backdrop.setDevicePixelRatio(self.devicePixelRatioF())
        backdrop.fill(QColor(theme().surface))
        with QPainter(backdrop) as painter:
            self._prepare(painter)
            symbols.draw_rig(painter, self.rig, self.running, self.arrangement)
        return backdrop

    def _prepare(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setTransform(self._transform())

    def _transform(self) -> QTransform:
        scale = min(self.width() / WIDTH, self.height() / self.rig.height)
        return QTransform(scale, 0, 0, scale, (self.width() - scale * WIDTH) / 2, 0)

    def _needle(self, name: str) -> float | None:
        if (value := self.readouts[name].value) is None or not math.isfinite(value):
            return None
        self._highest[name] = highest = max(value, self._highest.get(name, 0.0))
        low, high = needle_range(self._bench.channels[name], self._bench, highest)
        share = min(max((value - low) / (high - low), 0.0), 1.0)
        return round(share * _NEEDLE_STEPS) / _NEEDLE_STEPS

    def _parts_of(self, view: View, practice: Practice | None) -> dict[object, _Part]:
        rig = self.rig
        parts: dict[object, _Part] = {
            ("readout", name): _Part(box, symbols.draw_readout, (self.readouts[name],))
            for name, box in rig.boxes.items()
        }
        for name, centre in rig.dials.items():
            state = (self.needles[name], self.readouts[name].status)
            parts["dial", name] = _Part(_around(centre, DIAL_RADIUS + 2), symbols.draw_dial, state)
        if rig.overflow:
            faulty = any(self.readouts[name].status is Status.BAD for name in rig.unplaced)
            title = _("{count} more channels").format(count=len(rig.unplaced))
            status = Status.BAD if faulty else Status.IDLE
            more = Readout(title, note=_("Strip charts"), status=status)
            parts["overflow"] = _Part(rig.overflow, symbols.draw_readout, (more,))
        return parts | self._valves(view, practice) | self._drive(view, practice)

    def _valves(self, view: View, practice: Practice | None) -> dict[object, _Part]:
        """No channel reads a real valve, so all that is shown of it is which way it must go."""
        gauges = view.prompt.gauges if view.prompt else ()
        requests = {gauge.name: gauge.direction for gauge in gauges}
        if self.running is False or requests.get("frequency") or requests.get("speed"):
            requests = {}
        request, boxes = requests.get("flow", 0), self._grip_boxes()
        status = Status.WARNING if request else Status.IDLE
        readout = Readout(_("Valve"), note=_(_REQUESTS[request]), status=status)
        if practice:
            percent = format_number(100 * practice.valve, 1)
            readout = Readout(_("Valve"), percent, "%", _("◄ drag ►"), Status.GOOD)
        opening = practice.valve if practice else None
        parts: dict[object, _Part] = {
            "valve": _Part(_wheel_box(VALVE, 64), symbols.draw_valve, (opening, request)),
            "opening": _Part(_VALVE_BOX, symbols.draw_readout, (readout,)),
        }
        if box := boxes.get("suction_valve"):
            opening, words = practice.suction_valve if practice else None, _("Suction valve")
            if opening is not None:
                words += f" {format_number(100 * opening, 1)} %"
            state = (opening, requests.get("npsh_available", 0))
            parts["suction valve"] = _Part(box, symbols.draw_valve, state)
            under = QRectF(4, self.rig.suction_pipe + 23, 170, 15)
            parts["suction opening"] = _Part(under, symbols.draw_caption, (words, theme().muted))
        return parts

    def _drive(self, view: View, practice: Practice | None) -> dict[object, _Part]:
        if (box := self.rig.drive) is None:
            return {}
        words, status = _DRIVE_STATES.get(view.drive, (N_("Drive"), Status.IDLE))
        words, setting = _(words), None
        if practice:
            setting = practice.frequency / practice.highest_frequency
            if not view.drive.engaged:
                words, status = f"◄ {format_number(practice.frequency, 1)} Hz ►", Status.INFO
        under = QRectF(WIDTH - 78, self.rig.suction_pipe + 23, 78, 15)
        knob = _around(box.center() + QPointF(0, 11), 13)
        return {
            "knob": _Part(knob, symbols.draw_knob, (setting,)),
            "drive": _Part(under, symbols.draw_caption, (words, theme().status(status))),
        }

    def _grip_boxes(self) -> dict[str, QRectF]:
        boxes = {"valve": _wheel_box(VALVE, 64).united(_VALVE_BOX)}
        if self.rig.suction_valve:
            boxes["suction_valve"] = _wheel_box(self.rig.suction_valve, 52)
        if self.rig.drive:
            boxes["frequency"] = self.rig.drive.adjusted(-22, 0, 10, 20)
        return boxes

    def _place_grips(self) -> None:
        boxes = self._grip_boxes()
        for name, grip in self._grips.items():
            grip.setVisible(name in boxes)
            if name in boxes:
                grip.setGeometry(self.area_of(boxes[name]).intersected(self.rect()))


def _around(centre: QPointF, radius: float) -> QRectF:
    return QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)


def _wheel_box(valve: QPointF, height: float) -> QRectF:
    width = height - 22
    return QRectF(valve.x() - width / 2, valve.y() + 12 - height, width, height)
