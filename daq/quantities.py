"""The table of quantities: one row for each reading and result that pumpbench knows by name.

A row gives a quantity its column in the JSON, the terminal, the CSV, the workbook and the window.
No field has a default, so a new quantity is left out of nothing unless its row says so.
"""

from dataclasses import dataclass
from enum import Enum, Flag, auto
from typing import TYPE_CHECKING

from daq.i18n import N_

if TYPE_CHECKING:
    from analysis.similarity import AffinityLaw


class Printed(Enum):
    """The PDF's table that holds a quantity: a page is too narrow for them all."""

    MAIN = auto()
    EFFICIENCY = auto()
    OTHER = auto()
    #: Not printed point by point, because a section of its own shows it.
    NONE = auto()


class Use(Flag):
    """What is done with a quantity, beyond giving it a column."""

    NONE = 0
    #: Told when a point is taken, and among the window's first columns.
    HEADLINE = auto()
    #: Fitted and charted against flow.
    FITTED = auto()
    #: Converted to another speed, impeller or density.
    CONVERTED = auto()
    #: Compared between tests, point by point.
    COMPARED = auto()
    #: Listed before a test, as one that the bench will or will not give.
    EXPECTED = auto()
    #: Follows from the other cells of an exported row, and so shows whether the row was edited.
    CHECKED = auto()


@dataclass(frozen=True)
class Quantity:
    """A reading or a result.

    `label` is untranslated, and `unit` is the one shown by default. `affinity_law` says how it
    changes with speed; with None it is never scaled.
    """

    name: str
    label: str
    unit: str
    affinity_law: "AffinityLaw | None"
    printed: Printed
    uses: Use


_CURVE = Use.FITTED | Use.CONVERTED | Use.COMPARED

#: What a channel or a column can measure. Some are computed when they are not read.
READINGS = (
    Quantity(
        "flow",
        N_("Flow"),
        "m³/h",
        "flow",
        Printed.MAIN,
        Use.HEADLINE | Use.CONVERTED | Use.EXPECTED,
    ),
    Quantity("suction_pressure", N_("Suction pressure"), "kPa", None, Printed.OTHER, Use.NONE),
    Quantity("discharge_pressure", N_("Discharge pressure"), "kPa", None, Printed.OTHER, Use.NONE),
    Quantity(
        "atmospheric_pressure", N_("Atmospheric pressure"), "kPa", None, Printed.OTHER, Use.NONE
    ),
    Quantity("head", N_("Head"), "m", "head", Printed.MAIN, Use.HEADLINE | _CURVE | Use.EXPECTED),
    Quantity("speed", N_("Speed"), "rpm", None, Printed.MAIN, Use.HEADLINE),
    Quantity("torque", N_("Torque"), "N·m", None, Printed.OTHER, Use.NONE),
    Quantity(
        "shaft_power", N_("Shaft power"), "kW", "input_power", Printed.MAIN, _CURVE | Use.EXPECTED
    ),
    Quantity(
        "active_power", N_("Active power"), "kW", "input_power", Printed.MAIN, Use.HEADLINE | _CURVE
    ),
    Quantity("voltage", N_("Voltage"), "V", None, Printed.OTHER, Use.NONE),
    Quantity("current", N_("Current"), "A", None, Printed.OTHER, Use.NONE),
    Quantity("power_factor", N_("Power factor"), "1", None, Printed.OTHER, Use.NONE),
    Quantity("frequency", N_("Frequency"), "Hz", None, Printed.OTHER, Use.NONE),
    Quantity("temperature", N_("Temperature"), "°C", None, Printed.OTHER, Use.NONE),
    Quantity(
        "switching_frequency", N_("Switching frequency"), "kHz", None, Printed.OTHER, Use.NONE
    ),
    Quantity("gauge_height", N_("Gauge height"), "m", None, Printed.OTHER, Use.NONE),
)
#: What is computed.
COMPUTED = (
    Quantity("density", N_("Density"), "kg/m³", None, Printed.OTHER, Use.NONE),
    Quantity(
        "hydraulic_power",
        N_("Hydraulic power"),
        "kW",
        "hydraulic_power",
        Printed.MAIN,
        Use.CONVERTED | Use.EXPECTED | Use.CHECKED,
    ),
    Quantity(
        "pump_efficiency",
        N_("Pump efficiency"),
        "%",
        "efficiency",
        Printed.EFFICIENCY,
        Use.HEADLINE | _CURVE | Use.EXPECTED | Use.CHECKED,
    ),
    Quantity(
        "overall_efficiency",
        N_("Overall efficiency"),
        "%",
        "efficiency",
        Printed.EFFICIENCY,
        Use.HEADLINE | _CURVE | Use.EXPECTED | Use.CHECKED,
    ),
    Quantity("motor_efficiency", N_("Motor efficiency"), "%", None, Printed.EFFICIENCY, Use.NONE),
    Quantity("drive_efficiency", N_("Drive efficiency"), "%", None, Printed.EFFICIENCY, Use.NONE),
    Quantity("motor_load", N_("Motor load"), "%", None, Printed.NONE, Use.EXPECTED),
    Quantity(
        "specific_energy",
        N_("Specific energy"),
        "kWh/m³",
        "specific_energy",
        Printed.EFFICIENCY,
        Use.COMPARED | Use.EXPECTED | Use.CHECKED,
    ),
    Quantity("npsh_available", N_("NPSH available"), "m", None, Printed.EFFICIENCY, Use.EXPECTED),
    Quantity(
        "power_catalogue", N_("Power, catalogue model"), "kW", None, Printed.NONE, Use.EXPECTED
    ),
    Quantity("power_slip", N_("Power, slip model"), "kW", None, Printed.NONE, Use.EXPECTED),
    Quantity("power_calibrated", N_("Power, calibrated model"), "kW", None, Printed.NONE, Use.NONE),
    Quantity("error_catalogue", N_("Error, catalogue model"), "%", None, Printed.NONE, Use.NONE),
    Quantity("error_slip", N_("Error, slip model"), "%", None, Printed.NONE, Use.NONE),
    Quantity("error_calibrated", N_("Error, calibrated model"), "%", None, Printed.NONE, Use.NONE),
)
QUANTITIES = {quantity.name: quantity for quantity in (*READINGS, *COMPUTED)}
#: The results that a channel or a column may give instead, point by point.
ALSO_READ = (QUANTITIES["density"], QUANTITIES["motor_efficiency"])

#: Orders for `names_for`. They choose nothing: a name that is not here comes after those that are.
AS_WORKED_OUT = (
    *("flow", "head", "speed", "hydraulic_power", "shaft_power", "active_power"),
    *("pump_efficiency", "overall_efficiency", "motor_efficiency", "drive_efficiency"),
    *("specific_energy", "npsh_available"),
)
EFFICIENCY_FIRST = (
    *("flow", "head", "pump_efficiency", "overall_efficiency"),
    *("shaft_power", "active_power"),
)


def names_for(use: Use | Printed, order: tuple[str, ...] = AS_WORKED_OUT) -> tuple[str, ...]:
    """The quantities with this use, or in this printed table.

    >>> names_for(Use.FITTED, EFFICIENCY_FIRST)[:2]
    ('head', 'pump_efficiency')
    """
    rows = (QUANTITIES[name] for name in dict.fromkeys((*order, *QUANTITIES)))
    if isinstance(use, Printed):
        return tuple(row.name for row in rows if row.printed is use)
    return tuple(row.name for row in rows if use in row.uses)


def names_in_unit(unit: str) -> tuple[str, ...]:
    """The quantities that are shown in this unit by default, and that a reader would compare."""
    return tuple(row.name for row in QUANTITIES.values() if row.unit == unit)


def affinity_law(name: str) -> "AffinityLaw | None":
    """How a quantity changes with speed. A channel with no role is never scaled."""
    return QUANTITIES[name].affinity_law if name in QUANTITIES else None
