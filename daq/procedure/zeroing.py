"""Before the test: which sensors are zeroed, and whether a reading can be a zero at all."""

from daq.bench import Bench, Channel
from daq.errors import InputError
from daq.i18n import _
from daq.units import DisplayUnits, Kind, quantity_name

_LARGEST_PRESSURE_ZERO = 10e3
_LARGEST_SHARE_OF_SCALE = 0.02
_WEATHER = 5e3
_ATMOSPHERES = (50e3, 110e3)


def zeroed_channels(bench: Bench) -> list[Channel]:
    """An absolute suction gauge is among them unless a barometer gives the atmosphere."""
    barometer = "atmospheric_pressure" in bench.channels
    return [
        channel
        for channel in (*bench.live_channels, *bench.typed_channels)
        if channel.zeroing and not (barometer and bench.reads_absolute(channel.name))
    ]


def check_zero(bench: Bench, channel: Channel, value: float) -> None:
    """Refuse a zero that would hide a real pressure, and so spoil every point."""
    low, high = _allowed(bench, channel)
    if not low <= value <= high:
        cause = _(
            "{name} reads {value}, which is not what a vented sensor at rest reads; "
            "vent it, or skip zeroing"
        )
        shown = DisplayUnits({channel.name: channel.unit.symbol}).text(channel.name, value)
        raise InputError(
            cause.format(name=quantity_name(channel.name), value=shown), code="zero_too_large"
        )


def _allowed(bench: Bench, channel: Channel) -> tuple[float, float]:
    if bench.reads_absolute(channel.name):
        site = bench.setup.atmospheric_pressure
        return _ATMOSPHERES if site is None else (site - _WEATHER, site + _WEATHER)
    if channel.scale:
        limit = _LARGEST_SHARE_OF_SCALE * channel.scale
    else:
        limit = _LARGEST_PRESSURE_ZERO if channel.kind is Kind.PRESSURE else float("inf")
    limit = max(limit, 3 * channel.absolute_error, 2 * channel.resolution_at(channel.raw_for(0.0)))
    return -limit, limit
