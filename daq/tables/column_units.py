"""The unit of a column: from the options, its header, its cells or the bench."""

import math
import re
import unicodedata

import numpy as np

from daq.errors import InputError, Remedy
from daq.i18n import _
from daq.tables.cells import bare, known_unit, split_unit
from daq.tables.headings import Heading, split_reference, understand, unit_for
from daq.tables.options import GUESS
from daq.tables.table import Table
from daq.tables.values import Floats, rough_numbers
from daq.tables.vocabulary import BY_DENSITY, KINDS, PRESSURES, role_name
from daq.units import Kind, Unit, find_unit, units_of
from daq.units.table import unit_cut_short

#: The density at which a pressure is first turned into a head, and a mass into a volume.
NOMINAL_DENSITY = 1000.0
NOMINAL_GRAVITY = 9.80665
_PHRASES = re.compile(r"[;,|]|\. | (?:and|e|y) |(?<=[)\]]) ")
_POWER_OF_TEN = re.compile(r"[x×*·]?\s*10\s*(?:\^|\*\*)?[-+−⁻]?([1-6¹²³⁴⁵⁶])(?![0-9])", re.I)
# A test's flows are always small numbers of m³/s, and its pressures large numbers of Pa.
_SCALE_SIGNS = {"m³/s": -1, "Pa": 1}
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
) -> tuple[Unit, str | None, float]:
    """The unit, what a pressure is measured from, and what the numbers are to be multiplied by.

    `raw` is the bench's unit for the role.
    """
    kind = KINDS.get(role, raw.kind if raw else None)
    stated = stated_unit(table, heading)
    given = table.options.units.get(role)
    if given is None and not stated and not raw:
        stated = _unit_in_titles(table, role, heading)
    text, reference = split_reference(stated if given is None else given.rstrip(f" {GUESS}"))
    reference = reference or heading.meaning.reference
    text, scale = _without_scale(table, heading, text)
    if role == "density" and text in ("", "-", "1"):
        text = likely_unit(table, heading, kind)  # the two are a thousand times apart
    if not text and (raw or kind in (None, Kind.FRACTION)):
        return raw or find_unit("1"), reference, scale
    kinds = [k for k in (kind, raw.kind if raw else None, BY_DENSITY.get(role)) if k]
    units = [unit_for(text, k) for k in kinds] or [unit_for(text, None)]
    unit = next((u for u in units if u and (not kinds or u.kind in kinds)), None)
    if unit is None:
        raise _no_unit(table, role, heading, text, kind)
    if is_guessed(table, role):
        message = _("the unit of {column}, {unit}, is a guess")
        text = message.format(column=table.describe(heading), unit=str(given).rstrip(GUESS))
        table.warn("unit_guessed", text, Remedy("unit", f"{role}=UNIT"))
    elif unit_for(stated, unit.kind) not in (None, unit):
        message = _("“{header}” is read in {unit}, as asked").format(header=heading.text, unit=text)
        table.warn("unit_overridden", message, at=heading)
    return unit, reference, scale


def _without_scale(table: Table, heading: Heading, text: str) -> tuple[str, float]:
    """People write “× 10³” and “× 10⁻³” for the same thing, so only the unit tells the sign."""
    match = _POWER_OF_TEN.search(text)
    rest = f"{text[: match.start()]}{text[match.end() :]}".strip() if match else ""
    if not match or not (unit := known_unit(rest)) or unit.symbol not in _SCALE_SIGNS:
        return text, 1.0
    power = _SCALE_SIGNS[unit.symbol] * unicodedata.digit(match[1])
    message = _("“{header}” is read in {unit}")
    shown = f"10^{power} {unit.symbol}"
    table.warn("scaled_unit", message.format(header=heading.text, unit=shown), at=heading)
    return rest, 10.0**power


def is_guessed(table: Table, role: str) -> bool:
    return table.options.units.get(role, "").rstrip().endswith(GUESS)


def _unit_in_titles(table: Table, role: str, heading: Heading) -> str:
    """From a note above the table, such as “flow in L/min and pressures in kPa”."""
    phrases = (part for title in table.block.titles[-20:] for part in _PHRASES.split(title))
    found = {
        meaning.unit: phrase
        for phrase in phrases
        if (meaning := understand(phrase.strip(" .")))
        and role in KINDS
        and meaning.unit_of(KINDS[role])
        and not any(word.isdigit() for word in meaning.words)
        and (meaning.role == role or (role in PRESSURES and meaning.role is None))
    }
    if len(found) != 1:
        return ""
    [(unit, phrase)] = found.items()
    message = _("{column} is read in {unit}, after the note “{note}”")
    text = message.format(column=table.describe(heading), unit=unit, note=phrase.strip()[:60])
    table.warn("unit_from_note", text, Remedy("unit", f"{role}=UNIT"))
    return unit


def vacuum_or_gauge(table: Table, heading: Heading, unit: Unit, values: Floats) -> str:
    """A vacuum is a positive number, but many vacuum gauges have minus signs on the dial."""
    asked = split_reference(table.options.units.get("suction_pressure", "").rstrip(GUESS))[1]
    ours = any(h.meaning.role == "simulated" for h in table.headings)
    if asked or ours or not np.nansum(values) < 0:
        return "vacuum"
    gauge, vacuum = (
        Remedy("unit", f"suction_pressure={unit.symbol} {mark}") for mark in ("g", "vac")
    )
    if (values > 0).any():
        cause = _("“{header}” is mostly negative; minus may mean below or above the atmosphere")
        raise InputError(
            cause.format(header=heading.text),
            place=table.place(heading),
            code="vacuum_sign",
            remedies=[gauge, vacuum],
        )
    message = _("“{header}” is negative, so it is read as a gauge pressure, not as a vacuum")
    table.warn("vacuum_as_gauge", message.format(header=heading.text), vacuum, at=heading)
    return "gauge"


def as_of_water(role: str, unit: Unit) -> Unit:
    """A pressure as a head, or a mass as a volume, at the nominal density."""
    weight = NOMINAL_DENSITY * (NOMINAL_GRAVITY if role == "head" else 1)
    return Unit(unit.symbol, KINDS[role], unit.factor / weight)


def likely_unit(table: Table, heading: Heading, kind: Kind | None) -> str:
    """A guess from the size of the numbers, spelled so that any keyboard can type it."""
    if kind not in _LIKELY:
        return _typed(units_of(kind or Kind.FRACTION)[0])
    # Two gauges with no unit are likely to share one.
    gauges = [h for h in table.headings if h.meaning.role in PRESSURES and not h.meaning.unit]
    together = gauges if heading in gauges else [heading]
    largest = max((abs(n) for h in together for n in rough_numbers(table, h)), default=1.0)
    return next(symbol for limit, symbol in _LIKELY[kind] if largest < limit)


def _typed(unit: Unit) -> str:
    return unicodedata.normalize("NFKC", unit.symbol).replace("·", "")


def _no_unit(table: Table, role: str, heading: Heading, text: str, kind: Kind | None) -> InputError:
    likely = likely_unit(table, heading, kind)
    remedies = [Remedy("unit", f"{role}={likely}")]
    if not text:
        cause = _("{column} states no unit; by the size of its numbers it might be {unit}")
        cause = cause.format(column=table.describe(heading), unit=likely)
        return InputError(cause, place=table.place(heading), code="unit_missing", remedies=remedies)
    known = ", ".join(unit.symbol for unit in units_of(kind)) if kind else "bar, A, °C…"
    cause = _("“{unit}” is not a unit of “{role}”, which takes {known}")
    cause = cause.format(unit=text, role=role_name(role), known=known)
    if role in table.options.units:
        return InputError(cause, option="unit", code="wrong_unit")
    # The header says something else, so the size of the numbers is no guide.
    whole = unit_cut_short(text, kind) if kind else None
    remedies[0] = Remedy("unit", f"{role}={_typed(whole) if whole else 'UNIT'}")
    if unit_for(text, None):
        cause += _("; a raw reading needs a bench file that calibrates it")
        remedies.insert(0, Remedy("bench"))
    return InputError(cause, place=table.place(heading), code="wrong_unit", remedies=remedies)
