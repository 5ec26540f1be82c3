"""A result written to the figures that its uncertainty supports (GUM, JCGM 100:2008, 7.2.6)."""

import math

from daq.i18n import with_decimal_mark
from daq.units import format_number

_MOST_FIGURES = 6


def with_uncertainty(value: float | None, uncertainty: float | None, largest: float) -> str:
    """The uncertainty to two figures, and the value to the same place.

    `largest` is the size of the column's values. With no uncertainty, it gets four figures.

    >>> with_uncertainty(71.5978, 0.0996, 80), with_uncertainty(15562.2, 234, 2e4)
    ('71.60 ± 0.10', '15560 ± 230')
    >>> with_uncertainty(0.00312, None, 80)
    '0.00'
    """
    if value is None:
        return format_number(None)
    magnitude = math.floor(math.log10(largest)) if largest > 0 else 0
    if not uncertainty or not math.isfinite(uncertainty):
        return format_number(value, min(max(3 - magnitude, 0), 9))
    place = 1 - math.floor(math.log10(float(f"{uncertainty:.1e}")))
    place = min(place, _MOST_FIGURES - 1 - magnitude)
    figures = (value, max(uncertainty, 10.0**-place))
    return " ± ".join(format_number(round(figure, place), max(place, 0)) for figure in figures)


def plain_number(value: float, figures: int = 6) -> str:
    """A stated figure, with no zeros added.

    >>> plain_number(0.065 * 1000), plain_number(12345.6, 4)
    ('65', '12346')
    """
    text = f"{value:z.0f}" if 10**figures <= abs(value) < 1e12 else f"{value:z.{figures}g}"
    return with_decimal_mark(text)
