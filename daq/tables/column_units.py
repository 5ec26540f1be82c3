"""The unit of a column: from the options, its header, its cells or the bench."""

import math

from daq.errors import InputError, Remedy
from daq.i18n import _
from daq.tables.cells import bare, split_unit
from daq.tables.headings import Heading, split_reference, unit_for
from daq.tables.table import Table
from daq.tables.values import rough_numbers
from daq.tables.vocabulary import BY_DENSITY, KINDS, role_name
from daq.units import Kind, Unit, find_unit, units_of

#: The density at which a pressure is first turned into a head, and a mass into a volume.
NOMINAL_DENSITY = 1000.0
NOMINAL_GRAVITY = 9.80665
# The unit to suggest for a column with none: the first whose limit its largest value is under.
_LIKELY = {
    Kind.FLOW: ((0.1, "m3/s"), (1000, "m3/h"), (math.inf, "L/h")),
    Kind.PRESSURE: ((16, "bar"), (2500, "kPa"), (math.inf, "Pa")),
    Kind.POWER: ((60, "kW"), (math.inf, "W")),
    Kind.TEMPERATURE: ((150, "degC"), (math.inf, "K")),
    Kind.VOLUME: ((math.inf, "L"),),
    Kind.DENSITY: ((25, "g/cm3"), (math.inf, "kg/m3")),
}


def stated_unit(table: Table, heading: Heading) -> str:
    """As the header or the cells write it."""
    texts = (cell for cell in table.first_cells(heading, 50) if isinstance(cell, str))
    in_cells = (split_unit(bare(text))[1] for text in texts)
    return heading.meaning.unit or next(filter(None, in_cells), "")


def column_unit(
    table: Table, role: str, heading: Heading, raw: Unit | None
) -> tuple[Unit, str | None]:
    """The unit, and what a pressure is measured from. `raw` is the bench's unit for the role."""
    kind = KINDS.get(role, raw.kind if raw else None)
    stated = stated_unit(table, heading)
    text, reference = split_reference(table.options.units.get(role, stated))
    reference = reference or heading.meaning.reference
    if role == "density" and text in ("", "-", "1"):
        text = likely_unit(table, heading, kind)  # the two are a thousand times apart
    if not text and (raw or kind in (None, Kind.FRACTION)):
        return raw or find_unit("1"), reference
    kinds = [k for k in (kind, raw.kind if raw else None, BY_DENSITY.get(role)) if k]
    units = [unit_for(text, k) for k in kinds] or [unit_for(text, None)]
    unit = next((u for u in units if u and (not kinds or u.kind in kinds)), None)
    if unit is None:
        raise _no_unit(table, role, heading, text, kind)
    if unit_for(stated, unit.kind) not in (None, unit):
        message = _("“{header}” is read in {unit}, as asked").format(header=heading.text, unit=text)
        table.warn("unit_overridden", message, at=heading)
    return unit, reference


def as_of_water(role: str, unit: Unit) -> Unit:
    """A pressure as a head, or a mass as a volume, at the nominal density."""
    weight = NOMINAL_DENSITY * (NOMINAL_GRAVITY if role == "head" else 1)
    return Unit(unit.symbol, KINDS[role], unit.factor / weight)


def likely_unit(table: Table, heading: Heading, kind: Kind | None) -> str:
    """A guess from the size of the numbers, spelled so that any keyboard can type it."""
    if kind not in _LIKELY:
        return units_of(kind or Kind.FRACTION)[0].symbol.replace("³", "3").replace("·", "")
    largest = max(map(abs, rough_numbers(table, heading)), default=1.0)
    return next(symbol for limit, symbol in _LIKELY[kind] if largest < limit)


def _no_unit(table: Table, role: str, heading: Heading, text: str, kind: Kind | None) -> InputError:
    remedies = [Remedy("unit", f"{role}={likely_unit(table, heading, kind)}")]
    if not text:
        cause = _("{column} states no unit").format(column=table.describe(heading))
        return InputError(cause, place=table.place(heading), code="unit_missing", remedies=remedies)
    known = ", ".join(unit.symbol for unit in units_of(kind)) if kind else "bar, A, °C…"
    cause = _("“{unit}” is not a unit of “{role}”, which takes {known}")
    cause = cause.format(unit=text, role=role_name(role), known=known)
    if role in table.options.units:
        return InputError(cause, option="unit", code="wrong_unit")
    # The header says something else, so no unit is guessed.
    remedies[0] = Remedy("unit", f"{role}=UNIT")
    if unit_for(text, None):
        cause += _("; a raw reading needs a bench file that calibrates it")
        remedies.insert(0, Remedy("bench"))
    return InputError(cause, place=table.place(heading), code="wrong_unit", remedies=remedies)
