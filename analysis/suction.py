"""The suction gauge: what its reading means, and the viscosity of the water in its line."""

from analysis import water
from analysis.inputs import Setup, SuctionReference
from analysis.propagation import Uncertain, nominal

_USUAL_TEMPERATURE = 20.0


def viscosity(setup: Setup, temperature: float | None = None) -> float:
    """Kinematic viscosity in m²/s, at `temperature`, or else the bench's, or else 20 °C.

    A temperature at which water is not liquid is passed over.
    """
    known = (t for t in (temperature, setup.temperature) if t is not None and water.is_liquid(t))
    return water.kinematic_viscosity(next(known, _USUAL_TEMPERATURE))


def gauge_pressure(
    reading: Uncertain, reference: SuctionReference, atmosphere: Uncertain
) -> Uncertain:
    """A suction reading as pressure above the atmosphere. All in Pa.

    Only an absolute reading uses `atmosphere`.

    >>> gauge_pressure(70e3, SuctionReference.ABSOLUTE, 100e3)
    -30000.0
    >>> gauge_pressure(30e3, SuctionReference.VACUUM, 100e3)
    -30000.0
    """
    match reference:
        case SuctionReference.FLOODED:
            return 0.0
        case SuctionReference.VACUUM:
            return -reading
        case SuctionReference.ABSOLUTE:
            return reading - atmosphere
        case SuctionReference.GAUGE:
            return reading


def vacuum_head(
    reading: float,
    reference: SuctionReference,
    *,
    density: float,
    atmosphere: float | None,
    gravity: float = 9.81,
) -> float | None:
    """How far the suction is below the atmosphere, in m: −p/ρg, with p the gauge pressure in Pa.

    None with no tap, and for an absolute reading with no `atmosphere`: a guess would be off by
    more than a suction line's loss.

    >>> vacuum_head(80_380, SuctionReference.ABSOLUTE, density=1000, atmosphere=100e3)
    2.0
    """
    unknown = reference is SuctionReference.ABSOLUTE and not atmosphere
    if unknown or reference is SuctionReference.FLOODED:
        return None
    return -nominal(gauge_pressure(reading, reference, atmosphere or 0.0)) / (density * gravity)
