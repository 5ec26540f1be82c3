"""Which way an over-range sample has left its channel's range."""

import math

from daq.bench.calibrations import CurrentLoop, KFactor, Linear, PowerLaw, Table
from daq.bench.channel import Channel
from daq.stream import Quality, Sample
from drivers.readings import Side

_MIDDLE_OF_LOOP = 12.0


def over_range_side(channel: Channel, sample: Sample) -> Side | None:
    """The side of the calibrated value, which a falling calibration turns round; None if unknown.

    A loop's failure current counts too, since many transmitters send it when overloaded.
    """
    if sample.quality not in (Quality.OUT_OF_RANGE, Quality.FAULT) or math.isnan(sample.raw):
        return None
    match channel.calibration:
        case None | PowerLaw() | KFactor():
            return Side.of(sample.raw)
        case Linear(slope=slope):
            return Side.of(sample.raw * slope)
        case CurrentLoop() as loop:
            return Side.of((sample.raw - _MIDDLE_OF_LOOP) * loop.span(channel.kind))
        case Table(points=points):
            (first_raw, first_value), (last_raw, last_value) = points[0], points[-1]
            return Side.of((sample.raw - (first_raw + last_raw) / 2) * (last_value - first_value))
        case _:  # a polynomial may turn back beyond the range for which it was fitted
            return None
