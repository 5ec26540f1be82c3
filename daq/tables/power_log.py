"""The text export of Fluke's Power Log, as described by its users; no real one has been tried."""

import math
import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from daq.i18n import ngettext
from daq.tables.columns import Column, Matcher
from daq.tables.headings import Heading
from daq.tables.options import column_letter
from daq.tables.table import Table
from daq.tables.values import Floats, read_numbers
from daq.tables.vocabulary import USUAL_UNITS
from daq.units import find_unit
from daq.units.words import unaccented

_AVERAGE = re.compile(r"(.+) (?:avg|med|priem)\.?")
_PHASE = "(?:[abc]|l[123])"
# For each role, the headers that give it, the best first, and the factor that each needs.
_HEADERS = {
    "active_power": [("(active power|potencia ac?tiva|cinny vykon) (total|celkom)", 1.0)],
    "voltage": [
        ("(vrms ph-ph|voltage|voltagem|tensao) (ab|bc|ca|l12|l23|l31)", 1.0),
        (f"(vrms ph-n|voltage|voltagem|tensao) {_PHASE}n", math.sqrt(3)),
    ],
    "current": [(f"(current|corrente|corriente) {_PHASE}", 1.0)],
    "power_factor": [
        ("(power factor|pf|fator de potencia|factor de potencia) total", 1.0),
        ("pf (classico|classic|classical) total", 1.0),
        ("cos phi total", 1.0),
    ],
    "frequency": [("frequency|frequencia|frecuencia", 1.0)],
}
_UNITS = USUAL_UNITS | {"active_power": "W"}
# An invalid reading is the largest 16-bit number times the column's step, which follows the range.
_FULL_SCALE = 32767
_STEPS = np.array([m * 10.0**e for m in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5) for e in range(-4, 5)])


def _averaged(heading: Heading) -> str:
    match = _AVERAGE.fullmatch(unaccented(heading.text).encode("ascii", "ignore").decode())
    return match[1] if match else ""


def _find(table: Table, pattern: str) -> list[Heading]:
    return [heading for heading in table.headings if re.fullmatch(pattern, _averaged(heading))]


def is_power_log(table: Table) -> bool:
    return any(_find(table, _HEADERS[role][0][0]) for role in ("active_power", "current"))


def power_log_columns(matcher: Matcher) -> dict[str, Column]:
    """Totals, and the mean of the phases; voltage is between lines. Invalid rows become NaN."""
    table = matcher.table
    sources = {role: _source(matcher, role) for role in _HEADERS}
    invalid = np.zeros(len(table.rows), dtype=bool)
    columns = {}
    for role, (headings, factor) in sources.items():
        if not headings:
            continue
        with matcher.asking(role):
            column, phases = _read(matcher, role, headings)
            marked = _is_marker(phases) | (
                (np.abs(phases) > 1) & (role == "power_factor") & (column.unit.symbol == "1")
            )
            values = np.where(marked, np.nan, phases).mean(axis=0) * factor
            columns[role] = replace(column, values=values)
            if role in ("active_power", "power_factor"):
                invalid |= marked.any(axis=0)
    if invalid.any():
        count = int(invalid.sum())
        message = ngettext(
            "{count} row holds the analyser's mark for an invalid reading and is not used",
            "{count} rows hold the analyser's mark for an invalid reading and are not used",
            count,
        )
        table.warn("invalid_rows", message.format(count=count))
    return {
        role: replace(column, values=np.where(invalid, np.nan, column.values))
        for role, column in columns.items()
    }


def _source(matcher: Matcher, role: str) -> tuple[list[Heading], float]:
    if matcher.is_chosen(role):
        return matcher.candidates(role), 1.0
    for pattern, factor in _HEADERS[role]:
        if found := [h for h in _find(matcher.table, pattern) if matcher.table.has_values(h)]:
            return found, factor
    return [], 1.0


def _read(matcher: Matcher, role: str, headings: list[Heading]) -> tuple[Column, Floats]:
    table = matcher.table
    if role in table.options.units or headings[0].meaning.unit:
        unit = matcher.take(role, headings[0], gaps=True).unit
    else:
        unit = find_unit(_UNITS[role])
    matcher.used[role] = headings
    matcher.units |= {heading.index: unit.symbol for heading in headings}
    phases = np.array([read_numbers(table, heading, unit, gaps=True) for heading in headings])
    header = ", ".join(heading.text for heading in headings)
    letters = ",".join(column_letter(heading.index) for heading in headings)
    return Column(header, letters, unit, phases[0]), phases


def _is_marker(values: Floats) -> NDArray[np.bool_]:
    return np.isin(np.round(np.abs(values) / _FULL_SCALE, 10), np.round(_STEPS, 10))
