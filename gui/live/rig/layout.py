"""Where each part of a bench stands in its picture. Lengths are pixels at the natural size."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF

from daq.bench import Bench
from daq.plan import Step
from daq.simulation.building import arrangement_of

WIDTH = 440
TOP_PIPE, RISER = 60, 272
VALVE, METER = QPointF(116, TOP_PIPE), QPointF(205, TOP_PIPE)
DIAL_RADIUS = 22
_BOX_HEIGHT = 46
_COLUMNS, _MOST_ROWS = 4, 5
# From the water to the mains, as the parts above them stand.
_ORDER = (
    *("temperature", "atmospheric_pressure", "head", "speed", "torque", "shaft_power"),
    *("active_power", "voltage", "current", "power_factor"),
)

Route = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Pipe:
    """`arrangements` are those in which water runs through it; empty stands for all."""

    route: Route
    arrangements: tuple[str, ...] = ()
    arrow: tuple[float, float] | None = None


@dataclass(frozen=True)
class RigLayout:
    """`boxes` hold the channels' readouts, and `dials` are the centres of the pressure gauges.

    `unplaced` are the channels for which there is no room; `overflow` is where that is said.
    """

    height: float
    suction_pipe: float
    pipes: tuple[Pipe, ...]
    pumps: tuple[QPointF, ...]
    motors: tuple[QRectF, ...]
    drive: QRectF | None
    has_meter: bool
    suction_valve: QPointF | None
    dials: Mapping[str, QPointF]
    boxes: Mapping[str, QRectF]
    unplaced: tuple[str, ...]
    overflow: QRectF | None


def lay_out(bench: Bench, steps: Iterable[Step] = ()) -> RigLayout:
    """The plan's `steps` tell of parts that a bench does not list: a second pump, a valve."""
    steps, channels = tuple(steps), bench.channels
    two = bench.sections.simulation.second_pump is not None
    two |= any(arrangement_of(step) not in (None, "pump 1") for step in steps)
    driven = bench.setup.has_drive or any(step.frequency or step.speed for step in steps)
    low = 196 if two else 166
    places = {
        "flow": _box(150, 0, 148),
        "discharge_pressure": _box(302, 0, 136),
        "suction_pressure": _box(70, 84, 136) if two else _box(147, 92, 119),
    }
    if driven:
        places["frequency"] = _box(350, 86 if two else 74, 88)
    boxes = {name: box for name, box in places.items() if name in channels}
    rest = [name for name in dict.fromkeys([*_ORDER, *channels]) if name in channels.keys() - boxes]
    cells = _cells(min(len(rest), _COLUMNS * _MOST_ROWS), top=low + 40)
    overflow = cells.pop() if len(rest) > len(cells) else None
    boxes |= zip(rest, cells, strict=False)
    dials = {"suction_pressure": QPointF(122, low - 37), "discharge_pressure": QPointF(318, 72)}
    return RigLayout(
        height=cells[-1].bottom() if cells else low + 40,
        suction_pipe=low,
        pipes=_two_pumps_pipes(low) if two else _one_pumps_pipes(low),
        pumps=(QPointF(226, 151), QPointF(306, 151)) if two else (QPointF(RISER - 13, low),),
        motors=(QRectF(158, 137, 42, 28), QRectF(332, 137, 42, 28))
        if two
        else (QRectF(300, low - 17, 62, 34),),
        drive=QRectF(386, low - 42, 42, 60) if driven else None,
        has_meter="flow" in channels,
        suction_valve=QPointF(82, low) if any(s.npsh is not None for s in steps) else None,
        dials={name: centre for name, centre in dials.items() if name in channels},
        boxes=boxes,
        unplaced=tuple(rest[len(cells) :]),
        overflow=overflow,
    )


def _box(left: float, top: float, width: float) -> QRectF:
    return QRectF(left, top, width, _BOX_HEIGHT)


def _cells(count: int, top: float) -> list[QRectF]:
    """Rows under the rig. A short row stands to the right, under the motor."""
    width, cells = WIDTH / _COLUMNS, []
    for index in range(count):
        line, place = divmod(index, _COLUMNS)
        empty = max(_COLUMNS * (line + 1) - count, 0)
        cells.append(_box((place + empty) * width + 2, top + line * (_BOX_HEIGHT + 2), width - 4))
    return cells


def _return_pipe(start: float) -> Pipe:
    route = ((RISER, start), (RISER, TOP_PIPE), (34, TOP_PIPE), (34, 104))
    return Pipe(route, arrow=(70, TOP_PIPE))


def _one_pumps_pipes(low: float) -> tuple[Pipe, ...]:
    return Pipe(((60, low), (RISER - 13, low)), arrow=(190, low)), _return_pipe(low)


def _two_pumps_pipes(low: float) -> tuple[Pipe, ...]:
    first, second = ("pump 1", "parallel"), ("pump 2", "parallel")
    return (
        Pipe(((60, low), (226, low)), arrow=(176, low)),
        Pipe(((226, low), (226, 123)), (*first, "series")),
        Pipe(((226, 123), (226, 106), (RISER, 106)), first, (248, 106)),
        Pipe(((226, low), (306, low), (306, 180)), second, (266, low)),
        Pipe(((226, 123), (266, 123), (266, 180), (306, 180)), ("series",), (266, 151)),
        Pipe(((306, 180), (306, 106), (RISER, 106)), (*second, "series"), (290, 106)),
        _return_pipe(106),
    )
