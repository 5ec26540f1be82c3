"""Numbers and units as people write them, converted once to the internal units."""

from daq.units.numbers import (
    AmbiguousNumberError as AmbiguousNumberError,
    format_number as format_number,
    parse_number as parse_number,
)
from daq.units.parsing import parse_quantity as parse_quantity, split_quantity as split_quantity
from daq.units.roles import (
    RESULTS as RESULTS,
    ROLES as ROLES,
    DisplayUnits as DisplayUnits,
    quantity_name as quantity_name,
    quantity_names as quantity_names,
)
from daq.units.table import (
    Kind as Kind,
    Unit as Unit,
    find_unit as find_unit,
    internal_unit as internal_unit,
    unit_spelled as unit_spelled,
    units_of as units_of,
)
