"""The readings off the curve that are queried during a test, until the operator answers."""

from collections.abc import Iterable, Sequence
from statistics import median

import numpy as np

from analysis.newest_reading import contradicted
from daq.i18n import _
from daq.results.outliers import SuspectReading, last_sweep, suspect_readings
from daq.results.points import Point
from daq.stream import Event, EventKind
from daq.units import DisplayUnits, quantity_name

_POWERS = ("active_power", "shaft_power", "torque", "current")
_HEAD_READINGS = ("discharge_pressure", "suction_pressure", "head")
# More than an induction motor's slip changes between shut-off and full load.
_SPEED_MARGIN = 0.07
# With these, `suspect_readings` has already looked for a wrong point among the earlier ones.
_ENOUGH_NEIGHBOURS = 4


def open_queries(points: Sequence[Point], events: Iterable[Event]) -> tuple[SuspectReading, ...]:
    """The unanswered doubts about the sweep under way, newest first."""
    sweep, kept = last_sweep(points), _confirmed(events)
    found = [each for each in suspect_readings(sweep) if each.point not in kept]
    # An earlier point that is wrong would make the newest look wrong too.
    if sweep and not found and sweep[-1].number not in kept:
        found = _newest(sweep[:-1], sweep[-1])
    return tuple(reversed(found))


def suspect_channels(query: SuspectReading) -> tuple[str, ...]:
    """The channels that could have been misread, the likeliest first."""
    return _HEAD_READINGS if query.reading == "head" else (query.reading,)


def describe_query(query: SuspectReading, units: DisplayUnits) -> str:
    words = _("{name} is {value}, and the other points suggest about {expected}.")
    if query.few_neighbours:
        words += " " + _("The mistake may be in an earlier point.")
    return words.format(
        name=quantity_name(query.reading),
        value=units.text(query.reading, query.value),
        expected=units.text(query.reading, query.expected, digits=3),
    )


def _confirmed(events: Iterable[Event]) -> set[int]:
    """A correction opens the question again."""
    kept = set()
    for event in events:
        if event.kind == EventKind.READING_CONFIRMED:
            kept.add(event.data["number"])
        elif event.kind == EventKind.READING_CORRECTED:
            kept -= {change["number"] for change in event.data["changes"]}
    return kept


def _newest(earlier: Sequence[Point], point: Point) -> list[SuspectReading]:
    found, flow = [], point.value("flow")
    for name in ("head", *(name for name in _POWERS if name in point.readings)):
        if earlier and flow is not None and (value := point.value(name)) is not None:
            flows, values = np.array([(p.value("flow"), p.value(name)) for p in earlier], float).T
            expected = contradicted(flows, values, flow, value, is_head=name == "head")
            if expected is not None:
                few = len(earlier) < _ENOUGH_NEIGHBOURS
                found.append(
                    SuspectReading(point.number, name, value, expected, few_neighbours=few)
                )
    speeds = [each.readings["speed"].value for each in earlier if "speed" in each.readings]
    if len(speeds) > 1 and "speed" in point.readings:
        speed, usual = point.readings["speed"].value, median(speeds)
        if abs(speed - usual) > _SPEED_MARGIN * usual:
            found.append(SuspectReading(point.number, "speed", speed, usual))
    return found
