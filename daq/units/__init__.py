"""Numbers and units as people write them, converted once to the units used inside."""

from daq.units.numbers import AmbiguousNumberError, format_number, parse_number
from daq.units.quantities import parse_quantity, split_quantity
from daq.units.roles import RESULTS, ROLES, DisplayUnits, quantity_name
from daq.units.table import Kind, Unit, find_unit, inside_unit, units_of

__all__ = [
    "RESULTS",
    "ROLES",
    "AmbiguousNumberError",
    "DisplayUnits",
    "Kind",
    "Unit",
    "find_unit",
    "format_number",
    "inside_unit",
    "parse_number",
    "parse_quantity",
    "quantity_name",
    "split_quantity",
    "units_of",
]
