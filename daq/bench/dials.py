"""The name shown for a typed channel when its reading is asked for."""

from daq.bench.calibrations import TimedVolume
from daq.bench.channel import Channel
from daq.i18n import _
from daq.units import quantity_name
from daq.units.numbers import write_number


def dial_name(channel: Channel) -> str:
    """What is read: for a tank and a stopwatch, a time and not a flow."""
    if isinstance(channel.calibration, TimedVolume):
        litres = write_number(float(f"{1000 * channel.calibration.volume:.6g}"))
        return _("Time to fill {volume} L").format(volume=litres)
    return quantity_name(channel.name)


def dial_heading(channel: Channel) -> str:
    """The name, with the unit in which the reading is typed."""
    symbol = channel.raw_unit.symbol
    return dial_name(channel) if symbol == "1" else f"{dial_name(channel)} ({symbol})"


def is_timed(channel: Channel) -> bool:
    return isinstance(channel.calibration, TimedVolume)
