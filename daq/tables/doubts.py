"""Warnings about what was read, or left unread, but may have been meant otherwise."""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from daq.i18n import _
from daq.tables.columns import Column, Matcher
from daq.tables.headings import unit_for
from daq.tables.options import column_letter
from daq.tables.table import Table, listed
from daq.units import Kind

_TO_NEUTRAL = re.compile(
    r"neutr|\b(?:l[123]?|f|ph)-?n\b|\bde fase\b(?!.*fase)|^phase voltage", re.IGNORECASE
)
_ONE_PHASE = re.compile(r"\b(?:(?:por|per) (?:f|ph)ase|(?:f|ph)ase [abcrst123]|l[123])\b", re.I)
_SUMMARY_ROWS = 4


def warn_of_unused(matcher: Matcher, columns: Mapping[str, Column]) -> None:
    """A power or a pressure that was left out because its header does not say which it is."""
    table = matcher.table
    has_power = columns.keys() & {"active_power", "shaft_power", "torque"}
    has_head = "head" in columns or {"suction_pressure", "discharge_pressure"} <= columns.keys()
    for heading in matcher.unused():
        unit = unit_for(heading.meaning.unit, None)
        if heading.meaning.role == "power" and not has_power:
            choices = ("active_power", "shaft_power")
        elif unit and unit.kind is Kind.PRESSURE and not heading.meaning.role and not has_head:
            choices = ("suction_pressure", "discharge_pressure")
        else:
            continue
        message = _(
            "{place}: “{header}” is not used; say what it is with --column {one}={letter} "
            "or --column {other}={letter}"
        )
        table.warnings.append(
            message.format(
                place=table.place(heading),
                header=heading.text,
                letter=column_letter(heading.index),
                one=choices[0],
                other=choices[1],
            )
        )


def warn_of_phases(matcher: Matcher) -> None:
    """On three phases, these would make the power too small by √3 or by 3."""
    doubts = (
        ("voltage", _TO_NEUTRAL, _("{place}: “{header}” is read as the voltage between lines")),
        ("active_power", _ONE_PHASE, _("{place}: “{header}” is read as the power of all phases")),
    )
    for role, pattern, message in doubts:
        for heading in matcher.used.get(role, ()):
            if pattern.search(heading.text):
                place = matcher.table.place(heading)
                matcher.table.warnings.append(message.format(place=place, header=heading.text))


def warn_of_summaries(table: Table, columns: Mapping[str, Column]) -> None:
    """A last row that no label gives away. It stays, as a real point could lie there too."""
    for position in range(max(len(table.rows) - _SUMMARY_ROWS, 3), len(table.rows)):
        means, sums = [], []
        for column in columns.values():
            above, value = column.values[:position], column.values[position]
            above = above[np.isfinite(above)]
            if np.isfinite(value) and above.size > 2 and (rounding := 0.01 * np.ptp(above)):
                means.append(abs(value - above.mean()) <= rounding)
                sums.append(abs(value - above.sum()) <= rounding)
        if len(means) > 1 and (all(means) or all(sums)):
            message = _(
                "row {row} holds the mean or the sum of the rows above it; "
                "if it is not a reading, leave it out with --rows"
            )
            table.warnings.append(message.format(row=table.rows[position] + 1))
            return


def warn_of_strays(table: Table, filled: NDArray[np.int_]) -> None:
    """Numbers jotted under the table: after a gap, and filling fewer cells than any reading."""
    rows = table.rows
    last = range(max(len(rows) - _SUMMARY_ROWS, 2), len(rows))
    gaps = [k for k in last if rows[k] > rows[k - 1] + 1]
    for gap in gaps:
        above = filled[:gap][filled[:gap] > 0]
        if above.size and 0 < filled[gap:].max() < above.min():
            message = _(
                "rows {rows} stand apart under the table and lack values; "
                "if they are not readings, leave them out with --rows"
            )
            table.warnings.append(message.format(rows=listed(rows[gap:])))
            return
