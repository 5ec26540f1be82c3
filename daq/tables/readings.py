"""A table of readings, one test point a row."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from daq.errors import InputError
from daq.i18n import _
from daq.tables.cells import Cell
from daq.tables.columns import Column, Matcher
from daq.tables.doubts import warn_of_phases, warn_of_strays, warn_of_summaries, warn_of_unused
from daq.tables.grid import load_grids, naming, read_bytes
from daq.tables.limits import MAX_READINGS
from daq.tables.options import NO_OPTIONS, TableOptions, column_letter
from daq.tables.own_table import exported_channels, is_exported
from daq.tables.stopwatch import timed_flow
from daq.tables.table import Table, find_table
from daq.tables.values import Floats
from daq.units import ROLES, Kind, Unit

READING_ROLES = (*ROLES, "volume", "time", "set_frequency", "label", "excluded")
_YES = {"yes", "y", "sim", "s", "sí", "si", "true", "verdadeiro", "verdadero", "1", "x"}
_NO = {"", "no", "n", "não", "nao", "false", "falso", "0"}
# A role is not needed when these others give it, or stand in for it.
_STAND_INS = {
    "head": ("suction_pressure", "discharge_pressure"),
    "shaft_power": ("torque", "speed"),
    "torque": ("shaft_power",),
}


@dataclass(frozen=True)
class Readings:
    """Every list and array has one item for each reading.

    `suction_reference` is "absolute", "vacuum" or "gauge" if the header says so. `set_frequency`
    is in Hz. `exported` marks pumpbench's own points table, whose values are already calibrated.
    """

    columns: Mapping[str, Column]
    lines: list[int]
    labels: list[str]
    excluded: list[bool]
    reasons: list[str]
    set_frequency: Floats | None
    suction_reference: str | None
    simulated: bool
    exported: bool
    warnings: list[str]
    ignored: list[str]
    options: TableOptions
    #: Of an exported table, every column's cells by heading.
    cells: Mapping[str, list[Cell]] = field(default_factory=dict)


def read_readings(
    path: Path, options: TableOptions = NO_OPTIONS, *, raw_units: Mapping[str, Unit] | None = None
) -> Readings:
    """`raw_units` are the bench's channels, each with the unit in which it is read."""
    with naming(path):
        table = find_table(load_grids(read_bytes(path), str(path), options), options)
        matcher = Matcher(table, READING_ROLES, raw_units)
        readings = match_readings(matcher)
        matcher.finish()
        return readings


def match_readings(matcher: Matcher) -> Readings:
    """As much as can be read; what cannot is left in `matcher.problems`."""
    table = matcher.table
    if len(table.rows) > MAX_READINGS:
        cause = _("more than {limit} readings; bring a time log in with “pumpbench import”")
        raise InputError(cause.format(limit=MAX_READINGS))
    exported = is_exported(matcher)
    others = exported_channels(matcher) if exported else {}
    columns = _channels(matcher, exported=exported) | others
    set_frequency = None
    with matcher.noting():
        set_frequency = matcher.column("set_frequency")
    excluded, simulated = _answers(matcher, "excluded"), _answers(matcher, "simulated")
    labels, reasons = _labels(matcher, exported=exported), matcher.texts("reason")
    filled = _values_in_each_row(table, columns)
    if not exported:
        warn_of_unused(matcher, columns)
        warn_of_phases(matcher)
        warn_of_summaries(table, columns)
        warn_of_strays(table, filled)
    # A form's spare rows, numbered and never filled in, are not readings.
    kept = np.flatnonzero(filled).tolist()
    if not kept and not matcher.problems:
        matcher.problems.append(InputError(_("no rows of numbers were found")))
    suction = columns.get("suction_pressure")
    return Readings(
        columns={name: replace(c, values=c.values[kept]) for name, c in columns.items()},
        lines=[table.rows[k] + 1 for k in kept],
        labels=[labels[k] for k in kept],
        excluded=[excluded[k] for k in kept],
        reasons=[reasons[k] for k in kept],
        set_frequency=set_frequency.inside[kept] if set_frequency else None,
        suction_reference=suction.reference if suction else None,
        simulated=any(simulated),
        exported=exported,
        warnings=list(dict.fromkeys(table.warnings)),
        ignored=[heading.text or column_letter(heading.index) for heading in matcher.unused()],
        options=_saved_options(matcher),
        cells={h.text: [table.cells(h)[k] for k in kept] for h in table.headings if exported},
    )


def _saved_options(matcher: Matcher) -> TableOptions:
    options = matcher.options()
    known = (*READING_ROLES, *matcher.raw_units)
    return replace(options, columns={k: v for k, v in options.columns.items() if k in known})


def _channels(matcher: Matcher, *, exported: bool) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    with matcher.noting():
        columns["flow"] = _flow(matcher)
    for name in dict.fromkeys([*ROLES, *matcher.raw_units]):
        if name not in ("flow", "time") and (exported or not is_worked_out(matcher, name)):
            with matcher.noting(needed=is_needed(matcher, name)):
                if column := matcher.column(name):
                    columns[name] = column
    with matcher.noting():
        check_discharge(matcher, columns)
    return columns


def is_worked_out(matcher: Matcher, name: str) -> bool:
    """A head beside both pressures is someone's result, or a gauge's height; ours is computed."""
    if name != "head" or is_needed(matcher, name):
        return False
    for heading in matcher.candidates(name)[:1]:
        message = _(
            "{place}: “{header}” is not used, as the head is computed from the pressures; "
            "to use it, give --column head={letter}"
        )
        place, letter = matcher.table.place(heading), column_letter(heading.index)
        matcher.table.warnings.append(
            message.format(place=place, header=heading.text, letter=letter)
        )
    return True


def is_needed(matcher: Matcher, name: str) -> bool:
    if matcher.is_chosen(name) or name not in _STAND_INS:
        return True
    if name == "torque" and not matcher.is_chosen("shaft_power"):
        return True
    return not all(role in matcher.used or matcher.candidates(role) for role in _STAND_INS[name])


def _flow(matcher: Matcher) -> Column:
    timed = matcher.is_chosen("volume") or matcher.is_chosen("time")
    flow = (None if timed else matcher.column("flow")) or timed_flow(matcher)
    raw = matcher.raw_units.get("flow")
    if flow is None and raw and raw.kind is not Kind.FLOW:
        found = matcher.candidates("deflection")
        if len(found) > 1:
            raise matcher.several("flow", found)
        flow = matcher.take("flow", found[0]) if found else None
    if flow is None and (flow := matcher.column("flow")) is None:
        raise matcher.missing("flow")
    return flow


def check_discharge(matcher: Matcher, columns: Mapping[str, Column]) -> None:
    discharge = columns.get("discharge_pressure")
    if discharge and discharge.reference in ("absolute", "vacuum"):
        cause = _("the discharge pressure must be a gauge pressure; subtract the atmosphere's")
        raise InputError(cause, place=matcher.table.place(matcher.used["discharge_pressure"][0]))


def _answers(matcher: Matcher, role: str) -> list[bool]:
    texts = [text.casefold() for text in matcher.texts(role)]
    for position, text in enumerate(texts):
        if text not in _YES | _NO:
            place = matcher.table.place(matcher.used[role][0], position)
            cause = _("“{text}” is neither yes nor no").format(text=text[:40])
            matcher.problems.append(InputError(cause, place=place))
            break
    return [text in _YES for text in texts]


def _labels(matcher: Matcher, *, exported: bool) -> list[str]:
    """A label column, unless it only numbers the rows; or else the sections' own titles."""
    labels, sections = matcher.texts("label"), matcher.table.block.sections
    if exported:
        return labels
    if labels[0]:  # merged cells name a group in its first row only
        for position in range(1, len(labels)):
            labels[position] = labels[position] or labels[position - 1]
    numbering = len(labels) > 2 and labels == [str(n) for n in range(1, len(labels) + 1)]
    if any(labels) and (matcher.is_chosen("label") or not numbering):
        return labels
    return sections if len(set(sections)) > 1 else [""] * len(labels)


def _values_in_each_row(table: Table, columns: Mapping[str, Column]) -> NDArray[np.int_]:
    filled = np.zeros(len(table.rows), dtype=np.int_)
    for column in columns.values():
        filled += np.isfinite(column.values)
    return filled
